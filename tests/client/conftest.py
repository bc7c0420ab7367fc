"""The client under test runs the program under test."""

import pytest

from support import FANO


@pytest.fixture(autouse=True, scope="session")
def program():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FANO_PROGRAM", str(FANO))
        yield
