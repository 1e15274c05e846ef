"""Each person's own pass page: its secret link, what it shows, and mailing it."""
