"""Spatial mechanisms of rigid and flexible bodies on a moving base."""
