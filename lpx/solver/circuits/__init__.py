"""The circuit imbalance κ: circuits, the ratio graph, proven bounds and rescaling."""
