"""From bytes to words and numbers: what the readers of both formats share."""
