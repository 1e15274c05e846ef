"""The strip of days, and the pages that set days on site."""
