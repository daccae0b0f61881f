"""Each paper's case, with its own reader, plots and checks."""
