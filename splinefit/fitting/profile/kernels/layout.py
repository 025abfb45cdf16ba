"""How the kernels see points and pieces: as rows of floats.

A window is a run of pieces. Unless it is closed, its first and last rows only border on it:
they own no points. At an end of the whole chain, such a row has no length.
"""

# Columns of the samples. The last two belong to the edge from a sample to the next.
X, Y, WEIGHT, LIMIT, LEEWAY, CORNER_LEEWAY = range(6)

# Columns of the pieces, as in `Piece`. The first five are the unknowns, and start with X and Y.
HEADING, CURVATURE, LENGTH, FIRST, JOINT, PIN, HELD, SQUARES, SIZE = range(2, 11)
UNKNOWNS = 5

TANGENT, CORNER, PINNED = range(3)  # Kinds of joint. A pinned one is an end, or a given corner.

# Within this distance of a joint, noise may put a point on the other side than its order says.
NEAR = 4.0
