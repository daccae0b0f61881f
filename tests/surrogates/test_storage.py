import io
import json
import zipfile

import numpy as np
import pytest

from fishtargets import InputError
from fishtargets.surrogates.storage import from_bytes, to_bytes


def rewritten(content, name, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for member in old.namelist():
            data = change(old.read(member)) if member == name else old.read(member)
            if data is not None:
                new.writestr(member, data, zipfile.ZIP_DEFLATED if len(data) > 1e7 else 0)
    return buffer.getvalue()


def array(change):
    def apply(data):
        buffer = io.BytesIO()
        np.save(buffer, change(np.load(io.BytesIO(data))), allow_pickle=True)
        return buffer.getvalue()

    return apply


def manifest(**changes):
    return lambda data: json.dumps({**json.loads(data), **changes}).encode()


def only_problem(content):
    with pytest.raises(InputError) as caught:
        from_bytes(content, "b.bundle")
    [fault] = caught.value.problems
    assert fault.facts["file"] == "b.bundle"
    assert fault.startswith("b.bundle")
    assert fault.facts.get("reason", "") in fault
    return fault


def test_a_bundle_survives_a_round_trip(small_bundle):
    content = small_bundle.read_bytes()
    assert to_bytes(from_bytes(content, "b")) == content


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("manifest.json", manifest(edges={}), "'growth' is missing"),
        ("manifest.json", manifest(models={}), "no model"),
        ("manifest.json", lambda _: b"[", "line 1 column 2"),
        ("fox/tables/ratio.npy", lambda _: None, "ratio.npy is missing"),
        ("fox/tables/ratio.npy", array(lambda table: table * 2), "does not hold probabilities"),
        ("fox/tables/ratio.npy", array(lambda table: table * np.nan), "non-finite"),
        ("fox/tables/ratio.npy", array(lambda table: table[1:]), "wrong shape"),
        ("fox/tables/cost.npy", array(lambda table: table.astype(object)), "wrong shape or type"),
        ("histograms.npy", lambda _: bytes(70_000_000), "unpacks to more than"),
    ],
)
def test_damage_is_named(small_bundle, name, change, reason):
    fault = only_problem(rewritten(small_bundle.read_bytes(), name, change))
    assert fault.code == "damaged"
    assert reason in fault.facts["reason"]


def test_a_newer_bundle_is_refused(small_bundle):
    change = manifest(format_version=99)
    fault = only_problem(rewritten(small_bundle.read_bytes(), "manifest.json", change))
    assert (fault.code, fault.facts["version"]) == ("newer_format", 99)


def test_a_flipped_bit_is_refused_or_harmless(small_bundle):
    content, random = small_bundle.read_bytes(), np.random.default_rng(1)
    refused = 0
    for position in [*random.integers(0, len(content), 25), *-random.integers(1, 1500, 25)]:
        spoilt = bytearray(content)
        spoilt[position] ^= 1 << int(random.integers(8))
        try:
            assert to_bytes(from_bytes(bytes(spoilt), "b")) == content
        except InputError:
            refused += 1
    assert refused >= 25


@pytest.mark.parametrize(
    ("content", "code", "reason"),
    [
        (b"", "wrong_format", "empty"),
        (b"PAR1....", "wrong_format", "Parquet"),
        (b"stock\n", "wrong_format", "zip"),
        (b"PK\3\4", "damaged", "cut short"),
    ],
)
def test_other_files_are_named(content, code, reason):
    fault = only_problem(content)
    assert fault.code == code
    assert reason in fault.facts["reason"]
