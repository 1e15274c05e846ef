import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.support.team import join, teammate


def own_id(owner):
    return next(each["id"] for each in owner.all("team") if each["email"] == owner.email)


def test_team_lists_each_person_with_their_roles(app, fest, owner, outsider):
    bar = fest.group()
    lead = teammate(app, fest, "section_lead", [bar])
    post = {"festival_id": fest.id, "role": "section_lead", "section_ids": [bar["id"]]}
    listed = [(each["email"], each["role"], each["festivals"]) for each in owner.all("team")]
    assert listed == [(owner.email, "owner", []), (lead.email, "member", [post])]
    assert [(each["id"], each["email"]) for each in fest.all("team")] == [(lead.id, lead.email)]
    outsider.get(f"team/{lead.id}", 404)


def test_last_owner_stays_until_there_is_another(app, fest, owner, organiser):
    me, admin = f"team/{own_id(owner)}", teammate(app, fest, "admin")
    assert owner.delete(me, 409)["code"] == owner.patch(me, 409, role="admin")["code"] == "last_owner"
    assert "An organisation needs an owner" in organiser.post("/team/leave").words
    owner.patch(f"team/{admin.id}", role="owner")
    assert organiser.post(f"/{me}/remove").url.path == "/login"
    assert [each["email"] for each in admin.all("team")] == [admin.email]


@pytest.mark.parametrize("each_other", [True, False])
def test_two_owners_who_act_at_once_leave_one(app, owner, each_other):
    fest = owner.festival()
    for _ in range(4):
        other, start = teammate(app, fest, "owner"), Barrier(2)
        ids = [own_id(owner), other.id][:: -1 if each_other else 1]

        def demote(who, membership_id, start=start):
            start.wait()
            return who.client.patch(f"/api/v1/team/{membership_id}", json={"role": "admin"}).status_code

        with ThreadPoolExecutor(2) as pool:
            assert sorted(pool.map(demote, (owner, other), ids)) == [200, 403 if each_other else 409]
        [left] = [each["email"] for each in owner.all("team") if each["role"] == "owner"]
        owner = owner if left == owner.email else other


def test_admin_cannot_make_change_or_remove_an_owner(app, fest, owner):
    admin, other = teammate(app, fest, "admin"), teammate(app, fest, "admin")
    admin.patch(f"team/{admin.id}", 403, role="owner")
    admin.patch(f"team/{own_id(owner)}", 403, role="member")
    admin.delete(f"team/{own_id(owner)}", 403)
    admin.post("team-invitations", 403, email="new@example.org", role="owner")
    invitation = owner.post("team-invitations", email="new@example.org", role="owner")
    admin.visitor.post(f"/team/invitations/{invitation['id']}/renew", expect=403)
    admin.post("team-invitations", 403, email="new@example.org", role="admin")
    admin.delete(f"team-invitations/{invitation['id']}", 403)
    admin.delete(f"team/{other.id}")


def test_manager_runs_only_their_own_festivals_team(app, fest, owner):
    other = owner.festival()
    manager, desk, elsewhere = teammate(app, fest, "manager"), teammate(app, fest, "desk"), teammate(app, other, "desk")
    assert manager.fest.request("PUT", f"team/{desk.id}", json={"role": "manager"})["role"] == "manager"
    manager.fest.request("PUT", f"team/{elsewhere.id}", 404, json={"role": "viewer"})
    manager.fest.delete(f"team/{own_id(owner)}", 404)
    manager.fest.post("team-invitations", 422, email="new@example.org", role="admin")
    manager.post(f"festivals/{other.id}/team-invitations", 404, email="new@example.org", role="viewer")
    theirs = other.post("team-invitations", email="new@example.org", role="viewer")
    manager.fest.delete(f"team-invitations/{theirs['id']}", 404)
    assert elsewhere.email not in manager.visitor.get(f"{fest.pages}/team").words
    assert [each["id"] for each in manager.all("festivals")] == [fest.id]


def test_section_lead_needs_sections_of_this_festival(app, fest, owner):
    desk, band, foreign = teammate(app, fest, "desk"), fest.group("Moths", "performance"), owner.festival().group()
    for ids in ([], [band["id"]], [foreign["id"]]):
        problem = fest.request("PUT", f"team/{desk.id}", 422, json={"role": "section_lead", "section_ids": ids})
        assert list(problem["errors"]) == ["section_ids"]


