"""Ray: its start-up, the solver actors, Ray Train and Ray Tune."""
