"""The table of timed solves, and its statistics."""
