"""The order of unordered points along their curve. `order.py` is the entry."""
