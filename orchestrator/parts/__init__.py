"""Compiles a scenario into the plain system of FMUs and connections that the master runs."""
