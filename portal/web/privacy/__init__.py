"""The pages of `privacy`."""
