"""Scenario files: reading, presets, overrides, units and the schema."""
