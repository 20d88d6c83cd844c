"""The wind and its loads."""