@pytest.mark.parametrize("from_festival", [True, False])
def test_removal_ends_sign_ins_and_tokens_at_once_and_for_good(app, fest, owner, from_festival):
    desk = teammate(app, fest, "desk")
    desk.visitor.get(f"{fest.pages}/desk")
    (fest if from_festival else owner).delete(f"team/{desk.id}")
    assert desk.visitor.get(f"{fest.pages}/desk").url.path == "/login"
    join(app, fest.post("team-invitations", email=desk.email, role="desk"))
    desk.get("festivals", 401)


def test_leaving_one_festival_keeps_the_other_and_ends_its_tokens(app, fest, owner):
    other, manager = owner.festival(), teammate(app, fest, "manager")
    other.request("PUT", f"team/{manager.id}", json={"role": "viewer"})
    only_here = manager.post("tokens", name="Shop", festival_id=fest.id)
    manager.visitor.get(fest.pages)
    fest.delete(f"team/{manager.id}")
    manager.visitor.get(fest.pages, 404)
    manager.fest.get("", 404)
    assert manager.visitor.get("/").url.path == other.pages
    assert [each["id"] for each in owner.all("tokens") if each["revoked_at"]] == [only_here["id"]]


def test_token_does_no_more_than_its_account_may_now(app, fest, owner):
    admin = teammate(app, fest, "admin")
    admin.fest.group()
    owner.patch(f"team/{admin.id}", role="member")
    admin.fest.get("", 404)
    fest.request("PUT", f"team/{admin.id}", json={"role": "viewer"})
    admin.fest.post("groups", 403, name="Gate", kind="section")
    assert len(admin.fest.all("groups")) == 1


def test_people_see_and_revoke_only_the_tokens_that_they_should(app, fest, owner):
    admin, manager = teammate(app, fest, "admin"), teammate(app, fest, "manager")
    owners, admins, managers = [each["id"] for each in owner.all("tokens")]
    assert [[each["id"] for each in who.all("tokens")] for who in (admin, manager)] == [[admins, managers], [managers]]
    admin.delete(f"tokens/{owners}", 404)
    manager.visitor.post(f"{fest.pages}/tokens/{admins}/revoke", expect=404)
    manager.post("tokens", 422, name="Elsewhere", festival_id=owner.festival().id)
    admin.delete(f"tokens/{managers}")
    manager.get("festivals", 401)


@pytest.mark.sqlite_only
def test_each_role_lands_where_its_work_is(app, fest):
    first = {"manager": "", "viewer": "", "desk": "/desk", "scanner": "/checkpoints", "section_lead": "/shifts"}
    for role, path in first.items():
        assert teammate(app, fest, role).visitor.get("/").url.path == fest.pages + path
    assert "You have no role in a festival yet" in teammate(app, fest, "member").visitor.get("/").words


def test_one_account_works_in_two_organisations(app, fest, owner, outsider):
    theirs = outsider.festival(name="Elsewhere")
    visitor = join(app, theirs.post("team-invitations", email=owner.email, role="scanner"))
    visitor.get(f"{fest.pages}/people")
    visitor.get(f"{theirs.pages}/people", 403)
    listed = visitor.get("/")
    assert ("Elsewhere" in listed.words, "Testival" in listed.words) == (True, False)
    visitor.get("/festivals/new", 403)
    [other_tab] = re.findall(r'href="([^"]+)"\s*>', listed.text.split('class="tabs"')[1].split("</nav>")[0])
    new = re.search(r'href="(/festivals/new[^"]*)"', visitor.get(other_tab).text)[1]
    visitor.get(theirs.pages)
    visitor.post(new, name="Second", start_date="2028-07-15", end_date="2028-07-16", timezone="UTC", start="empty")
    assert [each["name"] for each in owner.all("festivals")] == ["Testival", "Second"]
    owner.get(theirs.prefix, 404)  # A token stays in its organisation.
    visitor.get("/festivals", 404, organisation="999999")


def test_empty_pages_offer_a_next_step_only_to_those_who_may_take_it(app, fest, organiser):
    desk = teammate(app, fest, "desk").visitor
    for page, step in (("gear", "Add an item"), ("badges", "Import a list")):
        assert step in organiser.get(f"{fest.pages}/{page}").words
        assert step not in desk.get(f"{fest.pages}/{page}").words
    assert "Add a team" in organiser.get(f"{fest.pages}/team/invite").words
