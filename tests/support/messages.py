"""Writing messages, and reading them as their recipients do."""

from portal.jobs.runner import run_waiting_jobs


def draft(fest, audience="everyone", expect=None, **fields):
    """`audience` is one, or a person."""
    whom = {"participant_ids": [audience["id"]]} if "uuid" in audience else audience
    return fest.post("messages", expect, **{"subject": "Storm", "body": "Go inside.", "audience": whom} | fields)


def work_off(fest):
    with fest.app.app_context():
        run_waiting_jobs()


def send(fest, audience="everyone", **fields):
    """Sends a message, runs every job that follows, and returns its path in the API."""
    path = f"messages/{draft(fest, audience, **fields)['id']}"
    fest.finish(fest.post(f"{path}/send"))
    return path


def receipts(fest, path, *names, **filters):
    """Returns a field of each receipt, or several, by the recipient's name."""
    found = {
        each["name"]: tuple(each[name] for name in names or ["status"])
        for each in fest.all(f"{path}/receipts", **filters)
    }
    return {name: values[0] if len(values) == 1 else values for name, values in found.items()}
