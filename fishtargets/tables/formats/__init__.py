"""Files as bytes: from each format to a grid of cells, and back."""
