"""Advice on a whole fishery: effort, targets, catches, indicator stocks and what to measure."""
