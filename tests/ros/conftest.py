import pytest

from harness import Client, Stack


@pytest.fixture
def client():
    with Client() as client:
        yield client


@pytest.fixture
def stack(tmp_path):
    with Stack(tmp_path) as stack:
        yield stack
