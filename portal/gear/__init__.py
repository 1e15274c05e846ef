"""Numbered units of returnable items, who has each, and deposits."""
