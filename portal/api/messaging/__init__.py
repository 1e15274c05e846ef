"""The API routes of `messaging`."""
