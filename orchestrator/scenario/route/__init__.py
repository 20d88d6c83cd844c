"""A route as its files give it: the mast schedule, the alignment, and their chainage."""
