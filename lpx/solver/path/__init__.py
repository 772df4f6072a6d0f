"""The central path: start, directions, step lengths."""
