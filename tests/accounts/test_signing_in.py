import pytest

from tests.support.cast import PASSWORD
from tests.support.pages import Visitor

pytestmark = pytest.mark.sqlite_only


def test_wrong_password_and_unknown_address_get_the_same_answer(app, owner):
    pages = [
        Visitor(app).post("/login", expect=422, email=email, password="wrong")
        for email in (owner.email, "no@example.org")
    ]
    assert pages[0].words == pages[1].words
    assert "is wrong" in pages[0].words


def test_guessing_is_throttled(app, owner):
    visitor = Visitor(app)
    for _ in range(10):
        visitor.post("/login", expect=422, email=owner.email, password="wrong")
    assert "Too many attempts" in visitor.post("/login", expect=429, email=owner.email, password=PASSWORD).words


@pytest.mark.parametrize(
    ("wanted", "landed"),
    [("/festivals/new", "/festivals/new"), ("//example.org", "/festivals"), ("/\\example.org", "/festivals")],
)
def test_sign_in_leads_back_only_within_the_site(app, owner, wanted, landed):
    page = Visitor(app).post(f"/login?next={wanted}", email=owner.email.upper(), password=PASSWORD)
    assert (page.url.host, page.url.path) == ("localhost", landed)


def test_signing_out_ends_it(organiser):
    organiser.post("/logout")
    assert organiser.get("/festivals").url.path == "/login"


def test_form_without_its_csrf_token_changes_nothing(fest, organiser):
    assert organiser.client.post(f"{fest.pages}/people/new", data={"name": "Ada"}).status_code == 400
    assert fest.all("participants") == []


def test_policy_allows_no_inline_script_and_no_other_host(organiser):
    policy = organiser.get("/festivals").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'self'; script-src 'self' 'wasm-unsafe-eval';")
    assert "unsafe-inline" not in policy
