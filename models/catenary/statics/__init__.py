"""The line at rest: shape finding, elasticity, modes and the parametric model."""
