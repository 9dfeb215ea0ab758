"""Where work runs and is kept: Ray or this process, the store, and MLflow."""
