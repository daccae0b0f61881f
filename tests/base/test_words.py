"""The inputs that are judged in words, as people write them."""

import pytest
from helpers import refused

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


def chances(name, text):
    found = [0.0] * len(QUANTITIES[name].levels)
    for term in read_cell(QUANTITIES[name], text):
        found[term.level] += term.weight
    return found


@pytest.mark.parametrize(
    ("name", "levels", "texts"),
    [
        ("status", [0], ["Severely depleted", "CRITICAL", "effondré"]),
        ("status", [1], ["over-fished", "Over exploited", "Depleted.", "cautious", "rebuilding"]),
        ("status", [1], ["overfished and subject to overfishing", "Sobreexplotado"]),
        ("status", [2], ["fully_exploited", "Maximally sustainably fished", "FullyFished"]),
        ("status", [2, 3], ["Sustainable", "OK"]),
        ("status", [2, 3, 4], ["not overfished", "Not overfished; overfishing is occurring"]),
        ("status", [0, 1], ["not healthy", "unhealthy", "critical..depleted"]),
        ("status", [1, 2], ["overfished to fully fished", "overfished:0.5 fully fished:0.5"]),
        ("status", [1, 2, 3], ["overfished..healthy", "depleted to sustainable"]),
        ("status", [3, 4], ["underfished"]),
        ("status", [], ["Undefined", "uncertain", "Not assessed", "data-deficient", "?"]),
        ("trend", [0], ["Declining", "down", "↓", "⬇\ufe0f", "halved"]),
        ("trend", [0, 1], ["stable to declining", "not increasing"]),
        ("trend", [1, 2], ["no decline"]),
        ("effort_trend", [1], ["No change", "flat", "→"]),
        ("effort_trend", [2], ["doubled", "rising", "en hausse"]),
        ("resilience", [0], ["Very low"]),
    ],
)
def test_what_people_write_is_spread_evenly_over_its_levels(name, levels, texts):
    count = len(QUANTITIES[name].levels)
    expected = [1 / len(levels) if level in levels else 0 for level in range(count)]
    for text in texts:
        assert chances(name, text) == pytest.approx(expected), text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("overfished?", [0.2, 0.6, 0.2, 0, 0]),
        ("Probably fine", [0, 0, 0.2, 0.6, 0.2]),
        ("possibly collapsed?", [0.8, 0.2, 0, 0, 0]),
        ("likely not overfished", [0, 0.2, 0.8 / 3, 0.8 / 3, 0.8 / 3]),
    ],
)
def test_doubt_gives_some_chance_to_the_next_levels(text, expected):
    assert chances("status", text) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["status", "trend", "effort_trend", "resilience"])
@pytest.mark.parametrize("negation", ["not ", "no ", "non-", "un", "unlikely ", "probably not "])
def test_a_negation_is_never_read_as_the_word_or_hinted_to_be(name, negation):
    for level, word in enumerate(QUANTITIES[name].levels):
        try:
            found, said = chances(name, negation + word)[level], ""
        except InputError as error:
            found, said = 0, str(error)
        assert found <= 0.2
        assert repr(word) not in said


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        *((text, (0.8, 0.8)) for text in ("-20%", "\u221220 %", "down 20%", "20% decline", "0.8")),
        *((text, (1.1, 1.1)) for text in ("+10%", "up by 10%")),
        ("0%", (1, 1)),
        ("-30%..+10%", (0.7, 1.1)),
    ],
)
def test_a_signed_percentage_is_a_change(text, ends):
    assert read_cell(QUANTITIES["trend"], text) == (Term(1.0, None, *ends),)


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        *(("trend", v, "ambiguous_change") for v in ("20%", "10-20%", -0.2, "-0.2", "+0.1", 0)),
        *(("status", v, "status_of_fishing") for v in ("overfishing", "No overfishing")),
        ("trend", "-100%", "not_allowed"),
        ("effort_trend", "improving", "not_allowed"),
        ("status", "healthy to overfished", "not_allowed"),
        ("growth", "probably low", "not_allowed"),
    ],
)
def test_what_could_mean_two_things_is_refused(name, value, code):
    with refused(code):
        read_cell(QUANTITIES[name], value)
