"""The dashboard, the reports and the exports."""
