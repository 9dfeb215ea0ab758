"""A solver-neutral MIP, its files and its feasibility check."""
