"""The circuit imbalance κ: circuits, the ratio graph, rescaling."""
