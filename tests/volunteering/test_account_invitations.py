from sqlalchemy import event

from portal.core.db.database import db


def test_inviting_many_takes_no_more_statements_than_inviting_a_few(app, fest):
    fest.import_list("Name,Email\n" + "".join(f"Person {n},p{n}@example.org\n" for n in range(150)))
    ids, statements = [each["id"] for each in fest.all("participants")], []

    def note(connection, cursor, statement, *rest):
        statements.append(statement)

    with app.app_context():
        engine = db.engine
    event.listen(engine, "before_cursor_execute", note)
    try:
        invited = fest.post("account-invitations", participant_ids=ids)["data"]
    finally:
        event.remove(engine, "before_cursor_execute", note)
    assert len({each["url"] for each in invited}) == len(fest.all("mails")) == 150
    assert len(statements) < 30


def test_cancelled_person_is_not_invited(fest):
    ada = fest.person(email="ada@example.org")
    fest.post(f"participants/{ada['id']}/cancel")
    assert fest.post("account-invitations", participant_ids=[ada["id"]])["data"] == []
