"""Finding the time of each row, in whatever way a logger wrote it."""
