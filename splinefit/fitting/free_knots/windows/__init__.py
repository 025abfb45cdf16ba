"""The optimisation of a few spans at a time: `windowed` cuts each `window` for its `descent`."""
