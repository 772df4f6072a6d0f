"""Factorisations and p-adic lifting, with the compiled kernels."""
