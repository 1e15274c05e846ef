"""The pages of `openapi`."""
