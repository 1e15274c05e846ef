"""The pages of `gear`."""
