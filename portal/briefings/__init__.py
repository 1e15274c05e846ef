"""Briefings: what people need to know before they come, filled in for each as a mail, a page and a PDF."""
