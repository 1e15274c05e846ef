"""What groups are given to hand out, and the links through which they do it."""
