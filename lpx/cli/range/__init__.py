"""`lpx range`: how small and how large each variable can be near the optimum."""
