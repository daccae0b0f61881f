"""The assessment method: advice from each stock's biomass and F, with no equilibrium assumed."""
