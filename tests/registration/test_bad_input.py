import re

from tests.support.pages import Visitor
from tests.support.registration import add_form, respond, volunteer
from tests.support.shifts import add_shift, assign

OURS = ("portal.web.registration", "portal.web.volunteering")
NAMES = (
    "name email answers answers.diet answers.diet.x addresses ids status label options condition kept_photo asked "
    "reason return_shift_id identifier lat lng hours_worked sections.0.section_id participant_id group_id password "
    "questionnaire_id deadline opens_at"
)


def test_no_page_fails_on_nonsense(app, fest, organiser):
    form, ada, shift = add_form(fest, {"label": "Diet"}), volunteer(fest), add_shift(fest, "Sat 10:00")
    assign(fest, shift, ada)
    fest.post("self-check-in-policies", scope_type="festival", mode="public_with_code")
    known = {
        "festival_id": fest.id,
        "form_id": form["id"],
        "shift_id": shift["id"],
        "id": shift["id"],
        "slug": form["url"].rpartition("/")[2],
        "token": respond(fest, form, "Bo")["url"].rpartition("/")[2],
        "key": ada["page"].split("/")[2],
    }
    stranger, failed = Visitor(app), set()
    tokens = {visitor: visitor.csrf_token() for visitor in (organiser, stranger)}
    rules = [rule for rule in app.url_map.iter_rules() if app.view_functions[rule.endpoint].__module__.startswith(OURS)]
    for rule in rules:
        url = re.sub(r"<(?:int:)?(\w+)>", lambda part: str(known.get(part[1], "x")), rule.rule)
        visitor = organiser if "festival_id" in rule.arguments else stranger
        for method in sorted(rule.methods & {"GET", "POST"}):
            for value in ("", "\x00é<", "9" * 30) if method == "POST" else ("",):
                data = dict.fromkeys(NAMES.split(), value) | {"csrf_token": tokens[visitor]}
                if visitor.client.request(method, url, data=data, follow_redirects=False).status_code >= 500:
                    failed.add((method, rule.rule, value))
    assert (len(rules) > 50, failed) == (True, set())
