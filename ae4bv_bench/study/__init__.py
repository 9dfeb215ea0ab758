"""The stages of an experiment, and `fit`, their short form for a user's own files."""
