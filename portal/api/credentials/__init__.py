"""The API routes of `credentials`."""
