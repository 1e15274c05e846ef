"""Stagedoor works when installed away from the checkout. Its dependencies are borrowed from this environment."""

import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from tests.support.pdfs import codes_in, pictures
from tests.support.server import Server

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def repository_of_the_work_tree(folder):
    """What a clone would hold, uncommitted changes included."""
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "All", cwd=folder)
    return folder


def test_wheel_built_from_a_git_url_serves_imports_and_prints(tmp_path):
    source = repository_of_the_work_tree(tmp_path / "source")
    venv.create(tmp_path / "env", symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env/bin/python"]
    run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, f"git+{source.as_uri()}")
    run(*pip, "install", "--no-deps", *tmp_path.glob("*.whl"))
    shutil.rmtree(source)
    [packages] = (tmp_path / "env").glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    assert run(tmp_path / "env/bin/python", "-c", "import portal; print(portal.__file__)", cwd=tmp_path).startswith(
        str(packages)
    )

    with Server(tmp_path, command=tmp_path / "env/bin/stagedoor").start() as server:
        fest = server.new_owner().running_festival()
        for path in (
            "/login",
            "/static/vendor/htmx.min.js",
            "/static/vendor/zxing/zxing_reader.wasm",
            "/static/js/scanning/page.js",
        ):
            fest.get(path)
        fest.import_list("only-names.txt")
        pdf = fest.get(fest.finish(fest.post("badges"))["result"]["download_url"]).content
        assert codes_in(pictures(pdf)[0]) == [fest.named("Ada Quill")["code"]]


def test_building_a_wheel_in_a_clone_leaves_the_tests_files_there_and_out_of_the_wheel(tmp_path):
    source = repository_of_the_work_tree(tmp_path / "source")
    shutil.copytree(ROOT / "static/vendor", source / "static/vendor")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
    assert (source / "static/vendor/axe.min.js").is_file()
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "portal/static/vendor/htmx.min.js" in wheel.namelist()
        assert "portal/static/vendor/axe.min.js" not in wheel.namelist()
