"""GMP's routines for other kernels. Python sees none of them."""
