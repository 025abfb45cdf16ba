"""Pictures of shallow curves, profiles, sections and lofts."""

from itertools import combinations

import numpy as np
import pytest
import trimesh
from figure_subjects import cone, drawn, hole, plate, scanned, tube
from matplotlib.figure import Figure
from scipy.spatial.transform import Rotation

import splinefit as sf
from splinefit.render.scene.part import Part


@pytest.fixture(scope="module")
def loft():
    return cone()


def solid(points):
    return points[~np.isnan(points[:, 0])]


def caption(figure):
    return figure.texts[-1].get_text()


@pytest.mark.parametrize(
    "axes",
    [np.eye(2), np.eye(2)[::-1], [(0.8, 0.6), (-0.6, 0.8)], [(1, 0, 0), (0, 0, 1)]],
    ids=["level", "upright", "sloping", "in x and z"],
)
def test_a_shallow_curve_is_stretched_and_the_picture_says_so(axes):
    x = np.linspace(-4, 4, 41)
    points = 20 + np.column_stack([x, 0.005 * (1 - x**2 / 16)]) @ axes
    figure = sf.plot(sf.fit(points, n_control=5), kind="curve")
    figure.draw_without_rendering()
    (ax,) = figure.axes
    low, long = np.sort(np.ptp(ax.transData.transform(drawn(ax, "points")), axis=0))
    assert low / long == pytest.approx(500 * 0.005 / 8, rel=1e-3)
    assert "stretched 500 times" in caption(figure)
    assert "stretched 500×" in ax.get_xlabel() + ax.get_ylabel()


def test_a_straight_line_is_not_stretched():
    assert "stretched" not in caption(sf.plot(sf.Line((1e6, 0.1), (1e6 + 7, 0.3)), kind="curve"))


@pytest.mark.parametrize(("sides", "noise"), [(24, 0), (400, 0.01)])
def test_the_caption_gives_a_bulge_that_the_deviations_hide(sides, noise):
    angles = np.arange(sides) * 2 * np.pi / sides
    radii = 10 + noise * np.random.default_rng(0).normal(size=(sides, 1))
    points = radii * np.column_stack([np.cos(angles), np.sin(angles)])
    text = caption(sf.plot(sf.fit_profile(points, tolerance=0.1, closed=True)))
    sag = 10 * (1 - np.cos(np.pi / sides))
    assert "Bulge" not in text if noise else f"Bulge between the points: {sag:.3g}" in text


def test_a_profile_is_coloured_by_kind_with_its_joints_marked():
    result = scanned(plate())
    figure = sf.plot(result)
    top, below = figure.axes
    x, y = solid(drawn(top, "arcs")).T
    assert np.hypot(np.abs(x - 30) - 22, y - 8) == pytest.approx(8)
    x, y = solid(drawn(top, "lines")).T
    assert np.minimum(np.abs(np.abs(x - 30) - 30), np.abs(y)).max() < 1e-9
    assert solid(drawn(top, "splines"))[:, 1].min() > 25
    assert drawn(top, "corners") == pytest.approx(np.array([(60, 30), (0, 30)]))
    assert drawn(top, "tangent") == pytest.approx(np.array([(8, 0), (52, 0), (60, 8), (0, 8)]))
    assert drawn(below, "lines")[:, 1].size + drawn(below, "arcs")[:, 1].size < 300
    on_spline = result.points[:, 1] > 25
    on_spline &= np.abs(result.profile(result.foot_parameters)[:, 0] - 30) < 30 - 1e-9
    assert np.array_equal(drawn(below, "splines")[:, 1], result.deviations[on_spline])
    assert caption(figure).startswith("Closed profile of 3 lines, 2 arcs and 1 spline, fitted")


def test_equal_radii_share_a_label():
    holes = [hole((15, 14), 4), hole((45, 14), 4), hole((30, 12), 6.5)]
    ax = sf.plot([plate(), *holes], kind="curve").axes[0]
    assert sorted(text.get_text() for text in ax.texts) == ["2× R4", "2× R8", "R6.5"]


@pytest.mark.parametrize("seed", range(3))
def test_labels_cover_neither_each_other_nor_a_curve(seed):
    rng = np.random.default_rng(seed)
    holes = [hole(rng.uniform(0, 100, 2), rng.uniform(1, 6)) for _ in range(40)]
    figure = sf.plot(holes, kind="curve")
    figure.draw_without_rendering()
    (ax,) = figure.axes
    boxes = [text.get_window_extent() for text in ax.texts]
    ink = ax.transData.transform(np.vstack([each.sample(200) for each in holes]))
    assert len(boxes) == 20
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert not any(box.count_contains(ink) for box in boxes)
    assert all(ax.bbox.count_contains(box.corners()) == 4 for box in boxes)


