"""The flags that several commands share, in groups. Only typer is imported at once."""
