"""Where a field's value goes, and where it never does."""

import json

import pytest

from tests.support.badges import box, template
from tests.support.extra_fields import PATH, define, diet
from tests.support.offline import bundle
from tests.support.pages import Visitor
from tests.support.pdfs import printed, texts
from tests.support.team import teammate

THEIRS = {"Diet": "Vegan", "Medical": "Asthma", "Shoe": "Narrow"}


def sent_to(fest, checkpoint, person):
    return json.dumps([fest.scan(checkpoint, person), bundle(fest, checkpoint)])


def test_only_a_chosen_checkpoint_gets_a_field_and_only_within_the_privacy_level(fest):
    zone, ada = fest.zone(), fest.person(fields=THEIRS)
    fest.rule(fest.pass_for(zone))
    chosen, other = fest.gate(zone), fest.gate(zone, "Other")
    field, _medical = diet(fest, show_at_checkpoint_ids=[chosen["id"]]), define(fest, "Medical", private=True)
    assert fest.scan(chosen, ada)["participant"]["fields"] == {"Diet": "Vegan"}
    assert [sent_to(fest, chosen, ada).count(value) for value in THEIRS.values()] == [2, 0, 0]
    assert "Vegan" not in sent_to(fest, other, ada)

    before = bundle(fest, chosen)
    fest.patch(f"participants/{ada['id']}", fields={"Diet": "Meat"})
    assert "Meat" in json.dumps(bundle(fest, chosen, since=before))
    fest.patch("", settings={"pii_level": "none"})
    assert "Meat" not in sent_to(fest, chosen, ada)
    fest.patch("", settings={"pii_level": "full"})
    fest.patch(f"{PATH}/{field['id']}", private=True)
    assert "Meat" not in sent_to(fest, chosen, ada)


@pytest.mark.sqlite_only
def test_a_checkpoints_public_link_shows_no_field(app, fest):
    ada, scanner = (
        fest.person(fields=THEIRS),
        fest.post("checkpoints", name="Info", checkpoint_type="scanner", is_public=True),
    )
    diet(fest, show_at_checkpoint_ids=[scanner["id"]])
    answer = Visitor(app).post(scanner["public_url"], identifier=ada["code"], headers={"HX-Request": "true"})
    assert "A. Q" in answer.words
    assert "Vegan" not in answer.text


@pytest.mark.sqlite_only
def test_a_viewer_can_neither_filter_nor_split_by_a_private_field(app, fest, organiser):
    fest.person(fields=THEIRS), define(fest, "Medical", private=True), fest.rule(fest.item())
    viewer = teammate(app, fest, "viewer")
    assert viewer.client.get(f"{fest.prefix}/participants?field=Medical:Asthma").status_code in (403, 422)
    assert "Asthma" in organiser.get(f"{fest.pages}/reports/catering", split="field:Medical").text
    viewer.visitor.get(f"{fest.pages}/reports/catering", 422, split="field:Medical")
    assert "Medical" not in viewer.visitor.get(f"{fest.pages}/reports/catering").text


@pytest.mark.sqlite_only
def test_a_badge_follows_a_new_label_and_leaves_out_a_private_field(fest):
    fest.person(fields=THEIRS), define(fest, "Medical", private=True)
    template(fest, box("text", width=70, text="{field:Diet} · {field:Medical} · {field:Shoe}"))
    fest.patch(f"{PATH}/{diet(fest)['id']}", label="Meal")
    assert texts(printed(fest)[0])[0] == "Vegan · Narrow"
