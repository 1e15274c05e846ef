"""Waiting for other processes. The limit is generous: it ends a hung test, and measures nothing."""

import time


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return outcome
