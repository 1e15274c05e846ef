"""The organiser's pages for forms and applications."""
