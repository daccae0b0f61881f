"""The fishery, once: its stocks, its profit, its simulator and its optimisers."""
