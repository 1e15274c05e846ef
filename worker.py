"""Runs background jobs: `python worker.py`. Start as many as there is work for."""

from portal.cli.worker import run

if __name__ == "__main__":
    run()
