"""The pages that applicants use, with no account."""
