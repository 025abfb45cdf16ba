"""Imports point down the layout, and make no circle."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
LAYERS = [
    *("cli", "batch", "readers", "exporters", "render", "fitting"),
    *("points", "solvers", "geometry", "bspline", "columns"),
]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "splinefit").rglob("*.py")
}


def imports(module):
    """All of the package that it names, inside functions too."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            members = {f"{node.module}.{alias.name}" for alias in node.names}
            found |= members | ({node.module} if members - MODULES.keys() else set())
    return found & MODULES.keys()


def depth(module):
    package = module.split(".")[1]
    return LAYERS.index(package) if package in LAYERS else len(LAYERS)


def test_imports_point_down():
    inner = MODULES.keys() - {"splinefit", "splinefit.__main__"}
    assert [(a, b) for a in inner for b in imports(a) if depth(b) < depth(a)] == []


def test_there_are_no_circles():
    order = TopologicalSorter({module: imports(module) for module in MODULES}).static_order()
    assert len(list(order)) == len(MODULES)
