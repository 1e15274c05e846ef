"""The pages of `badges`."""
