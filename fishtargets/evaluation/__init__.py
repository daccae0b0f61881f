"""The closed loop, harvest control rules, statistics and viability."""
