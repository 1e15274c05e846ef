"""The pages of `credentials`."""
