"""The pages of `operations`."""
