"""Participant lists: what their columns mean, who each row is, and writing them."""
