"""Kernel marks, vector lanes, small blocks and time integrators, with nothing of railways."""
