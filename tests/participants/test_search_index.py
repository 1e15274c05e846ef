from random import Random

import pytest
from sqlalchemy import text

from portal.core.db import work
from portal.core.db.database import db
from portal.participants import search_index, spellings

LETTERS = 'abn%_"*\\-@.('


def found(fest, words):
    return sorted(each["name"] for each in fest.all("participants", q=words))


@pytest.mark.parametrize("most", [3, 1000])
def test_the_index_finds_just_what_reading_the_list_would(app, owner, fest, monkeypatch, most):
    monkeypatch.setattr(search_index, "MOST_CANDIDATES", most)
    chance = Random(1)
    names = {"a" + "".join(chance.choices(LETTERS, k=8)) for _ in range(20)}
    for name in names:
        fest.person(name)
    owner.festival().person(min(names))
    with app.app_context():
        for name in sorted(names) * 5:
            words = [name[(at := chance.randrange(7)) : at + chance.randint(1, 5)] for _ in range(chance.randint(1, 2))]
            people = db.session.scalars(search_index.people_with(fest.id, " ".join(words)))
            meant = spellings.words_sought(" ".join(words))
            texts = {name: spellings.search_columns({"name": name})["search_text"] for name in names}
            read = [n for n in names if all(any(piece in texts[n] for piece in word) for word in meant)]
            assert sorted(each.name for each in people) == sorted(read)
            assert name in read


def test_it_follows_edits_imports_and_deletions(fest):
    ada = fest.person("Ada Quill")
    fest.patch(f"participants/{ada['id']}", name="Ada Sørlie")
    assert (found(fest, "quill"), found(fest, "sorl")) == ([], ["Ada Sørlie"])
    fest.import_list("Name,Email\nAda Sørlie,ada@harbour.example\nBo Harbour,\n")
    assert found(fest, "arbou") == ["Ada Sørlie", "Bo Harbour"]
    fest.delete(f"participants/{ada['id']}")
    assert found(fest, "arbou") == ["Bo Harbour"]


@pytest.mark.sqlite_only
def test_a_purge_leaves_no_letters_of_a_former_name(app, fest):
    def stored():
        return b"".join(db.session.scalars(text(f"SELECT block FROM {search_index.NAME}_data")))

    # Other tests leave parts of the index about to be merged, which would drop the name before the purge does.
    with app.app_context(), work.unit_of_work():
        search_index.purge()
    person = fest.person("~zq")
    fest.patch(f"participants/{person['id']}", name="Nobody")
    with app.app_context(), work.unit_of_work():
        assert b"~zq" in stored()
        search_index.purge()
        assert b"~zq" not in stored()
        assert db.session.scalars(search_index.people_with(fest.id, "nobody")).one().id == person["id"]
