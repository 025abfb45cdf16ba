"""Lofts beside SciPy's sections, which are lofted the same way: counts, misses and times.

    python benchmarks/lofts.py                  generated parts
    python benchmarks/lofts.py FILE:T ...       also the closed sections in each file, at T

Each inner section is left out in turn, and its points are measured against the loft through the
others (every second one, of a generated part). SciPy gets the sections from like starts, and we
get the generated ones from any start.
"""

import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import lofted_parts as parts
import numpy as np
from peers import scipy_to_tolerance
from scipy.interpolate import NdBSpline, make_interp_spline
from scipy.spatial import KDTree

import splinefit as sf

Patch = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Case(NamedTuple):
    """`ours` are the sections as we get them, and `shape` is the truth if that is known."""

    name: str
    sections: list[np.ndarray]
    tolerance: float
    options: dict
    ours: list[np.ndarray]
    shape: parts.Shape | None = None


def distances(patch: Patch, points: np.ndarray, closed: bool) -> np.ndarray:
    """To a surface over the unit square: Gauss-Newton from the nearest few points of a grid."""
    u, v = (each.ravel() for each in np.meshgrid(np.linspace(0, 1, 401), np.linspace(0, 1, 61)))
    best, nearest = KDTree(patch(u, v)).query(points, k=6)
    at, points = np.stack([u[nearest], v[nearest]], axis=-1), points[:, None]
    place, reach = patch(at[..., 0], at[..., 1]), np.ones((*best.shape, 1))
    for _ in range(12):
        nudges = np.where(at > 0.5, -1e-7, 1e-7)[..., None] * np.eye(2)
        nudged = at[..., None, :] + nudges
        slopes = (patch(nudged[..., 0], nudged[..., 1]) - place[..., None, :]) / nudges.sum(-1)[
            ..., None
        ]
        gram = slopes @ slopes.swapaxes(-1, -2) + 1e-12 * np.eye(2)
        trial = at + reach * np.linalg.solve(gram, slopes @ (points - place)[..., None])[..., 0]
        trial[..., 0] %= 1 if closed else np.inf
        trial = np.clip(np.nan_to_num(trial, posinf=0), 0, 1)
        reached = patch(trial[..., 0], trial[..., 1])
        closer = (found := np.linalg.norm(reached - points, axis=-1)) < best
        at[closer], place[closer], best[closer] = trial[closer], reached[closer], found[closer]
        reach = np.where(closer[..., None], 1.0, reach / 3)
    return best.min(axis=1)


def lofted(splines: list) -> Patch:
    """Cubic interpolation of points of equal parameter, at stations by their mean distance."""
    rows = np.array([spline(np.linspace(0, 1, 65)) for spline in splines])
    stations = np.append(0, np.cumsum(np.linalg.norm(np.diff(rows, axis=0), axis=2).mean(axis=1)))
    count = len(splines)
    shares = make_interp_spline(stations / stations[-1], np.eye(count), k=min(count - 1, 3))
    return lambda u, v: np.einsum("...k,k...a->...a", shares(v), [each(u) for each in splines])


def left_out_miss(loft_of: Callable[[list[int]], Patch], case: Case) -> float:
    """The RMS distance of each inner section from the loft without it, in tolerances."""
    everyone, closed = range(len(case.sections)), case.options["closed"]
    misses = [
        distances(loft_of([k for k in everyone if k != out]), _few(case.sections[out]), closed)
        for out in everyone[1 : -1 : 2 if case.shape and len(everyone) > 5 else 1]
    ]
    return float(np.sqrt(np.mean(np.concatenate(misses) ** 2))) / case.tolerance


