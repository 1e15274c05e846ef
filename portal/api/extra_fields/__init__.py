"""The API routes of `extra_fields`."""
