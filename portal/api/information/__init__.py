"""The API routes of `information`."""
