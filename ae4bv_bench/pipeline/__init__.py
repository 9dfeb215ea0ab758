"""`run`, `fit` and `series`: each a short list of stages, and what they publish."""
