import pytest

from tests.support.days import Grounds


@pytest.fixture
def grounds(fest):
    return Grounds(fest)
