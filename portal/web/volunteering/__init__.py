"""The pages of `volunteering`."""
