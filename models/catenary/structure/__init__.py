"""The finite elements of a line, their matrices, and the factor of those."""
