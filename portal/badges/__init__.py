"""Badges as PDFs."""
