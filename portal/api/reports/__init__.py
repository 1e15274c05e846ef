"""The API routes of `reports`."""
