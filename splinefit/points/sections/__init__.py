"""Sections of meshes and clouds: arrays and planes in, ordered outlines out."""
