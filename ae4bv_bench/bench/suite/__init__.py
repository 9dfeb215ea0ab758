"""Fixed series with stored references, on which methods are ranked."""
