"""A surface as patches, triangles and faces, and the caps that make it a solid."""
