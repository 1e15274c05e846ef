"""The API routes of `webhooks`."""
