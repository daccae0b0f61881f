"""Weights, value functions, and choice among groups."""
