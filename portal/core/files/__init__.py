"""Files: storing them, and reading pictures, archives and spreadsheets safely."""
