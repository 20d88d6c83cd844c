"""The public functions and classes, each from its input to its files."""
