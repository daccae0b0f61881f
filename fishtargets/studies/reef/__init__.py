"""The Queensland reef line fishery, after Dowling et al. (2020)."""
