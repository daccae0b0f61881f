import pytest

from fishtargets.studies.reef import agreed_limits


@pytest.fixture
def short_search(monkeypatch):
    """For tests that need the reef's limits to be good, and not the best to the last tonne."""
    for name, size in (("_SCAN", 2000), ("_ISLANDS", 3), ("_GENERATIONS_A_LIMIT", 12)):
        monkeypatch.setattr(agreed_limits, name, size)
