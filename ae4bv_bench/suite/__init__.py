"""Fixed series, a fixed protocol and stored references, on which methods are ranked."""
