"""What all pages are built from: access, forms, editors, navigation and templating."""
