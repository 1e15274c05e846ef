from tests.support.team import teammate


def test_job_opens_only_to_those_who_could_have_started_it(app, fest):
    fest.person()
    printed, imported = fest.finish(fest.post("badges")), fest.finish(fest.upload("crew.csv"))
    for role, statuses in {"desk": (200, 403), "viewer": (403, 403), "scanner": (403, 403)}.items():
        mate = teammate(app, fest, role)
        mate.get(f"jobs/{printed['id']}/file", statuses[0])
        mate.visitor.get(f"{fest.pages}/jobs/{printed['id']}/file", statuses[0])
        mate.get(f"jobs/{imported['id']}", statuses[1])
        mate.visitor.get(f"{fest.pages}/jobs/{imported['id']}", statuses[1])
