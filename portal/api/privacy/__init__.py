"""The API routes of `privacy`."""
