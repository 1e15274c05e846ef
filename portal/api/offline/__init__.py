"""The API routes of `offline`."""
