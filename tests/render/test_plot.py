import io
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapes
from figure_subjects import drawn
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.proj3d import proj_transform
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

import splinefit as sf
from splinefit.render import KINDS

SEGMENT = sf.Curve([(0, 0), (1, 1), (2.5, 2.5), (3, 3)], [0, 0, 0, 0, 1, 1, 1, 1])


@pytest.fixture(scope="module")
def flower():
    return replace(sf.fit(shapes.flower(noise=0.02), n_control=30, closed=True), tolerance=0.1)


@pytest.fixture(scope="module")
def helix():
    return sf.fit(shapes.helix(noise=0.02), n_control=20)


def saved(figure, extension="png"):
    content = io.BytesIO()
    figure.savefig(content, format=extension)
    return content.getvalue()


def test_the_report_shows_the_fit(flower):
    top, below = sf.plot(flower).axes
    assert np.array_equal(drawn(top, "points"), flower.points)
    assert np.array_equal(drawn(top, "control polygon"), flower.curve.control_points[:31])
    on_curve = flower.curve.to_scipy()(np.linspace(0, 1, 100_001))
    assert KDTree(on_curve).query(drawn(top, "curve"))[0].max() < 1e-3
    assert np.array_equal(drawn(top, "worst point")[0], flower.points[flower.deviations.argmax()])
    assert np.array_equal(below.lines[0].get_ydata(), flower.deviations)
    ends = np.array([(0, 0.1), (flower.curve.length, 0.1)])
    assert drawn(below, "tolerance 0.1") == pytest.approx(ends, rel=1e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_draws_alone_or_in_the_callers_axes(kind, flower, helix):
    assert saved(sf.plot(helix, kind=kind)).startswith(b"\x89PNG")
    figure = Figure()
    ax = figure.subfigures(1, 2)[0].add_subplot()
    assert sf.plot(flower, kind=kind, ax=ax) is figure
    assert figure.axes == [ax]
    assert ax.lines


def test_a_report_takes_a_pair_of_axes(helix):
    figure = Figure()
    pair = figure.add_subplot(2, 1, 1, projection="3d"), figure.add_subplot(2, 1, 2)
    sf.plot(helix, ax=pair, units="in")
    assert np.array_equal(drawn(pair[0], "points"), helix.points)
    assert (pair[0].get_zlabel(), pair[1].get_ylabel()) == ("z (in)", "deviation (in)")


def test_a_curve_in_space_is_seen_from_above_in_flat_axes(helix):
    ax = Figure().add_subplot()
    sf.plot(helix, ax=ax)
    assert np.array_equal(drawn(ax, "points"), helix.points[:, :2])


@pytest.mark.parametrize("stretch", [(1, 1), (1, 0.01), (0.01, 1)])
def test_flat_data_have_equal_scale_and_fill_the_panel(stretch):
    points = shapes.flower() * stretch
    figure = sf.plot(sf.fit(points, n_control=30, closed=True))
    figure.draw_without_rendering()
    ax = figure.axes[0]
    pixels = ax.transData.transform(points)
    across, up = np.ptp(pixels, axis=0) / np.ptp(points, axis=0)
    assert across == pytest.approx(up)
    assert 0.85 < (np.ptp(pixels, axis=0) / ax.bbox.size).max() < 1


@pytest.mark.parametrize("seed", range(6))
def test_space_has_equal_scale_and_its_labels_stay_on_the_page(seed):
    rng = np.random.default_rng(seed)
    points = (shapes.helix() * 10 ** rng.uniform(-1, 0, 3) + seed % 2 * 5e3) * 10.0 ** (seed - 2)
    figure = sf.plot(sf.fit(points, n_control=20), units="mm")
    figure.draw_without_rendering()
    ax = figure.axes[0]
    steps = points[0] + np.vstack([np.zeros(3), np.eye(3)])
    pixels = ax.transData.transform(np.transpose(proj_transform(*steps.T, ax.get_proj())[:2]))
    larger, smaller = np.linalg.svd(pixels[1:] - pixels[0], compute_uv=False)
    assert larger == pytest.approx(smaller, rel=1e-3)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        box = axis.label.get_window_extent()
        assert all(figure.bbox.contains(*corner) for corner in box.corners())
        assert not box.overlaps(figure.axes[1].bbox)


@pytest.mark.parametrize("seed", range(4))
def test_any_plane_is_drawn_flat_and_true_to_size(seed):
    outline = shapes.flower(100)
    points = Rotation.random(random_state=seed).apply(np.column_stack([outline, np.full(100, 7)]))
    ax = sf.plot(sf.fit(points, n_control=30, closed=True)).axes[0]
    assert ax.name != "3d"
    assert pdist(drawn(ax, "points")) == pytest.approx(pdist(outline))


def test_a_coordinate_plane_keeps_its_names():
    ax = sf.plot(sf.fit(np.insert(shapes.airfoil(), 1, 3, axis=1), n_control=12)).axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "z")


