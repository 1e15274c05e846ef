"""The API routes of `zones`."""
