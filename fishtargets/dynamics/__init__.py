"""How stocks grow and are fished: production curves, the ensemble, projection, stocks at age."""
