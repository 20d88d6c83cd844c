"""The pantographs of a scenario."""
