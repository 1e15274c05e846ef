"""The pages of `registration`."""
