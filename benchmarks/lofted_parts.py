"""Generated parts, as sections. A shape maps a run of s in [0, 1] and one span h to points."""

from collections.abc import Callable

import numpy as np

Shape = Callable[[np.ndarray, float], np.ndarray]


def blade(
    *,
    edge: str = "sharp",
    camber: tuple[float, float] = (0.04, 0.02),
    thickness: tuple[float, float] = (0.15, 0.08),
    twist: float = 0.7,
    taper: float = 0.4,
    sweep: float = 10.0,
    hub: float | None = None,
) -> Shape:
    """NACA sections of chord 100 at the root, over a span of 300, from the trailing edge round.

    `edge` is "sharp", "blunt" (which leaves the ends apart) or "round". Pairs are at the root and
    the tip. With a `hub` radius, the sections lie on cylinders.
    """

    def shape(s: np.ndarray, h: float) -> np.ndarray:
        x = (1 + np.cos(2 * np.pi * s)) / 2
        last = 0.1036 if edge == "sharp" else 0.095
        half = 0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - last * x**4
        if edge == "round":
            half = half * np.sqrt(1 - x**40)
        half = 5 * np.interp(h, (0, 1), thickness) * half * np.where(s < 0.5, 1, -1)
        rise = 4 * np.interp(h, (0, 1), camber)
        flat = x + 1j * rise * x * (1 - x) + 1j * half * np.exp(1j * np.arctan(rise * (1 - 2 * x)))
        flat = 100 * (1 - taper * h) * (flat - 0.3) * np.exp(1j * twist * h * (1.4 - 0.4 * h))
        x, y = flat.real + sweep * h**2, flat.imag
        if hub is None:
            return np.column_stack([x, y, np.full(len(s), 300 * h)])
        radius = hub + 300 * h
        return np.column_stack([x, radius * np.sin(y / radius), radius * np.cos(y / radius)])

    return shape


def hull(s: np.ndarray, h: float) -> np.ndarray:
    """Open frames from gunwale to gunwale: full amidships, and fine towards the bow."""
    angle, power = np.pi * s, 2.2 + 2.5 * np.sin(np.pi * (0.3 + 0.65 * h)) ** 2
    reach = (np.abs(np.cos(angle)) ** power + np.abs(np.sin(angle)) ** power) ** (-1 / power)
    beam, draught = 40 * (1 - 2 * (h - 0.4) ** 2), 25 + 5 * h
    return np.column_stack(
        [np.full(len(s), 400 * h), beam * reach * np.cos(angle), -draught * reach * np.sin(angle)]
    )


def duct(s: np.ndarray, h: float) -> np.ndarray:
    """From a circle to a square, with corners that sharpen on the way."""
    ring = np.exp(2j * np.pi * s)
    square = ring / np.maximum(np.abs(ring.real), np.abs(ring.imag))
    flat = 50 * ((1 - h) * ring + h * square)
    return np.column_stack([flat.real, flat.imag, np.full(len(s), 200 * h)])


def sections_of(shape: Shape, spans: np.ndarray, count: int = 161) -> list[np.ndarray]:
    return [shape(np.linspace(0, 1, count), h) for h in spans]


def scrambled(loops: list[np.ndarray], rng: np.random.Generator) -> list[np.ndarray]:
    """The loops from any start, either way round."""
    loops = [loop[:-1] if np.allclose(loop[0], loop[-1]) else loop for loop in loops]
    return [
        np.roll(loop, rng.integers(len(loop)), axis=0)[:: rng.choice([-1, 1])] for loop in loops
    ]
