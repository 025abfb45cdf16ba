"""Sections of meshes and clouds: arrays and planes in, ordered outlines out."""

ABOVE_SAG = 1.5  # A tolerance with this margin lets a curve pass over uneven facets.