def test_a_section_in_any_plane_is_seen_face_on_before_its_part():
    turn = Rotation.random(random_state=3).as_matrix()
    loops = [scanned(hole((0, 0, 0), radius, turn[:2]), 50) for radius in (10, 6)]
    ax = sf.plot(loops, part=tube().triangles @ turn).axes[0]
    assert ax.name != "3d"
    for label in "arcs", "part":
        assert set(np.linalg.norm(solid(drawn(ax, label)), axis=1).round(4)) == {6, 10}


@pytest.mark.parametrize("part", [tube(), tube().vertices], ids=["mesh", "cloud"])
def test_a_stack_of_sections_shows_the_whole_part(part):
    ax = sf.plot([hole((0, 0, z), 10) for z in (-2, 2)], part=part, kind="curve").axes[0]
    assert set(solid(drawn(ax, "part"))[:, 2]) == {-15, 15}
    assert ax.get_zlim()[0] < -15 < 15 < ax.get_zlim()[1]


def test_a_fine_mesh_is_coarsened_but_keeps_its_shape_and_creases():
    box = trimesh.creation.box((2, 4, 6))
    for _ in range(6):
        box = box.subdivide()
    part = Part.of(box)
    coarse = trimesh.Trimesh(part.coarse.vertices, part.coarse.faces, process=False)
    assert len(coarse.faces) < len(box.faces) / 2
    assert coarse.volume == pytest.approx(48, rel=0.02)
    lengths = np.linalg.norm(np.diff(part.outlines(), axis=0), axis=1)
    assert np.nansum(lengths) == pytest.approx(4 * (2 + 4 + 6))


def test_a_loft_is_shaded_and_hides_its_far_side(loft):
    figure = sf.plot(loft)
    figure.draw_without_rendering()
    top, below = figure.axes
    (skin,) = top.collections
    assert np.ptp(skin.get_facecolor()[:, 0]) > 0.3
    toward = np.array([np.cos(np.radians(top.azim)), np.sin(np.radians(top.azim))])
    for label in "sections", "lines across":
        seen = solid(drawn(top, label))
        radii = np.linalg.norm(seen[:, :2], axis=1)
        assert radii == pytest.approx(20 - seen[:, 2] / 6, abs=0.01)
        facing = (seen[:, :2] @ toward / radii)[seen[:, 2] < 30]
        assert -0.4 < facing.min() < 0.9 < facing.max()
    assert len(drawn(below, "sections")) == 240
    assert caption(figure).startswith("Closed surface through 4 sections, 16 × ")


def test_every_new_type_draws_in_each_kind_that_suits_it(loft):
    bare = [plate(), sf.Line((0, 0, 0), (1, 2, 3)), sf.Arc((0, 0), 2), loft.surface]
    kinds = ["report", "comb", "curvature"]
    for subject in (*bare, scanned(plate()), loft, [loft, loft.surface, plate()]):
        for kind in kinds + ["deviation"] * all(subject is not each for each in bare):
            ax = Figure().add_subplot()
            sf.plot(subject, kind=kind, ax=ax)
            assert np.isfinite(ax.dataLim.bounds).all()
    assert sf.plot(loft, kind="convergence").axes[0].lines


def test_a_profiles_curvature_steps_at_its_joints():
    ax = sf.plot(plate(), kind="curvature").axes[0]
    along, curvature = solid(drawn(ax, "arcs")).T
    assert along[0] == pytest.approx(44)
    assert np.median(curvature) == pytest.approx(1 / 8)


@pytest.mark.parametrize(
    ("subject", "options", "cause"),
    [
        (plate(), {"kind": "deviation"}, "no points"),
        (scanned(plate()), {"kind": "convergence"}, "no convergence history"),
        (plate(), {"part": "part.stl"}, "the part"),
        (plate(), {"part": np.zeros((4, 5))}, "the part"),
        (plate(), {"part": np.full((1, 3, 3), np.nan)}, "NaN"),
        (plate(), {"iterates": []}, "only a page"),
        (plate(), {"path": "a.png", "ax": Figure().add_subplot()}, "not both"),
        (plate(), {"path": "comb"}, r"\.html"),
    ],
)
def test_refusals_name_the_cause(subject, options, cause):
    with pytest.raises(sf.SplinefitError, match=cause):
        sf.plot(subject, **options)
