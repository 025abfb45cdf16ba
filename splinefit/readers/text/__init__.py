"""The reader of text tables. `table.py` is the entry."""
