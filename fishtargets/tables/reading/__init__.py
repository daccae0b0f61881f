"""From a grid of cells to a table: its header, rows, units and numbers."""
