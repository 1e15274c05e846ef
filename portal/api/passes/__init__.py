"""The API routes of `passes`."""
