"""The generic fisheries and the trawl case of Pascoe et al. (2015)."""
