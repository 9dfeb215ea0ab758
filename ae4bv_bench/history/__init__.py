"""The table of past days, the model that holds it, and the model file."""
