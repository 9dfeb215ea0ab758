"""Benchmarks of the framework itself."""
