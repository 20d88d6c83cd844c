"""Shipped scenarios, and under presets/ the parts that they are made of."""
