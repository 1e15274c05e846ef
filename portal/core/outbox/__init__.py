"""Background work. A job is a row, written with the change that caused it; Redis only carries its id to RQ."""
