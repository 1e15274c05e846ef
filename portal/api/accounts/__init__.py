"""The API routes of `accounts`."""
