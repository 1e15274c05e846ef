"""The API routes of `catering`."""
