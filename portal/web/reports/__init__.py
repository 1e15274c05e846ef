"""The pages of `reports`."""
