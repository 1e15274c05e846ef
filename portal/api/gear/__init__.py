"""The API routes of `gear`."""
