"""The API routes of `requirements`."""
