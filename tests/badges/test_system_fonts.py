import shutil

import pytest

from portal.badges import fonts


@pytest.mark.skipif(not shutil.which("fc-list"), reason="It needs fontconfig.")
def test_systems_noto_cjk_is_preferred_where_there_is_one(tmp_path, monkeypatch):
    packaged, folder = fonts._packaged_cjk(), tmp_path / "fonts"
    folder.mkdir()
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{folder}</dir><cachedir>{tmp_path}</cachedir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    assert fonts.file_of.__wrapped__("noto-sans-cjk", True) == packaged
    for cached in tmp_path.glob("*cache*"):
        cached.unlink()
    shutil.copy(packaged, folder / "own.otf")
    assert fonts.file_of.__wrapped__("noto-sans-cjk", True) == folder / "own.otf"
