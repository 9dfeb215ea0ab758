"""One file a stage. Each takes the settings that it needs, and redoes nothing that is stored."""
