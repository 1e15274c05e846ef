"""The API routes of `participants`."""
