"""The inputs that are judged in words, as people write them."""

import pytest

from fishtargets.base.cells import Term, describe, read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError
from fishtargets.base.vocabulary import JUDGED_EDGES


@pytest.mark.parametrize("name", JUDGED_EDGES)
def test_each_word_is_a_level_and_reads_back(name):
    quantity = QUANTITIES[name]
    assert len(quantity.levels) == len(JUDGED_EDGES[name]) + 1
    for level, word in enumerate(quantity.levels):
        cell = read_cell(quantity, word.title())
        assert cell == (Term(1.0, level),)
        assert read_cell(quantity, describe(quantity, cell)) == cell


@pytest.mark.parametrize(
    ("name", "value", "number"),
    [("fishery_pressure", 2, 2), ("trend", "1", 1), ("resilience", 0.2, 0.2), ("spr", "18%", 0.18)],
)
def test_a_number_is_never_a_level(name, value, number):
    assert read_cell(QUANTITIES[name], value) == (Term(1.0, None, number, number),)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("status", value) for value in (2, 0.4, "0.4", "40%", "0.2..0.4")),
        *(("resilience", value) for value in (0.1, "0.1..0.5", 2)),
        *(("spr", value) for value in (0, 18, "low")),
    ],
)
def test_a_number_out_of_range_is_refused(name, value):
    with pytest.raises(InputError):
        read_cell(QUANTITIES[name], value)
