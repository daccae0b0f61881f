"""A fishery described once: its ensemble of draws, its profit, and its projection."""
