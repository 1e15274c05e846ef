"""The pages of `briefings`."""
