"""The one store for files that people bring: PDFs, pictures and office files."""
