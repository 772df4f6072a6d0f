"""Files: models in, models and proofs out."""
