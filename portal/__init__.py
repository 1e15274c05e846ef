"""Stagedoor: festival accreditation."""
