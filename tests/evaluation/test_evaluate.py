import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import fishery_frames, fresh, one_stock, random_tables, refusal, refused

import fishtargets

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1"
EXACT = {"procedure": "hockey_stick", "cv": 0}


def exact(source, *strategies, **model):
    """A study with no chance in it."""
    model = {"source": source, "process_cv": 0, **model}
    return {
        "model": model,
        "strategies": list(strategies),
        "replicates": 2,
        "years": 200,
        "implementation_cv": 0,
    }


@pytest.mark.parametrize("model", ["fox", "schaefer"])
def test_the_hockey_stick_reaches_the_optimum_that_solve_finds(model):
    tables = random_tables(3)
    solved = fishtargets.solve(tables, model=model)
    result = fishtargets.evaluate(exact(tables, EXACT, noise=0, model=model))
    np.testing.assert_allclose(result.stocks.depletion, solved.stocks.depletion, atol=5e-4)
    assert result.table.profit.iloc[-1] == pytest.approx(solved.profit, rel=5e-4)
    assert result.table.catch.iloc[-1] == pytest.approx(solved.stocks.catch.sum(), rel=5e-4)


def test_it_reaches_a_sheets_targets_in_the_sheets_order():
    sheet = fishery_frames(fresh("fox", 5))[0][::-1]
    sheet = sheet[
        ["stock", "growth", "capacity", "catchability", "price", "cost", "net_revenue_share"]
    ]
    advice = fishtargets.advise(sheet, limit=0.05)
    result = fishtargets.evaluate(exact(sheet, EXACT | {"threshold": 0}, limit=0.05))
    assert result.stocks.stock.tolist() == sheet.stock.tolist()
    np.testing.assert_allclose(result.stocks.depletion, advice.stocks.target_depletion, atol=2e-3)
    assert result.table.profit.iloc[-1] == pytest.approx(advice.fisheries[0].profit, rel=5e-3)


def test_yearly_steps_are_those_of_the_dynamic_solve():
    tables = random_tables(1)
    solved = fishtargets.solve(tables, dynamic={"static_effort": True, "horizon": 200})
    result = fishtargets.evaluate(exact(tables, noise=0), rules={"": lambda _: {"intensity": 1}})
    assert result.strategies.present_value.iloc[-1] == pytest.approx(solved.present_value)


@pytest.mark.long
def test_one_stock_sits_at_the_default_and_gives_a_stated_catch():
    strategies = EXACT | {"targets": "default"}, {"procedure": "constant_catch", "catch": 64}
    table = fishtargets.evaluate(
        exact(one_stock(effort=10), *strategies, noise=0, model="schaefer")
    ).table
    last = table.groupby("strategy", observed=True).last()
    # 0.4 B (1 - B/1000) = 64 at B = 800.
    assert last.depletion.tolist() == pytest.approx([0.6, 0.8])
    np.testing.assert_allclose(table.query("strategy == 'constant_catch'").catch, 64, rtol=1e-6)


def test_every_rule_meets_the_same_years_however_much_it_observes():
    def nosy(seen):
        assert len(seen.estimate("depletion", 0.3)) == len(seen.stocks) == 5
        return {"effort": 1}

    table = fishtargets.evaluate(
        random_tables(0), rules={"nosy": nosy}, replicates=30, years=6
    ).table
    steady, own = (table[table.strategy == name].iloc[:, 1:] for name in ("today's effort", "nosy"))
    np.testing.assert_array_equal(steady, own)
    assert own.query("year == 6").depletion.std() > 0.01


def test_errors_can_be_replaced():
    study = exact(one_stock(effort=10), EXACT | {"targets": 0.5}, noise=0, model="schaefer")
    over = fishtargets.evaluate(study, implementation=lambda values, *_: values * 1.2)
    assert over.stocks.depletion[0] == pytest.approx(0.4)
    for biased in (
        fishtargets.evaluate(study, observation=lambda values, *_: values * 1.25),
        fishtargets.evaluate(study | {"observation_bias": 0.25}),
    ):
        assert biased.stocks.depletion[0] == pytest.approx(0.6)


@pytest.mark.long
def test_workers_change_nothing_even_with_a_rule_of_ones_own():
    options = {"replicates": 1100, "years": 4, "rules": {"half": lambda _: {"effort": 0.5}}}
    alone, shared = (
        fishtargets.evaluate(random_tables(0), workers=n, **options).table for n in (1, 2)
    )
    pd.testing.assert_frame_equal(alone, shared)
    assert alone.query("year == 4 and strategy == 'half'").profit.is_unique


