import itertools
import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyagrum
import pytest
from helpers import long, shared_data
from pgmpy.inference import VariableElimination
from pgmpy.readwrite import XDSLReader

import fishtargets
from fishtargets.base.vocabulary import CELL_INPUTS
from fishtargets.surrogates.exchange import Described
from fishtargets.tables.bundles import open_bundle

FORMAT_2 = Path(__file__).parents[1] / "fixtures" / "format-2" / "saved.bundle"
REALISTIC_BUNDLES = pytest.mark.parametrize("bundle", ["realistic", FORMAT_2], ids=["3", "2"])
QUESTIONS = [
    {},
    {"growth": "low", "catchability": "above_average"},
    {"revenue_share": "high", "capacity": "below_average"},
    {"price": "high", "stock_count": "n_6_to_8", "cost": "average"},
]


def ours(question, model):
    inputs = {k: 7 if k == "stock_count" else v for k, v in question.items()}
    return fishtargets.lookup(**inputs, model=model)


def read_dne(path):
    """Each node's bracketed fields, as lists of words."""
    text = re.sub(r'"(?:[^"\\]|\\.)*"|//[^\n]*', "", path.read_text("latin-1"), flags=re.S)
    pieces = re.split(r"^node (\w+) \{", text, flags=re.M)[1:]
    return {
        name: {
            key: re.findall(r"[\w.+-]+", value)
            for key, value in re.findall(r"^\t(\w+) =\s*(\([^;]*);", body, re.M)
        }
        for name, body in zip(pieces[::2], pieces[1::2], strict=True)
    }


def belief(nodes, target, findings):
    """By summing the product of all the tables."""
    axis, operands = {name: index for index, name in enumerate(nodes)}, []
    for name, node in nodes.items():
        family = [*node["parents"], name]
        table = np.array(node["probs"], dtype=float).reshape(
            [len(nodes[n]["states"]) for n in family]
        )
        if name in findings:
            table = table * (np.array(node["states"]) == findings[name])
        operands += [table, [axis[n] for n in family]]
    total = np.einsum(*operands, [axis[target]], optimize=("greedy", 2**30))
    return total / total.sum()


def test_the_dne_reader_reproduces_neticas_stored_beliefs():
    nodes = read_dne(shared_data("networks/Native_Fish_V1.dne"))
    assert len(nodes) == 7
    for name, node in nodes.items():
        assert belief(nodes, name, {}) == pytest.approx(list(map(float, node["belief"])), abs=1e-6)


@pytest.mark.parametrize("model", ["fox", *long("schaefer")])
def test_the_dne_export_gives_our_answers_in_full(tmp_path, model):
    fishtargets.export(to="dne", out=tmp_path / "net.dne", model=model)
    nodes = read_dne(tmp_path / "net.dne")
    assert all(
        re.fullmatch(r"[a-z]\w{0,29}", word) for n in nodes for word in (n, *nodes[n]["states"])
    )
    for question in QUESTIONS:
        found, answer = belief(nodes, "ratio", question), ours(question, model)
        assert found == pytest.approx(answer.probabilities, abs=1e-12)
        assert found @ np.array(nodes["ratio"]["levels"], dtype=float) == pytest.approx(
            answer.ratio_mean
        )


def posteriors_from(form, path, bundle):
    """A function of a node and the findings, by another program's reading of the export."""
    if form == "pgmpy":
        model = fishtargets.pgmpy_network(bundle=bundle)
        assert model.check_model()
    else:
        fishtargets.export(to=form, out=path, bundle=bundle)
    if form == "dne":
        return partial(belief, read_dne(path))
    if form == "bif":
        network = pyagrum.loadBN(str(path))
        return lambda node, evs: pyagrum.getPosterior(network, evs=evs, target=node).tolist()
    engine = VariableElimination(model if form == "pgmpy" else XDSLReader(str(path)).get_model())
    return lambda node, findings: (
        engine.query([node], findings, elimination_order="MinWeight", show_progress=False).values
    )


@pytest.mark.parametrize("form", ["dne", "bif", "xdsl", "pgmpy"])
@REALISTIC_BUNDLES
@pytest.mark.long
def test_the_realistic_network_is_exported_whole(tmp_path, form, bundle):
    posterior = posteriors_from(form, tmp_path / f"net.{form}", bundle)
    described = Described(open_bundle(bundle).surrogate("fox"))
    questions = [{"growth": "low", "relative_pressure": "harder"}]
    if bundle == "realistic":
        judged = {"status": "fully_fished", "trend": "falling", "effort_trend": "risen"}
        questions += [judged | {"max_age": "age_18_to_30_years", "resilience": "low"}]
    for question in questions:
        inputs = {name: 20 if name == "max_age" else state for name, state in question.items()}
        answer = fishtargets.lookup(**inputs, bundle=bundle)
        found = {node: posterior(node, question) for node in described.structure.outcomes}
        assert found["depletion"] == pytest.approx(answer.depletion_probabilities, abs=1e-6)
        for node, chances in found.items():
            mean = np.dot(chances, described.values[node])
            assert mean == pytest.approx(getattr(answer, f"{node}_mean"), abs=1e-5)


