"""`viability`."""
