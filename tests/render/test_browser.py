"""The page in headless Chromium. Any console error or request fails a test."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pytest
import shapes
from figure_subjects import cone, hole, scanned, tube
from PIL import Image

import splinefit as sf
from splinefit.render import Extras, write_figure

playwright = pytest.importorskip("playwright.sync_api")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH"),
]

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--enable-unsafe-swiftshader",  # WebGL without a graphics card.
    "--no-first-run",
]
NAME = "</script><b>$a$</b><img src=x> &amp; %{x}<!--"
RED, ORANGE, BLUE, ARC = (208, 32, 46), (232, 137, 12), (18, 87, 166), (226, 98, 12)
GREY, PINK = (169, 179, 191), (224, 69, 123)


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path):
    """Write a page and open it."""
    path, faults = tmp_path / "page.html", []
    page = browser.new_page(viewport={"width": 1000, "height": 700}, offline=True)
    page.set_default_timeout(120_000)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def visit(subjects, script="", **extras):
        write_figure(subjects, path, extras=Extras(**extras))
        page.add_init_script(script)
        page.goto(path.as_uri())
        page.wait_for_selector("body[aria-busy=false]")
        return page

    yield visit
    page.close()
    assert not faults


def pixels(page, colour, plot="#view", within=30):
    """Where a plot shows this colour on the screen, as rows of x and y."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    box = page.locator(plot).bounding_box()
    image = np.array(Image.open(io.BytesIO(page.screenshot(clip=box))).convert("RGB"), dtype=int)
    found = np.argwhere(np.abs(image - colour).max(axis=2) < within)[:, ::-1]
    return found + np.array([box["x"], box["y"]]) + 0.5


def tip_at_worst(page, plot="#view"):
    """Hover in the middle of the red ring."""
    page.mouse.move(0, 0)
    ring = pixels(page, RED, plot)
    page.mouse.move(*(ring.min(axis=0) + ring.max(axis=0)) / 2)
    return page.locator("#tip").inner_text().splitlines()


def with_a_bump(points, row):
    points[row] *= 1.1
    return points


def test_a_flat_fit_can_be_hovered_switched_zoomed_and_replayed(visit):
    points, iterates = with_a_bump(shapes.flower(80), 16) + np.array([512_345, 9_876_543]), []
    points = points.round(3)
    result = sf.fit(points, n_control=25, closed=True, solver="mfdbk", callback=iterates.append)
    result = result._labelled(NAME, "m")
    page = visit([result], lines=[range(5, 85)], report=[NAME, "converged"], iterates=iterates)
    assert page.title() == page.locator("h1").inner_text() == NAME
    assert page.locator("#report").inner_text().splitlines() == [NAME, "converged"]

    expected = [
        "Line 21, point 17",
        f"deviation {result.deviations[16]:.4g} m",
        "({}, {})".format(*points[16]),
    ]
    assert tip_at_worst(page) == tip_at_worst(page, "#graph") == expected

    rings = page.locator("#view .point").count()
    page.mouse.click(*pixels(page, BLUE, "#graph")[-1])  # Rings that point in the view.
    playwright.expect(page.locator("#view .point")).to_have_count(rings + 1, timeout=60_000)

    assert len(pixels(page, ORANGE))
    page.get_by_label("control polygon").uncheck()
    assert not len(pixels(page, ORANGE))
    for name in "curvature comb", "deviations", "points":
        before = page.locator("#view .trace").count()
        page.locator(f"input[name='{name}']").click()
        assert (page.locator("#view .trace").count() > before) == (name != "points")

    final = pixels(page, BLUE)
    page.get_by_label("Iterate").fill("0")
    assert page.locator("#iteration").inner_text().startswith(f"Iteration 1 of {len(iterates):,}")
    assert not np.array_equal(pixels(page, BLUE), final)
    page.get_by_label("Iterate").press("End")
    assert np.array_equal(pixels(page, BLUE), final)

    page.mouse.move(*final.mean(axis=0))
    page.mouse.wheel(0, 300)
    assert np.ptp(pixels(page, BLUE)[:, 0]) < 0.95 * np.ptp(final[:, 0])
    for name in "Curvature", "Convergence":
        page.get_by_role("button", name=name).click()
        assert len(pixels(page, BLUE, "#graph"))


def test_a_loft_turns_and_its_points_can_be_hovered_through_a_part(visit):
    loft = cone()
    first = loft.sections[0]
    bumped = replace(first, _points=with_a_bump(first.points.copy(), 50))._labelled(NAME, None)
    page = visit([replace(loft, sections=(bumped, *loft.sections[1:]))], part=tube().triangles * 3)
    page.get_by_label("part").uncheck()
    assert tip_at_worst(page)[:2] == ["Point 51", NAME]
    before = pixels(page, RED).mean(axis=0)
    page.mouse.down()
    page.mouse.move(before[0] + 20, before[1], steps=2)
    page.mouse.up()
    after = pixels(page, RED).mean(axis=0)
    assert 3 < np.linalg.norm(after - before) < 30
    page.get_by_label("part").check()  # Which leaves the view as it is.
    page.mouse.move(*after)
    assert page.locator("#tip").inner_text().startswith("Point 51")


def test_a_crowd_of_points_is_drawn_in_few_elements(visit):
    result = sf.fit(with_a_bump(shapes.flower(30_000, noise=0.1), 6000), n_control=30, closed=True)
    page = visit([result])
    assert "of 30,000 points" in page.locator("#thinned").inner_text()
    assert tip_at_worst(page)[0] == "Point 6001"
    shown = len(pixels(page, GREY, within=2))
    page.get_by_label("points").uncheck()
    assert len(pixels(page, GREY, within=2)) < shown / 2
    page.locator("input[name=deviations]").check()
    assert len(pixels(page, PINK)) > 300
    assert page.locator("#view path").count() < 100
    page.locator("input[name=deviations]").uncheck()
    assert len(pixels(page, PINK)) < 100


def test_a_section_opens_face_on_and_needs_no_webgl(visit):
    axes = np.array([(1, 0, 0), (0, 0.6, 0.8)])
    loops = [scanned(hole((0, 0, 0), radius, axes), 40) for radius in (10, 6)]
    script = """const original = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...more) {
          return kind === "2d" ? original.call(this, kind, ...more) : null; };"""
    page = visit(loops, script, part=tube().triangles @ np.array([*axes, np.cross(*axes)]))
    assert page.locator("#view .textpoint").all_text_contents() == ["R10", "R6"]
    across, up = np.ptp(pixels(page, ARC), axis=0)
    assert across == pytest.approx(up, rel=0.02)
    page.get_by_role("button", name="3D").click()
    assert "needs WebGL" in page.locator("#hint").inner_text()
    assert len(pixels(page, ARC))
