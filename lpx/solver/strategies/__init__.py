"""One strategy per paper's method."""
