"""The time step of a line: the plain one, the fast one and the nonlinear one."""
