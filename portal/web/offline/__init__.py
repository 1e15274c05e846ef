"""The pages of `offline`."""
