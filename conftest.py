import gc

import pytest


def pytest_addoption(parser):
    parser.addoption("--repin", action="store_true", help="record the manual's unshown figures")


def pytest_collection_modifyitems(items):
    """A test that has asked for more time starts first, so that no run ends by waiting for it."""
    items.sort(key=lambda item: item.get_closest_marker("timeout") is None)


def pytest_collection_finish():
    """The libraries and tests that are now loaded stay, so the collector need not search them."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _doctests_write_to_a_scratch_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
