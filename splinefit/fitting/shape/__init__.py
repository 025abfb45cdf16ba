"""What a fitted wire does between its points: how far it bulges, and what it invents."""
