"""Other authors' packages, each run in an environment of its own by a small driver."""