def test_grids_multiply_and_tuning_meets_its_target():
    goal = {"setting": "effort", "between": [0.5, 8], "statistic": "late_safety", "target": 0.9}
    strategies = [
        {"procedure": "hockey_stick", "cv": [0, 0.3], "targets": ["default", 0.6]},
        {"procedure": "constant_effort", "name": "tuned", "tune": goal},
    ]
    result = fishtargets.evaluate({"model": {"source": random_tables(0)}, "strategies": strategies})
    assert result.strategies.strategy[3] == "hockey_stick (cv 0.3, targets 0.6)"
    assert 0.9 <= result.strategies.late_safety[4] < 0.91
    assert 0.5 < result.tuned.value[0] < 8


@pytest.mark.long
def test_from_a_sheet_to_tested_and_agreed_targets(run, run_json, write):
    sheet = write(fishtargets.example().to_csv(index=False))
    words = (
        "--optimum-cost-share=0.75 --replicates=40 --table=t.parquet --scores=s.csv --out=r.html"
    )
    tested = run_json("evaluate", sheet, *words.split())["strategies"]
    assert [row["strategy"] for row in tested] == ["recommended targets", "1.2 B_MSY"]
    viable = run_json("viability", "t.parquet", "--require=above_limit>=0", "--time=mean")[
        "strategies"
    ]
    assert [row["viability"] for row in viable] == pytest.approx([row["safety"] for row in tested])
    weights = write("group,status,safety,stability,profit\nfishers,0,1,1,4\n", "w.csv")
    assert run_json("tradeoff", "s.csv", "--weights", weights)["choice"] == "recommended targets"
    assert "sheet of stocks" in run("evaluate", sheet, "--scores", sheet, code=2).stderr


def test_a_format_1_study_opens(tmp_path):
    result = fishtargets.evaluate(
        shutil.copy(FORMAT_1 / "study.toml", tmp_path), replicates=5, years=3
    )
    assert len(result.strategies) == 7


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            {"strategies": [{"procedure": "hockeystick"}]},
            refusal("not_allowed", "hockey_stick", place="strategy 1", name="procedure"),
        ),
        (
            {"strategies": [{"procedure": "brule", "treshold": 1}]},
            refusal("unknown_name", "threshold", place="strategy 'brule'", value="treshold"),
        ),
        (
            {"strategies": [{"procedure": "brule", "limit": [0.1, 0.5]}]},
            refusal("conflict", place="strategy 'brule (limit 0.5)'", name="limit"),
        ),
        (
            {"strategies": [{"procedure": "constant_catch"}]},
            refusal("needed", place="strategy 'constant_catch'", name="catch"),
        ),
        (
            {"strategies": [{"procedure": "mald2016"}]},
            refusal("unknown_name", place="strategy 'mald2016'", value="biomass"),
        ),
        ({"strategies": [{"procedure": "brule"}]}, refusal("unknown_name", value="mortality")),
        ({"strategies": [EXACT, EXACT]}, refusal("repeated", value="hockey_stick")),
        (
            {"strategies": [EXACT | {"targets": 1.2}]},
            refusal("not_allowed", "1.2 B_MSY", place="strategy 'hockey_stick'", value=1.2),
        ),
        (
            {
                "strategies": [
                    EXACT
                    | {
                        "tune": {
                            "setting": "threshold",
                            "between": [0, 1],
                            "statistic": "safety",
                            "target": 2,
                        }
                    }
                ]
            },
            refusal("target_out_of_reach", name="safety"),
        ),
        ({"replicate": 3}, refusal("unknown_name", "replicates", value="replicate")),
        ({"format": 2, "novelty": 1}, refusal("wrong_format", "newer")),
        ({"replicates": 100_000, "years": 200}, refusal("too_large", most=100_000_000)),
        ({"as_published": True}, refusal("does_not_apply", name="as_published")),
    ],
)
def test_faults_in_a_study_are_named(change, expected):
    with expected():
        fishtargets.evaluate(exact(one_stock(effort=10)) | {"years": 3} | change)


@pytest.mark.parametrize("order", [0.5, {"effort": -1}, {"effort": np.nan}, {"effort": [1, 2, 3]}])
def test_a_rules_faulty_order_is_refused(order):
    with refused("not_allowed", place="strategy 'mine'"):
        fishtargets.evaluate(one_stock(effort=10), rules={"mine": lambda _: order})
