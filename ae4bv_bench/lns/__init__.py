"""Adaptive large neighbourhood search: the incumbent, sub-MIPs, the bandit and the engine."""
