import itertools

import numpy as np
import pytest
from helpers import fresh
from pgmpy.inference import VariableElimination
from scipy import stats
from sklearn.metrics import mutual_info_score

from fishtargets.base.vocabulary import INPUTS
from fishtargets.networks import distribution
from fishtargets.networks.learning import BORROWED_STOCKS, fit_tables, to_pgmpy
from fishtargets.networks.sensitivity import influences
from fishtargets.networks.structure import REPORT
from fishtargets.surrogates.counts import Counts

STATES = REPORT.states


def evidence(**levels):
    return tuple(((levels[name], 1.0),) if name in levels else () for name in INPUTS)


@pytest.fixture(scope="module", params=["fox", "schaefer"])
def engines(request, shipped):
    surrogate = shipped.surrogate(request.param)
    model = to_pgmpy(surrogate.network.tables, {k: list(range(n)) for k, n in STATES.items()})
    assert model.check_model()
    engine = VariableElimination(model)
    return surrogate, lambda given, *nodes: engine.query(
        [*nodes, "ratio"], given, show_progress=False
    )


def test_every_subset_of_inputs_agrees_with_pgmpy(engines):
    surrogate, query = engines
    random = np.random.default_rng(1)
    for known in itertools.product([False, True], repeat=len(INPUTS)):
        given = {n: int(random.integers(STATES[n])) for n in itertools.compress(INPUTS, known)}
        ours, _, _ = surrogate.network.posterior(evidence(**given))
        assert np.abs(ours - query(given).values).max() < 1e-9


def test_weights_give_the_mixture_of_pgmpys_answers(engines):
    surrogate, query = engines
    growth, share = ((0, 0.3), (4, 0.7)), ((0, 0.5), (3, 0.5))
    ours, _, _ = surrogate.network.posterior((growth, (), (), (), share, (), ()))
    mixture = sum(
        a * b * query({"growth": g, "revenue_share": s}).values for g, a in growth for s, b in share
    )
    assert np.abs(ours - mixture).max() < 1e-9


def test_sensitivity_agrees_with_pgmpys_joint(engines):
    surrogate, query = engines
    given, scale = {"catchability": 4, "cost": 1}, surrogate.model.msy_depletion
    found = influences(surrogate.network, evidence(**given), scale)
    assert {item.input for item in found} == set(INPUTS) - set(given)
    for item in found:
        factor = query(given, item.input)
        pair = factor.values if factor.variables[0] == item.input else factor.values.T
        ratios = distribution.MIDDLES / scale
        variances = [np.cov(ratios, aweights=row, ddof=0) for row in (pair.sum(axis=0), *pair)]
        assert item.variance_reduction == pytest.approx(variances[0] - pair.sum(1) @ variances[1:])
        nats = mutual_info_score(None, None, contingency=np.rint(pair * 1e9).astype(np.int64))
        assert item.mutual_information == pytest.approx(nats / np.log(2), abs=1e-6)


@pytest.mark.parametrize("name", ["capacity", "revenue_share"])
def test_a_partial_question_matches_the_simulations(shipped, name):
    # Both act through other inputs, which independent roots would miss.
    solved = fresh(count=10_000)
    level = shipped.levels.of(name, solved.values(name))
    for index in range(STATES[name]):
        answer, _, _ = shipped.surrogate("fox").network.posterior(evidence(**{name: index}))
        simulated = solved.ratio[level == index].mean()
        assert distribution.mean(answer) * np.e == pytest.approx(simulated, abs=0.025)


def test_thin_cells_borrow_from_their_neighbours_and_full_ones_hardly_do(shipped):
    counts = Counts.of(fresh(count=1500), shipped.levels)
    table = fit_tables(counts.by_family(REPORT))["ratio"]
    large = shipped.surrogate("fox")
    truth = distribution.mean(large.network.tables["ratio"])
    empty = (counts.stocks == 0) & (large.fitting.stocks > 300)
    assert empty.sum() > 100
    error = np.abs(distribution.mean(table) - truth)[empty].mean()
    error_without_neighbours = np.abs(truth - truth.mean())[empty].mean()
    assert error < error_without_neighbours / 3
    assert not table[..., 0].any(), "a Fox stock is never lost"

    full = large.fitting.stocks > 1000
    seen = large.fitting.ratios[full] / large.fitting.stocks[full][:, None]
    assert np.abs(large.network.tables["ratio"][full] - seen).max() < BORROWED_STOCKS / 1000


def test_summaries_agree_with_scipys_histogram():
    rows = np.random.default_rng(2).dirichlet(np.full(distribution.STEPS, 0.3), 5)
    padded = np.pad(rows, ((0, 0), (1, 0)))
    below = distribution.chances_below(padded, 0.213)
    for row, many, chance in zip(padded, distribution.summary(padded), below, strict=True):
        theirs = stats.rv_histogram((row[1:], distribution.EDGES[1:]), density=False)
        expected = theirs.mean(), theirs.std(), *theirs.ppf([0.05, 0.95])
        assert distribution.summary(row) == pytest.approx(expected)
        assert many == pytest.approx(expected)
        assert distribution.chance_below(row.tolist(), 0.213) == pytest.approx(theirs.cdf(0.213))
        assert chance == pytest.approx(theirs.cdf(0.213))
