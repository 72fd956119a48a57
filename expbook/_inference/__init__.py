"""Estimates, intervals and tests computed from observed samples."""
