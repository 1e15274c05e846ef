"""What all API routes are built from: access, collections, shapes and errors."""
