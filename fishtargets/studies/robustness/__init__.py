"""Advice from stock status, in a world where its assumptions are false."""
