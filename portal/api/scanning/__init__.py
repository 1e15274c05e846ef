"""The API routes of `scanning`."""
