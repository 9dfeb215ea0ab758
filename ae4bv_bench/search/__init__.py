"""The anytime search: its loop, its neighbourhoods, and the solver beside it."""
