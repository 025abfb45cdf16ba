"""The fairest curve within a tolerance.

Each side of the lightest curve gets more knots, smoothly spaced (`respacing`). Its control points
then minimise the variation of its curvature (`unfairness`) behind a wall at the tolerance
(`relaxing`). Then `tolls` take away the weakest extrema and dents, and each result is kept only if
it obeys the rules (`fairing`).
"""
