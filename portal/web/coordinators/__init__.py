"""The pages of those who run shifts."""
