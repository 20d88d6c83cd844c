"""The command line. Exit status: 0 done, 1 the run failed, 2 bad input."""

from .app import main

__all__ = ["main"]
