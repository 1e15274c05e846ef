"""Migration from a system in which each person has an accreditation level."""
