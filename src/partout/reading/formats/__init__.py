"""From bytes and plain data to grids of cells."""
