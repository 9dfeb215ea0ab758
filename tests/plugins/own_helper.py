"""Imported by `own.py`, and so must reach the workers with it."""

ITEMS = [(20 + (7 * i) % 13, 15 + (5 * i) % 11) for i in range(16)]
