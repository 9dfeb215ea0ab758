"""Experiments, suites, and measurements of the framework itself."""
