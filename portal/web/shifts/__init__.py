"""The pages of `shifts`."""
