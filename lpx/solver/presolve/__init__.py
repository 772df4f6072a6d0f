"""Exact reductions, each with its undo."""
