"""The pages of `zones`."""
