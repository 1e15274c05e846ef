import pytest

from tests.support.faults import small_disk
from tests.support.rush import Canteen
from tests.support.server import Server


@pytest.fixture(scope="session")
def _victim(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    with small_disk(folder / "data"), Server(folder) as server:
        yield server


@pytest.fixture
def victim(_victim):
    """A server for these tests alone, which each of them leaves in working order."""
    return _victim if _victim.process and _victim.process.poll() is None else _victim.start()


@pytest.fixture
def canteen(victim):
    return Canteen(victim)
