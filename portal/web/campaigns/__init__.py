"""The pages of `campaigns`."""
