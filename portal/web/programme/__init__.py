"""The pages of sub-events and series."""
