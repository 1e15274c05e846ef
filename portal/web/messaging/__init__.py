"""The pages of `messaging`."""
