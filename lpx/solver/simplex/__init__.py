"""The simplex method: doubles propose bases, and exact arithmetic confirms them."""
