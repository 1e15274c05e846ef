"""The API routes of `registration`."""
