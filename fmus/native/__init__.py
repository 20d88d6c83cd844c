"""FMUs that need no Python: a wrapper in C around a model's compiled entry point."""
