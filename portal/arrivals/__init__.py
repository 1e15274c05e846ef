"""Check-ins at the accreditation desk."""
