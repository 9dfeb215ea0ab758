"""Benchmarks of the framework itself. Each returns named figures; `ae4bv measure` prints them."""
