"""The solvers on any matrix, for `sf.solve`. `solve.py` is the entry."""