def _few(points: np.ndarray) -> np.ndarray:
    return points[:: 1 + len(points) // 400]


def true_miss(patch: Patch, case: Case) -> float:
    """The true surface's largest distance from a loft, in tolerances."""
    points = np.vstack(parts.sections_of(case.shape, np.linspace(0, 1, 31), 97))
    return float(distances(patch, points, case.options["closed"]).max()) / case.tolerance


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def time_ratio(case: Case, rounds: int = 3) -> tuple[float, float]:
    """The loft's median time, and its ratio to that of fitting the sections apart."""
    options = case.options | {"tolerance": case.tolerance}
    times = [
        (
            seconds(lambda: sf.loft(case.ours, **options)),
            seconds(lambda: [sf.fit(each, **options) for each in case.ours]),
        )
        for _ in range(rounds)
    ]
    together, apart = np.median(times, axis=0)
    return together, together / apart


def generated(
    name: str,
    shape: parts.Shape,
    count: int,
    tolerance: float,
    *,
    noise: float = 0.0,
    points: int = 161,
    **options: object,
) -> Case:
    rng, options = np.random.default_rng(len(name)), {"closed": True} | options
    sections = []
    for h in np.linspace(0, 1, count):
        section = shape(np.linspace(0, 1, points + 8 * rng.integers(points // 16)), h)
        section = section[:-1] if np.allclose(section[0], section[-1]) else section
        sections.append(section + noise * rng.normal(size=section.shape) * (1, 1, 0))
    ours = parts.scrambled(sections, rng) if options["closed"] else sections
    return Case(name, sections, tolerance, options, ours, shape)


def generated_cases() -> list[Case]:
    blade = parts.blade
    turbine = blade(edge="round", camber=(0.3, 0.15), thickness=(0.25, 0.12), twist=0.5)
    thin = blade(edge="round", thickness=(0.07, 0.03), twist=0.9, taper=-0.1, hub=250)
    return [
        generated("twisted, sharp edge", blade(), 11, 0.01, corners="auto"),
        generated("sharp edge, unmarked", blade(), 7, 0.01),
        generated("blunt edge", blade(edge="blunt"), 7, 0.01, corners="auto"),
        generated("turbine", turbine, 6, 0.01),
        generated("thin, on cylinders", thin, 7, 0.005, points=241),
        generated("noisy cloud", blade(edge="round"), 7, 0.05, noise=0.01, points=801),
        generated("hull", parts.hull, 9, 0.02, closed=False),
        generated("round to square", parts.duct, 5, 0.02, corners="auto"),
    ]


def from_file(argument: str) -> Case:
    path, tolerance = argument.rsplit(":", 1)
    sections = sf.read_point_sets(path)
    return Case(path.rsplit("/", 1)[-1], sections, float(tolerance), {"closed": True}, sections)


def opencascade_loft(curves: list[sf.Curve]) -> Patch:
    """`BRepOffsetAPI_ThruSections` through the curves, as a CAD program would call it."""
    from OCP.BRep import BRep_Tool
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeWire
    from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
    from OCP.TopAbs import TopAbs_FACE
    from OCP.TopExp import TopExp_Explorer
    from OCP.TopoDS import TopoDS

    builder = BRepOffsetAPI_ThruSections(False, False)
    for curve in curves:
        builder.AddWire(BRepBuilderAPI_MakeWire(curve.to_occ()).Wire())
    face = TopoDS.Face(TopExp_Explorer(builder.Shape(), TopAbs_FACE).Current())
    surface = BRep_Tool.Surface_s(face)
    counts = surface.NbUPoles(), surface.NbVPoles()
    net = [surface.Pole(i + 1, j + 1).Coord() for i, j in np.ndindex(counts)]
    knots = [np.array(list(each)) for each in (surface.UKnotSequence(), surface.VKnotSequence())]
    knots = tuple((each - each[0]) / np.ptp(each) for each in knots)
    spline = NdBSpline(knots, np.reshape(net, (*counts, 3)), (surface.UDegree(), surface.VDegree()))
    return lambda u, v: spline(np.stack([u, v], axis=-1))


def compare(case: Case) -> str:
    options, closed = case.options | {"tolerance": case.tolerance}, case.options["closed"]
    result = sf.loft(case.ours, **options)
    apart = max(sf.fit(each, **options).curve.n_control for each in case.ours)
    theirs = [scipy_to_tolerance(each, case.tolerance, closed) for each in case.sections]
    ours = left_out_miss(
        lambda kept: sf.loft([case.ours[k] for k in kept], **options).surface, case
    )
    peer = "-"
    if all(each is not None for each in theirs):
        hardest = max(len(each.t) - 4 - 3 * closed for each in theirs)
        miss = left_out_miss(lambda kept: lofted([theirs[k] for k in kept]), case)
        peer = f"{hardest:6} {ours:9.2f} {miss:6.2f} {ours / miss:6.2f}"
    truth = f"{true_miss(result.surface, case):7.2f}" if case.shape else f"{'-':>7}"
    return (
        f"{case.name:24}{result.curves[0].n_control:6}{'' if result.converged else '!'} {apart:5} "
        f"{peer} {truth} {time_ratio(case)[1]:6.1f}"
    )


def main(files: list[str]) -> None:
    cases = [from_file(each) for each in files] + generated_cases()
    print(f"{'':24}{'control points':>19} {'left out, RMS in T':>23} {'true':>7} {'time':>6}")
    print(f"{'':24}shared apart  SciPy      ours  SciPy  ratio  max, T /apart")
    for case in cases:
        print(compare(case), flush=True)

    twisted = cases[len(files)]
    curves = sf.loft(twisted.ours, tolerance=twisted.tolerance, **twisted.options).curves
    theirs = [scipy_to_tolerance(each, twisted.tolerance, True) for each in twisted.sections]
    print(f"\nTwisted blade, max in T, from SciPy: {true_miss(lofted(theirs), twisted):.2f}")
    print(
        f"and with ours, lofted by OpenCASCADE: {true_miss(opencascade_loft(curves), twisted):.2f}"
    )

    print("\nsections  ms each  over fitting apart")
    for count in (10, 40, 200):
        case = generated("many", parts.blade(edge="round"), count, 0.02, points=81)
        together, ratio = time_ratio(case, rounds=3 if count == 10 else 1)
        print(f"{count:8} {1e3 * together / count:8.1f} {ratio:8.1f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