@REALISTIC_BUNDLES
@pytest.mark.long
def test_every_node_has_names_that_netica_takes_and_room_for_its_bars(tmp_path, bundle):
    fishtargets.export(to="dne", out=tmp_path / "net.dne", bundle=bundle)
    nodes, text = read_dne(tmp_path / "net.dne"), (tmp_path / "net.dne").read_text()
    structure = open_bundle(bundle).structure
    assert "bnet fishtargets_fox_realistic " in text
    assert {name: len(set(node["states"])) for name, node in nodes.items()} == structure.states
    for name, node in nodes.items():
        assert all(re.fullmatch(r"[a-z]\w{0,29}", word) for word in (name, *node["states"]))
    for name, hidden in structure.hidden.items():
        values = np.array(nodes[name]["levels"], dtype=float)
        assert np.searchsorted(hidden.edges, values).tolist() == list(range(values.size))
    centres = np.array(re.findall(r"center = \((\d+), (\d+)\)", text), dtype=int)
    sizes = np.array([(230, 14 * len(node["states"]) + 40) for node in nodes.values()])
    for a, b in itertools.combinations(range(len(nodes)), 2):
        assert (abs(centres[a] - centres[b]) >= (sizes[a] + sizes[b]) / 2).any()


def assert_pyagrum_agrees(network, model):
    engine = pyagrum.LazyPropagation(network)
    for question in QUESTIONS:
        engine.setEvidence(question)
        expected = ours(question, model).probabilities
        assert engine.posterior("ratio").tolist() == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("model", ["fox", "schaefer"])
@pytest.mark.long
def test_pyagrum_loads_the_bif_and_agrees(tmp_path, model):
    fishtargets.export(to="bif", out=tmp_path / "net.bif", model=model)
    assert_pyagrum_agrees(pyagrum.loadBN(str(tmp_path / "net.bif")), model)


@pytest.mark.parametrize("model", ["fox", *long("schaefer")])
def test_the_xdsl_is_in_genies_order(tmp_path, model):
    path = tmp_path / "net.xdsl"
    fishtargets.export(to="xdsl", out=path, model=model)
    engine = VariableElimination(XDSLReader(str(path)).get_model())
    for question in QUESTIONS:
        found = engine.query(["ratio"], question, show_progress=False).values
        assert found == pytest.approx(ours(question, model).probabilities, abs=1e-12)

    network = pyagrum.loadBN(str(path))
    # pyAgrum 2.0 to 3.3 varies the first parent fastest, so it needs the parents listed backwards.
    if network.cpt("ratio").names[1] == "growth":
        text = re.sub(
            r"(?<=<parents>)[^<]*", lambda m: " ".join(m[0].split()[::-1]), path.read_text()
        )
        path.write_text(text)
        network = pyagrum.loadBN(str(path))
    assert_pyagrum_agrees(network, model)


def test_genie_itself_varies_the_last_parent_fastest():
    # Each of these parents makes the habitat no worse, which holds under one reading only.
    text = shared_data("networks/Habitat_Suitability.xdsl").read_text("latin-1")
    row = re.search(r'"Habitat_Suitability">.*?<probabilities>([^<]*)', text, re.S)
    good = np.array(row[1].split(), dtype=float)[1::2]

    def falls(order):
        table = good.reshape((2, 2, 3, 2), order=order)
        return sum(int((np.diff(table, axis=axis) < -0.03).sum()) for axis in range(4))

    assert falls("C") == 0 < falls("F")


def test_the_flat_table_holds_every_lookup_and_can_be_averaged(tmp_path):
    fishtargets.export(to="csv", out=tmp_path / "table.csv")
    table = pd.read_csv(tmp_path / "table.csv")
    assert len(table.drop_duplicates(list(CELL_INPUTS))) == len(table) == 2500
    for row in table.sample(30, random_state=1).to_dict("records"):
        answer = fishtargets.lookup(**{name: row.pop(name) for name in CELL_INPUTS}).to_dict()
        del row["probability"], row["model"]
        assert row == pytest.approx({name: answer[name] for name in row}, rel=1e-9, abs=1e-12)
    slow = table.query("growth == 'low'")
    assert np.average(slow.ratio_mean, weights=slow.probability) == pytest.approx(
        fishtargets.lookup(growth=1).ratio_mean
    )
