"""Questions that organisers write, and checking the answers to them."""
