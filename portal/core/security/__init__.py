"""Keys, secret links and rate limits."""
