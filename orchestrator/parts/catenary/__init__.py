"""The overhead line of a scenario."""
