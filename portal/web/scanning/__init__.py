"""The pages of `scanning`."""
