"""Merging, cancelling and blocking people through the API."""


def act(fest, person, action, expect=None, **fields):
    return fest.post(f"participants/{person['id']}/{action}", expect, **fields)


def merge(fest, survivor, duplicate, expect=None, **fields):
    return act(fest, survivor, "merge", expect, duplicate_id=duplicate["id"], **fields)


def reread(fest, person):
    return fest.get(f"participants/{person['id']}")


def page_of(fest, person):
    return f"{fest.pages}/people/{person['id']}"


def pass_url(fest, person):
    return fest.get(f"participants/{person['id']}/pass-link")["url"]


def working_codes(person):
    return [each["identifier"] for each in person["credentials"] if each["status"] == "active"]


def exported(fest, name):
    return fest.get(f"exports/{name}.csv").content.decode("utf-8-sig")


def audit_log(fest):
    return fest.get("audit-log.csv").content.decode("utf-8-sig")
