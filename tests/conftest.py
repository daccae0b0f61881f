import json
import os
import shutil

import pytest
from click.testing import CliRunner
from helpers import missing
from hypothesis import settings

import fishtargets
from fishtargets.cli import cli
from fishtargets.tables.bundles import open_bundle

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shipped():
    return open_bundle(None)


@pytest.fixture(scope="session")
def batch(tmp_path_factory):
    path = tmp_path_factory.mktemp("batch") / "fox.parquet"
    fishtargets.simulate(fisheries=3000, seed=11, out=path)
    return path


@pytest.fixture(scope="session")
def small_bundle(batch):
    path = batch.with_name("small.bundle")
    fishtargets.train(batch, out=path)
    return path


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command in an empty folder. Any exception other than an exit fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*words, code=0, stdin=None):
        result = CliRunner().invoke(cli, list(map(str, words)), input=stdin, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run


@pytest.fixture
def run_json(run):
    return lambda *words, **options: json.loads(run(*words, "--format", "json", **options).stdout)


@pytest.fixture
def write(tmp_path):
    def write(content, name="stocks.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    path = os.environ.get("CHROMIUM") or next(found, None)
    if path is None:
        missing("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
