"""The track's alignment and irregularity, and the train's speed along it."""
