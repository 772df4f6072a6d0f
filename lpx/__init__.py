"""Exact answers to linear programs, with proofs."""
