"""From an approximate point to an exact one: finish, zoom, pivots."""
