"""Backups: one archive of the data, the uploads and the keys."""
