"""One family, a history and test instances, on which methods are timed."""
