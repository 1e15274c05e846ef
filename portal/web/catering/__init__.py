"""The pages of `catering`."""