def test_survey_coordinates_count_from_a_stated_origin():
    figure = sf.plot(sf.fit(shapes.flower() + np.array([512_345, -9_876_543]), n_control=30))
    figure.draw_without_rendering()
    ax = figure.axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x − 512,300", "y + 9,876,600")
    for axis, origin in ((ax.xaxis, 512_300), (ax.yaxis, -9_876_600)):
        numbers = [float(text.get_text().replace("−", "-")) for text in axis.get_ticklabels()]
        assert np.add(numbers, origin) == pytest.approx(axis.get_ticklocs(), abs=1e-6)


def test_rejected_points_are_set_apart_and_do_not_shrink_the_rest():
    points = shapes.flower(noise=0.01)
    clean = sf.fit(points, n_control=40, closed=True)
    points[[50, 200]] += [(2, 2), (1e5, 0)]
    result = replace(clean, _points=points, outliers=np.isin(np.arange(400), [50, 200]))
    top, below = sf.plot(result).axes
    assert np.array_equal(drawn(top, "rejected"), points[[50]])
    assert [text.get_text() for text in top.texts] == ["1 rejected point out of view"]
    assert len(drawn(top, "points")) == 398
    assert top.get_xlim()[1] < 30
    assert len(drawn(below, "rejected, off the scale")) == 2
    assert below.get_ylim()[1] < 2 * clean.max_deviation


def test_corners_are_marked():
    result = sf.fit(shapes.l_outline(), n_control=18, closed=True, corners=range(0, 120, 20))
    assert drawn(sf.plot(result).axes[0], "corners") == pytest.approx(shapes.L_VERTICES, abs=1e-6)


def test_thinning_keeps_lone_points_and_their_deviations():
    points = shapes.flower(200_000, noise=0.01)
    lone = [777, 100_001, 150_000]
    points[lone] *= [[1.1], [1.2], [1.05]]
    result = sf.fit(points, n_control=200, closed=True, parameterization="uniform")
    figure = sf.plot(result)
    top, below = figure.axes
    assert len(drawn(top, "points")) < 60_000
    assert KDTree(drawn(top, "points")).query(points)[0].max() < 0.04
    assert set(result.deviations[lone]) <= set(below.lines[0].get_ydata())
    assert drawn(below, "worst point")[0, 1] == result.deviations.max()
    assert len(saved(figure, "svg")) < 2e6


def test_curvature_peaks_at_a_parabolas_vertex():
    parabola = sf.Curve([(-1, 1), (0.5, -2), (2, 4)], [0, 0, 0, 1, 1, 1], degree=2)  # y = x²
    ax = sf.plot(parabola).axes[1]
    to_vertex = (2 * np.sqrt(5) + np.arcsinh(2)) / 4
    assert drawn(ax, "tightest bend")[0] == pytest.approx([to_vertex, 2], rel=1e-4)
    assert ax.texts[0].get_text() == "radius 0.5"


def test_a_circles_comb_is_a_larger_circle_and_a_lines_has_no_teeth():
    angles = np.linspace(0, 2 * np.pi, 500)
    circle = sf.fit(np.column_stack([np.cos(angles), np.sin(angles)]), n_control=60, closed=True)
    radii = np.linalg.norm(drawn(sf.plot(circle, kind="comb").axes[0], "curvature comb"), axis=1)
    assert 1.1 < radii.min() < radii.max() < 1.001 * radii.min()
    tips = drawn(sf.plot(SEGMENT, kind="comb").axes[0], "curvature comb")
    assert tips[:, 0] == pytest.approx(tips[:, 1], abs=1e-9)


def test_convergence_compares_named_runs(helix):
    matrix = np.random.default_rng(0).normal(size=(30, 5))
    solution = sf.solve(matrix, matrix.sum(axis=1), history=True)
    (ax,) = sf.plot({"fit": helix, "solve": solution}, kind="convergence").axes
    assert np.array_equal(drawn(ax, "fit")[:, 1], helix.history)
    assert np.array_equal(drawn(ax, "solve")[:, 0], np.arange(solution.iterations + 1))
    assert ax.get_yscale() == "log"


@pytest.mark.parametrize("history", [[], [0.0], [1.0, 0.0]])
def test_convergence_of_next_to_no_steps(history, helix):
    figure = sf.plot(replace(helix, history=np.array(history)), kind="convergence")
    figure.draw_without_rendering()
    assert bool(figure.axes[0].texts) == (len(history) < 2)


