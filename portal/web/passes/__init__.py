"""The pages of `passes`."""
