"""The vehicle of a scenario, and its track."""