def test_several_fits_lie_end_to_end(flower, helix):
    top, below = sf.plot([flower, SEGMENT, helix]).axes
    assert top.name == "3d"
    assert len(drawn(top, "points")) == 800
    along = drawn(below, "no. 3")[[0, -1], 0] - flower.curve.length
    assert along == pytest.approx([0, helix.curve.length], abs=0.01)


def test_hundreds_of_curves_share_a_few_artists():
    curves = [shapes.random_curve(seed, dimension=2) for seed in range(200)]
    ax = sf.plot(curves, kind="curve").axes[0]
    assert len(ax.lines) == 2
    assert np.isnan(drawn(ax, "curve")[:, 0]).sum() == 199


@pytest.mark.parametrize("seed", range(10))
def test_any_curve_draws_without_warnings(seed):
    curve = shapes.random_curve(seed, seed % 5 + 1, seed % 2, 2 + (seed % 3 == 0), corner=seed > 4)
    scale = [1e-30, 1, 1e60, 0, 1e-6][seed // 2]
    control = curve.control_points * scale + (seed > 6) * 1e3
    curve = sf.Curve(control, curve.knots, curve.degree, curve.closed)
    for kind in ("report", "comb"):
        figure = sf.plot(curve, kind=kind)
        figure.draw_without_rendering()
        assert np.isfinite(drawn(figure.axes[0], "curve")).all()


def test_users_text_is_not_mathtext():
    name = "_$\\nonsense{$ <&>\x00"
    curve = sf.Curve(SEGMENT.control_points, SEGMENT.knots, name=name)
    ax = Figure().add_subplot()
    for figure in (sf.plot(curve), sf.plot([curve, curve]), sf.plot(SEGMENT, ax=ax, title=name)):
        assert b"_$\\nonsense{$ &lt;&amp;&gt;" in saved(figure, "svg")


@pytest.mark.filterwarnings("error:Glyph")
def test_a_letter_that_the_default_font_lacks_comes_from_another():
    figure = sf.plot(SEGMENT, kind="curve", title="\N{MATHEMATICAL SCRIPT CAPITAL A}")
    figure.draw_without_rendering()
    assert len(figure.texts[0].get_fontfamily()) > 1


def test_a_miss_is_stated(flower):
    figure = sf.plot(replace(flower, status=sf.Status.TOLERANCE_MISSED))
    assert any("tolerance missed" in text.get_text() for text in figure.texts)


def test_a_figure_shows_itself_in_a_notebook_and_pickles(flower):
    assert pickle.loads(pickle.dumps(sf.plot(flower)))._repr_png_().startswith(b"\x89PNG")


def test_matplotlibs_global_state_is_left_alone(tmp_path):
    script = """
import sys, matplotlib, splinefit as sf
before = dict(dict.items(matplotlib.rcParams))
curve = sf.Curve([(0, 0, 0), (1, 2, 0), (2, 0, 1), (3, 3, 3)], [0] * 4 + [1] * 4)
sf.plot(curve).savefig("curve.pdf")
sf.animate([curve], "curve.gif")
assert dict(dict.items(matplotlib.rcParams)) == before
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


IN_UNITS = [sf.Curve(SEGMENT.control_points, SEGMENT.knots, units=u) for u in ("mm", "in")]


@pytest.mark.parametrize(
    ("subject", "options", "cause"),
    [
        ([], {}, "nothing to plot"),
        ("curve.json", {}, "type str"),
        (np.zeros((5, 2)), {}, "type ndarray"),
        ([SEGMENT, sf.SplinefitError("Too few.")], {}, "item 1, a failed fit"),
        (IN_UNITS, {}, "different units"),
        (sf.Solution(np.zeros(1), 0, sf.Status.CONVERGED), {}, "no curve"),
        (SEGMENT, {"kind": "bars"}, "unknown kind"),
        (SEGMENT, {"kind": "deviation"}, "no points"),
        (SEGMENT, {"kind": "convergence"}, "no convergence history"),
        (SEGMENT, {"units": "furlong"}, "unknown units"),
        (SEGMENT, {"title": 3}, "title must be text"),
        (SEGMENT, {"ax": Figure()}, "ax must be"),
        (SEGMENT, {"ax": Figure().subplots(2), "kind": "comb"}, "ax must be"),
        (SEGMENT, {"ax": Figure().add_subplot(projection="3d"), "kind": "curvature"}, "3D axes"),
    ],
)
def test_refusals_name_the_cause(subject, options, cause):
    with pytest.raises(sf.SplinefitError, match=cause):
        sf.plot(subject, **options)
