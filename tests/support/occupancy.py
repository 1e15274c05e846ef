"""For tests of who is in a zone."""


def undo(fest, answer, expect=None, **fields):
    return fest.post(f"scans/{answer['scan_id']}/undo", expect, **fields)


def count(fest, zone):
    return fest.get(f"zones/{zone['id']}/occupancy")["count"]
