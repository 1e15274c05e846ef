"""Reads any spreadsheet or delimited text into rows of text. Knows nothing of what the columns mean."""
