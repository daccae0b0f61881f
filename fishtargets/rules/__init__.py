"""Lookups and rules of thumb, for one stock."""
