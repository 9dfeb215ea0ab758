"""Solvers that take the place of the usual one in Pyomo, PuLP and CVXPY."""
