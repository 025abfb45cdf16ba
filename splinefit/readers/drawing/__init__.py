"""DXF drawings: entities become strokes, and strokes that meet become outlines."""
