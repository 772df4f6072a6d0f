"""Families of models that are hard on a solver."""
