"""Pictures and animations, drawn by matplotlib."""
