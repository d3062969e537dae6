"""From grids of cells to a `Problem`."""
