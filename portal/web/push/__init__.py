"""The pages of `push`."""
