"""The API of sub-events."""
