"""The optimisers: one effort, several, or a path. Each takes its values from `model.profit`."""
