"""Figures from the scan log and the ledger: the dashboard, reports and exports."""
