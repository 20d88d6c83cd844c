"""A route's wire runs and track from its schedule, and the checks of them by mast."""
