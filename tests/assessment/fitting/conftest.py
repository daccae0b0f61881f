import pytest

from fishtargets.assessment.fitting import posterior


@pytest.fixture
def few_draws(monkeypatch):
    """For tests of the best fit or of the files, which do not rest on the draws' precision."""
    monkeypatch.setattr(posterior, "DRAWS", 1000)
    monkeypatch.setattr(posterior, "_DRAWS_A_PEEL", 100)
