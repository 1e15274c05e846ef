"""The API routes of `allocations`."""
