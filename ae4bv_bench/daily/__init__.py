"""What a planner runs on their own files: `fit`, `series` and `improve`."""
