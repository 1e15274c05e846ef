"""The pages of `extra_fields`."""
