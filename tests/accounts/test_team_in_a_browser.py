import secrets

from tests.support.browser import faults_of
from tests.support.cast import PASSWORD


def test_section_lead_is_invited_joins_and_hands_out_on_a_phone(phone, live):
    bar, email, faults = live.group(), f"lead-{secrets.token_hex(5)}@example.org", {}
    ada = live.person(group_ids=[bar["id"]])
    live.post("allocations", group_id=bar["id"], entitlement_item_id=live.pass_for(live.zone())["id"], quantity=2)
    phone.goto(f"{live.pages}/team/invite")
    phone.get_by_label("Email").fill(email)
    phone.get_by_label("Team lead").check()
    phone.get_by_label("Bar", exact=True).check()
    phone.get_by_role("button", name="Invite").click()
    link = phone.get_by_label("The invitation's link").input_value()
    phone.goto("/team")
    faults["team"] = faults_of(phone)
    phone.goto(link)
    faults["join"] = faults_of(phone)
    phone.get_by_label("Choose a password").fill(PASSWORD)
    phone.get_by_role("button", name="Join the team").click()
    phone.wait_for_url("**/shifts")
    phone.goto(f"{live.pages}/shares/{bar['id']}")
    faults["shares"] = faults_of(phone)
    phone.get_by_label("Crew pass").check()
    phone.get_by_role("button", name="Save").click()
    phone.get_by_text("1 of 2 left").wait_for()
    assert (len(live.held(ada)), {name: found for name, found in faults.items() if found}) == (1, {})
