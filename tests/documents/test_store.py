"""The document store: what it takes, how it serves, and when a file goes."""

import io
import os
import zipfile

import pytest
from PIL import Image

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.files import storage
from portal.core.problems import Problem
from portal.documents import documents, uploads
from portal.documents.kinds import Family
from portal.documents.models import Document
from portal.festivals.models import Festival
from portal.operations.backups.making import _lasting_files
from portal.participants.models import Participant
from tests.support.cast import SAMPLES
from tests.support.documents import PDF, zipped


def picture(kind):
    file = io.BytesIO()
    Image.new("RGB", (2, 2)).save(file, kind)
    return file.getvalue()


def keep(app, fest, person=None, name="licence.pdf", **options):
    """Returns the id and the path of a new document."""
    with app.app_context(), work.unit_of_work():
        festival, whose = db.session.get(Festival, fest.id), person and db.session.get(Participant, person["id"])
        document = documents.add(festival, uploads.check(io.BytesIO(PDF), name), whose, **options)
        return document.id, documents.path_of(document)


TAKEN = [
    (PDF, "C:\\Users\\ada\\Führerschein.PDF", "Führerschein.PDF"),
    (PDF, "../../page.html", "page.html.pdf"),
    (b"\xef\xbb\xbf\n" + PDF, None, "document.pdf"),
    (picture("JPEG"), "scan\u202efdp.exe", "scanfdp.exe.jpg"),
    (picture("PNG"), "x" * 300, "x" * 195 + ".png"),
    (picture("WEBP"), "a", "a.webp"),
    ((SAMPLES / "red.heic").read_bytes(), "a", "a.heic"),
    ((SAMPLES / "suppliers.xlsx").read_bytes(), "a", "a.xlsx"),
    ((SAMPLES / "crew.ods").read_bytes(), "a", "a.ods"),
    ((SAMPLES / "crew.xls").read_bytes(), "a", "a.xls"),
    (zipped("[Content_Types].xml", "word/document.xml"), "a", "a.docx"),
]
REFUSED = [
    (b"", "is empty"),
    (b"<html><script>alert(1)</script>", "is not a PDF, a picture or an office file"),
    (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "is not a PDF, a picture or an office file"),
    (zipped("setup.exe"), "is not a PDF, a picture or an office file"),
    (PDF[:30], "is damaged"),
    (zipped("[Content_Types].xml", "word/document.xml")[:-30], "is damaged"),
    (zipped("[Content_Types].xml", "word/vbaProject.bin"), "holds macros"),
]


@pytest.mark.sqlite_only
def test_document_is_known_by_its_content_and_named_after_it(app):
    with app.app_context():
        names = [uploads.check(io.BytesIO(content), given).name for content, given, _name in TAKEN]
    assert names == [name for _content, _given, name in TAKEN]


@pytest.mark.sqlite_only
def test_refusal_names_the_file_and_the_cause(app):
    for content, cause in [*REFUSED, (PDF + bytes(uploads.MAX_BYTES), "is larger than 25 MB")]:
        with app.app_context(), pytest.raises(Problem, match=f"a.pdf {cause}"):
            uploads.check(io.BytesIO(content), "a.pdf")
    with app.app_context(), pytest.raises(Problem, match=r"is not a PDF\."):
        uploads.check(io.BytesIO(picture("PNG")), "a.pdf", families=[Family.PDF])


@pytest.mark.sqlite_only
def test_document_is_a_download_and_in_backups(app, fest):
    id_, path = keep(app, fest)
    with app.test_request_context(), documents.send(db.session.get(Document, id_)) as answer:
        assert answer.headers["Content-Disposition"] == "attachment; filename=licence.pdf"
        assert "sandbox" in answer.headers["Content-Security-Policy"]
        assert path in _lasting_files().values()


def test_documents_of_one_link_have_a_limit_that_erasing_frees(app, fest, monkeypatch):
    monkeypatch.setattr(documents, "MAX_BYTES_OF_A_LINK", len(PDF))
    id_, _path = keep(app, fest, link="a")
    keep(app, fest, link="b")
    with pytest.raises(Problem, match="250 MB"):
        keep(app, fest, link="a")
    with app.app_context(), work.unit_of_work():
        documents.erase([id_])
    assert keep(app, fest, link="a")[1].exists()


def test_document_follows_a_merge_and_is_exported_and_erased_with_its_person(app, fest, organiser):
    ada, twin, bo = fest.person(), fest.person(), fest.person("Bo")
    (_id, hers), (_id, his) = keep(app, fest, twin), keep(app, fest, bo)
    fest.post(f"participants/{ada['id']}/merge", duplicate_id=twin["id"])
    exported = zipfile.ZipFile(io.BytesIO(fest.get(f"participants/{ada['id']}/data.zip").content))
    assert [exported.read(name) for name in exported.namelist() if name.endswith("licence.pdf")] == [PDF]
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    assert (hers.exists(), his.exists()) == (False, True)
    with pytest.raises(Problem, match="has been erased"):
        keep(app, fest, ada)


def test_erasing_everyone_takes_applicants_documents_and_leaves_the_site_map(app, fest):
    (_id, applicants), (_id, site_map) = keep(app, fest, is_personal=True), keep(app, fest)
    fest.finish(fest.post("erase", confirm="Testival"))
    assert (applicants.exists(), site_map.exists()) == (False, True)


@pytest.mark.sqlite_only
def test_file_that_no_record_took_goes_after_a_day(app, fest):
    _id, kept = keep(app, fest)
    with app.app_context():
        upload = uploads.check(io.BytesIO(PDF), "a.pdf")
        rolled_back = documents.path_of(documents.add(db.session.get(Festival, fest.id), upload))
        work.rollback()
        paths = [kept, rolled_back, storage.path_of(upload.file)]
        for path in paths:
            os.utime(path, (0, clock.now().timestamp() - 90_000))
        documents.remove_unclaimed()
    assert [path.exists() for path in paths] == [True, False, False]
