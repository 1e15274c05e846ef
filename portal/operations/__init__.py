"""Running an installation: upgrades, backups, certificates and monitoring."""
