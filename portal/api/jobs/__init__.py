"""The API routes of `jobs`."""
