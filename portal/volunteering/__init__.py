"""What volunteers do about their own shifts, and who turns up to them."""
