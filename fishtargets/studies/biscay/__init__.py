"""The Bay of Biscay fishery, after Doyen et al. (2012)."""
