"""The API routes of `badges`."""
