import numpy as np
import pandas as pd
import pytest
from helpers import refused, says

import fishtargets

SCORES = pd.DataFrame(
    {
        "option": ["Total closure", "Open", "Half", "Poor"],
        "fish": [1, 0.2, 0.7, 0.6],
        "jobs": [0.1, 1, 0.7, 0.6],
    }
)
WEIGHTS = pd.DataFrame({"group": ["green", "boats", "shops"], "fish": [9, 1, 2], "jobs": [1, 9, 8]})


def test_the_matrix_choice_compromise_and_pareto_set(run_json, write):
    files = (
        write(SCORES.to_csv(index=False), "s.csv"),
        write(WEIGHTS.iloc[:, ::-1].to_csv(index=False), "w.csv"),
    )
    result = run_json("tradeoff", files[0], "--weights", files[1])
    closed, opened = np.array([0.91, 0.19, 0.28]), np.array([0.28, 0.92, 0.84])
    best = np.maximum(closed, opened)
    np.testing.assert_allclose(result["matrix"], [closed / best, opened / best, opened / best])
    assert (result["choice"], result["compromise"]) == ("Open", "Half")
    assert result["pareto"] == ["Total closure", "Open", "Half"]


def test_mean_and_maximin_can_differ():
    scores = SCORES[:2].assign(fish=[1, 0.2], jobs=[0.5, 1])
    weights = pd.DataFrame({"group": list("abcd"), "fish": [1, 0, 0, 0], "jobs": [0, 1, 1, 1]})
    choices = [
        fishtargets.tradeoff(scores, weights=weights, criterion=c).choice
        for c in ("mean", "maximin")
    ]
    assert choices == ["Open", "Total closure"]


def test_ties_go_to_the_other_criterion_then_the_first_listed():
    weights = {"group": list("xyz"), "a": [1, 0, 0], "b": [0, 1, 0], "c": [0, 0, 1]}
    scores = pd.DataFrame(
        [("uneven", 1, 1, 0.1), ("even", 0.5, 0.6, 1), ("twin", 0.5, 0.6, 1)],
        columns=["option", *"abc"],
    )
    result = fishtargets.tradeoff(scores, weights=weights)
    assert result.choice == "even"
    assert "uneven and twin" in result.summary["Tie"]


def test_the_least_switch_is_the_closed_form_and_just_alters_the_choice():
    alone = fishtargets.tradeoff(SCORES, weights=WEIGHTS[:1]).switches.iloc[0]
    # Closure, 0.1 + 0.9 w, falls to Half's 0.7 at w = 2/3.
    assert (abs(alone.weight_change), alone.new_choice) == (
        pytest.approx(0.9 - 2 / 3, abs=1e-6),
        "Half",
    )
    random = np.random.default_rng(3)
    scores = pd.DataFrame(random.random((8, 4)), columns=list("abcd")).rename_axis("option")
    weights = pd.DataFrame(random.dirichlet(np.ones(4), 3), list("xyz"), list("abcd")).rename_axis(
        "group"
    )
    result = fishtargets.tradeoff(scores, weights=weights, criterion="maximin")
    assert len(result.switches.dropna()) >= 2
    for switch in result.switches.dropna().itertuples():
        for stretch, expected in ((0.999, result.choice), (1.001, switch.new_choice)):
            moved, before = weights.copy(), weights.loc[switch.group, switch.objective]
            after = before + stretch * switch.weight_change
            moved.loc[switch.group] *= (1 - after) / (1 - before)
            moved.loc[switch.group, switch.objective] = after
            assert (
                fishtargets.tradeoff(scores, weights=moved, criterion="maximin").choice == expected
            )


def weights_from(write, text):
    scores = {"option": ["o"], "a": [1], "b": [1], "c": [1]}
    return fishtargets.tradeoff(scores, weights=write(text, "w.csv"))


def test_weights_multiply_down_a_hierarchy(write):
    text = "group,parent,objective,weight\ng,,Nature,3\ng,,c,1\ng,nature,a,20%\ng,nature,b,80%\n"
    assert weights_from(write, text).weights.iloc[0, 1:].tolist() == pytest.approx(
        [0.15, 0.6, 0.25]
    )


def test_pairwise_weights_and_their_consistency(write):
    exact = weights_from(write, "group,first,second,ratio\ng,a,b,2\ng,c,b,1/3\ng,a,c,6\n")
    assert exact.weights.iloc[0, 1:].tolist() == pytest.approx([0.6, 0.3, 0.1])
    assert (exact.consistency.consistency_ratio[0], exact.warnings) == (
        pytest.approx(0, abs=1e-9),
        [],
    )
    circular = weights_from(write, "group,first,second,ratio\ng,a,b,2\ng,b,c,2\ng,c,a,2\n")
    # A circulant matrix has the eigenvalue 1 + 2 + 1/2.
    assert circular.consistency.consistency_ratio[0] == pytest.approx(0.25 / 0.58)
    assert says(circular.warnings[0], "comparisons_inconsistent")


def test_shapes_score_raw_quantities():
    raw = {"option": list("abc"), "fish": [0.1, 0.5, 0.9], "jobs": [-50, 25, 300]}
    shapes = {
        "fish": {"shape": "dome", "limit": 0.2, "low": 0.4, "high": 0.6},
        "jobs": {"shape": "hockey_stick", "zero_at": -100, "one_at": 100},
    }
    weights = {"group": ["f", "j"], "fish": [1, 0], "jobs": [0, 1]}
    values = fishtargets.tradeoff(raw, weights=weights, shapes=shapes).values.value
    assert values.tolist() == pytest.approx([0, 0.25, 1, 0.625, 0.625, 1])


@pytest.mark.parametrize(
    ("scores", "weights", "refusal"),
    [
        (
            SCORES.assign(fish=[1, 1.2, 0, 0]),
            WEIGHTS,
            refused("not_allowed", rows=[2], column="fish"),
        ),
        (SCORES.assign(fish=[1, None, 0, 0]), WEIGHTS, refused("needed", rows=[2], column="fish")),
        (SCORES.replace("Poor", "half"), WEIGHTS, refused("repeated", rows=[3, 4])),
        (SCORES, WEIGHTS.assign(fish=[1, -1, 0]), refused("not_allowed", rows=[2], column="fish")),
        (SCORES, WEIGHTS.assign(fish=0, jobs=[1, 0, 1]), refused("zero_weights", "0", rows=[2])),
        (
            SCORES,
            WEIGHTS.assign(fish=["90%", 1, 2], jobs=[10, 9, 8]),
            refused("mixed_units", "put % on all"),
        ),
        (
            SCORES,
            WEIGHTS.rename(columns={"jobs": "job"}),
            refused("not_listed", "'job'", "'jobs'"),
        ),
        (
            SCORES,
            {"group": "g", "first": ["fish", "x"], "second": ["jobs"] * 2, "ratio": 2},
            refused("needed", "'fish'", "'x'", rows=[1, 2]),
        ),
        (
            SCORES,
            {"group": "g", "parent": ["", "x"], "objective": ["fish", "jobs"], "weight": 1},
            refused("parent_unreached", "'x'"),
        ),
    ],
)
def test_faults_are_named(scores, weights, refusal):
    with refusal:
        fishtargets.tradeoff(scores, weights=weights)


def test_a_column_of_remarks_is_left_out_and_said():
    result = fishtargets.tradeoff(
        SCORES.assign(remarks="see 2019"), weights=WEIGHTS.assign(by="post")
    )
    assert (result.choice, len(result.notes)) == ("Open", 2)
