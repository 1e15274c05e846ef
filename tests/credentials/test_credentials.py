import re


def test_everyone_gets_a_qr_code_of_their_own(fest):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    assert re.fullmatch("[BCDFGHJKLNPRSTVX]{32}", ada["code"])
    assert ada["code"] != bo["code"]
    assert [each["credential_type"] for each in ada["credentials"]] == ["qr"]


def test_replacing_a_code_changes_no_rights(fest):
    lunch, ada = fest.item(), fest.person()
    fest.give(ada, lunch, quantity=2)
    catering = fest.dispenser(lunch)
    fest.scan(catering, ada)
    new = fest.post(f"credentials/{ada['credentials'][0]['id']}/replace", reason="lost")
    assert fest.scan(catering, ada)["reason"] == "credential_lost"
    assert fest.scan(catering, new["identifier"])["items"][0]["remaining"] == 0


def test_code_of_someone_else_is_not_attached(fest, organiser):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    page = organiser.post(f"{fest.pages}/people/{bo['id']}/credentials", identifier=ada["code"].lower())
    assert "Not attached. This code already belongs to Ada Quill." in page.words


def test_credential_expires_at_the_festivals_time(fest, organiser, at):
    ada, scanner = fest.person(), fest.post("checkpoints", name="Patrol", checkpoint_type="scanner")
    url = f"{fest.pages}/credentials/{ada['credentials'][0]['id']}/edit"
    organiser.post(url, expect=422, expires_at="soon")
    organiser.post(url, expires_at="2027-07-16T13:00")
    assert 'value="2027-07-16T13:00"' in organiser.get(url).text
    assert fest.scan(scanner, ada)["colour"] == "blue"
    at("Fri 13:00")
    assert fest.scan(scanner, ada)["reason"] == "credential_expired"
    assert "Make a new QR code" in organiser.get(f"{fest.pages}/people/{ada['id']}").words
