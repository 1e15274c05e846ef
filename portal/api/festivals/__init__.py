"""The API routes of `festivals`."""
