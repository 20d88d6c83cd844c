"""A route's results by wire run, mast and chainage."""
