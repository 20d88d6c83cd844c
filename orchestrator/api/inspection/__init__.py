"""Describes an FMU to someone who wants to couple it."""
