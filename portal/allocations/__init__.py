"""What groups are given to hand out, the links through which they do it, and each person’s own pass."""
