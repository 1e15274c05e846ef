"""The API routes of `briefings`."""
