"""The pages of `participants`."""
