"""Speed and memory, measured beside pretix. Run `.venv/bin/python -m benchmarks`."""
