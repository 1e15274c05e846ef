"""The pages of `information`."""
