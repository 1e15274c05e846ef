"""The pages of `requirements`."""
