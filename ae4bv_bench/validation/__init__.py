"""Racing candidates on held-out instances, and what the result lets one expect."""
