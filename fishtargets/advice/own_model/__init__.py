"""Answers from a fishery's own model: its optimum, its draws, its paths, and proxy targets."""
