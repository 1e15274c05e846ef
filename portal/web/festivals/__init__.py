"""The pages of `festivals`."""
