"""The API routes of `volunteering`."""
