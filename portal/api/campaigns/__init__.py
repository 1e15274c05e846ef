"""The API routes of `campaigns`."""
