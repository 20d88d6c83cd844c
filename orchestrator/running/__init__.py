"""Carries out a plan: stepping, calibration, checkpoints and interruption."""
