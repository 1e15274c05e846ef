"""The pages that volunteers use, from their personal link or an account."""
