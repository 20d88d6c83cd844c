"""Pantograph models."""
