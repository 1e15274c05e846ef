"""Runs background jobs: `python worker.py`. Start as many as there is work for."""

from portal.app.factory import create_joined_app
from portal.jobs.worker import work

if __name__ == "__main__":
    work(create_joined_app())
