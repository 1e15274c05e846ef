"""The API routes of `imports`."""
