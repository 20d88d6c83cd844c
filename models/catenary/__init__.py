"""The overhead line: finite elements, shape finding and linearised dynamics."""
