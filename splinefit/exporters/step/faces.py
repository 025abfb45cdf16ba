"""A surface as STEP faces that share their edges, in an open shell or a solid."""

from collections.abc import Sequence

from splinefit.arrays import Floats
from splinefit.exporters.step.curves import add_placement, add_point, add_segment, knot_lists
from splinefit.exporters.step.syntax import Data, listed, logical, string
from splinefit.geometry import Curve
from splinefit.geometry.skin.faces import Skin
from splinefit.geometry.skin.patches import Patch

Node = tuple[int, int]  # A corner of the patches, counted along and across.
Step = tuple[str | None, bool]  # An edge, None if it has no length, and whether to go its own way.


def add_skin(data: Data, skin: Skin, name: str) -> str:
    edges, outward = _Edges(data, skin), not skin.is_inside_out
    faces = []
    for i, strip in enumerate(skin.patches):
        for j, patch in enumerate(strip):
            steps = [(edges.along(i, j), True), (edges.across(i + 1, j), True)]
            steps += [(edges.along(i, j + 1), False), (edges.across(i, j), False)]
            faces.append(_add_face(data, _add_surface(data, patch), steps, outward, name))
    for end, plane in skin.caps.items():
        row = len(skin.patches[0]) if end else 0
        placement = add_placement(data, plane.origin, plane.normal, plane.axes[0])
        steps = [(edges.along(i, row), True) for i in range(len(skin.patches))]
        flat = data.add(f"PLANE('',{placement})")
        faces.append(_add_face(data, flat, steps, outward == bool(end), name))
    if skin.is_solid:
        shell = data.add(f"CLOSED_SHELL('',{listed(faces)})")
        return data.add(f"MANIFOLD_SOLID_BREP({string(name)},{shell})")
    shell = data.add(f"OPEN_SHELL('',{listed(faces)})")
    return data.add(f"SHELL_BASED_SURFACE_MODEL({string(name)},({shell}))")


class _Edges:
    """The edges that start at each node, and their vertices, each written once."""

    def __init__(self, data: Data, skin: Skin) -> None:
        self._data, self._skin = data, skin
        self._columns, self._rows = len(skin.patches), len(skin.patches[0])
        ends = {0: 0, -1: self._rows}
        self._tips = [
            row
            for end, row in ends.items()
            if all(strip[end].is_tip(end) for strip in skin.patches)
        ]
        self._vertices: dict[Node, str] = {}
        self._edges: dict[tuple[Node, Node], str] = {}

    def along(self, i: int, j: int) -> str | None:
        if j in self._tips:
            return None
        row, end = (j, 0) if j < self._rows else (-1, -1)
        return self._edge((i, j), (i + 1, j), Curve(*self._skin.patches[i][row].border(end)))

    def across(self, i: int, j: int) -> str:
        i = self._wrapped(i)
        column, end = (i, 0) if i < self._columns else (-1, -1)
        border = self._skin.patches[column][j].transposed.border(end)
        return self._edge((i, j), (i, j + 1), Curve(*border))

    def _wrapped(self, i: int) -> int:
        return i % self._columns if self._skin.is_loop else i

    def _edge(self, start: Node, end: Node, curve: Curve) -> str:
        if (start, end) not in self._edges:
            first, last = map(self._vertex, (start, end), curve.control_points[[0, -1]])
            geometry = add_segment(self._data, curve)
            self._edges[start, end] = self._data.add(
                f"EDGE_CURVE('',{first},{last},{geometry},.T.)"
            )
        return self._edges[start, end]

    def _vertex(self, node: Node, point: Floats) -> str:
        node = 0 if node[1] in self._tips else self._wrapped(node[0]), node[1]
        if node not in self._vertices:
            self._vertices[node] = self._data.add(
                f"VERTEX_POINT('',{add_point(self._data, point)})"
            )
        return self._vertices[node]


def _add_face(data: Data, surface: str, steps: Sequence[Step], same_sense: bool, name: str) -> str:
    """`steps` run anticlockwise about the surface's normal, which may not be the face's."""
    oriented = [
        data.add(f"ORIENTED_EDGE('',*,*,{edge},{logical(forward == same_sense)})")
        for edge, forward in (steps if same_sense else steps[::-1])
        if edge
    ]
    loop = data.add(f"EDGE_LOOP('',{listed(oriented)})")
    bound = data.add(f"FACE_OUTER_BOUND('',{loop},.T.)")
    return data.add(f"ADVANCED_FACE({string(name)},({bound}),{surface},{logical(same_sense)})")


def _add_surface(data: Data, patch: Patch) -> str:
    net = listed(listed([add_point(data, point) for point in row]) for row in patch.net.tolist())
    (u_repeats, u_knots), (v_repeats, v_knots) = map(knot_lists, patch.knots)
    return data.add(
        f"B_SPLINE_SURFACE_WITH_KNOTS('',{patch.degrees[0]},{patch.degrees[1]},\n  {net},\n"
        f"  .UNSPECIFIED.,{logical(patch.is_loop)},.F.,.U.,\n"
        f"  {u_repeats},\n  {v_repeats},\n  {u_knots},\n  {v_knots},.UNSPECIFIED.)"
    )
