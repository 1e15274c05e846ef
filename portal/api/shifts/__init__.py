"""The API routes of `shifts`."""
