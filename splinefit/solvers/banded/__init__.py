"""The solvers on the banded normal equations of a fit. `run.py` is the entry."""
