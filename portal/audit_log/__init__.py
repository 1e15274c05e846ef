"""Reading the audit log: finding entries, putting them into words, and exporting them."""
