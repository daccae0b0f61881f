from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pytest

import fishtargets
from fishtargets.base.vocabulary import INPUTS, LEVELS, PLAIN_INPUTS, SHARE_LEVELS
from fishtargets.networks.structure import REALISTIC
from fishtargets.rules.questions import read_question
from fishtargets.tables.bundles import open_networks

TOKENS = dict.fromkeys(INPUTS, LEVELS) | {
    "revenue_share": SHARE_LEVELS,
    "stock_count": ("3..5", "6..8", "9..11", "12..14", "15..17", "18..20"),
}
PLAIN_TOKENS = dict.fromkeys((*PLAIN_INPUTS, "growth", "catchability"), LEVELS) | {
    "revenue_share": (*SHARE_LEVELS, "20%..40%", "70%..99.5%"),
}
AGES = {"max_age": ("1..10", "10..18", "18..30", "30..50", "50..150")}
JUDGED_TOKENS = AGES | {
    "status": ("collapsed", "overfished", "fully-fished", "healthy", "lightly-fished"),
    "trend": ("falling", "steady", "rising"),
    "effort_trend": ("cut", "steady", "risen"),
    "fishery_pressure": LEVELS,
    "resilience": ("low", "medium", "high"),
}
FIXTURES = Path(__file__).parents[1] / "fixtures"
OPEN_ADDRESS = """query => {
    history.replaceState(null, "", "#" + query);
    readAddress();
    const shown = ["target", "interval", "rule"].map(id => byId(id).textContent);
    const answer = lookup(state.model, state.weights, state.limit);
    const { ratio, below, probabilities, thin, fRatio, effort } = answer;
    const compared = answer.network.name === "report" && DATA.networks.realistic;
    const typical = compared ? typicalRatio(state.model, answer) : null;
    return { ratio, below, probabilities, thin, shown, f_ratio: fRatio, effort, typical };
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "lookup.html"
    fishtargets.export(to="html", out=path)
    return path.as_uri()


def shows(tab, **inputs):
    answer = fishtargets.lookup(**inputs)
    return tab.inner_text("#target") == f"{answer.target_depletion:.2f} B0" and (
        tab.text_content("#rule") == answer.rule_of_thumb
    )


def random_query(random, choices):
    query = {
        "model": str(random.choice(["fox", "schaefer"])),
        "limit": str(random.choice([0.2, 0.33])),
    }
    # Weights multiply a lookup's work, so each query has about as many however many its inputs.
    sizes = [0, 1, 1, 1, 2, 3] + [0, 0, 0, 1, 1, 1, 1] * (len(choices) > 10)
    for name, tokens in choices.items():
        chosen = random.choice(tokens, random.choice(sizes), replace=False)
        weights = random.dirichlet(np.ones(len(chosen))) if len(chosen) else []
        query[name] = " ".join(f"{t}:{w:.6f}" for t, w in zip(chosen, weights, strict=True))
    return query


@pytest.mark.parametrize(
    ("choices", "bundle"),
    [
        pytest.param(TOKENS | AGES, None, id="report"),
        pytest.param(PLAIN_TOKENS | JUDGED_TOKENS, None, id="realistic"),
        pytest.param(PLAIN_TOKENS, FIXTURES / "format-2" / "saved.bundle", id="format-2"),
    ],
)
@pytest.mark.long
def test_random_queries_agree_with_lookup(tab, tmp_path, choices, bundle):
    fishtargets.export(to="html", out=tmp_path / "lookup.html", bundle=bundle)
    tab.goto((tmp_path / "lookup.html").as_uri())
    random, thin = np.random.default_rng(4), 0
    held = {"model": "fox"} if bundle else {}
    queries = [random_query(random, choices) | held for _ in range(200)]
    # In one call, so that the page is not painted between them.
    pages = tab.evaluate(f"all => all.map({OPEN_ADDRESS})", list(map(urlencode, queries)))
    for query, page in zip(queries, pages, strict=True):
        ours = fishtargets.lookup(**query, bundle=bundle)
        ratios = [page["ratio"][key] for key in ("mean", "lower", "upper", "target")]
        expected = [ours.ratio_mean, ours.ratio_lower, ours.ratio_upper, ours.target_ratio]
        assert [*ratios, page["below"], *page["probabilities"]] == pytest.approx(
            [*expected, ours.p_below_limit, *ours.depletion_probabilities], abs=1e-4
        )
        for node in ("f_ratio", "effort"):
            ends = {end: getattr(ours, f"{node}_{end}") for end in ("mean", "lower", "upper")}
            assert page[node] == (ends["mean"] and pytest.approx(ends, abs=1e-4))
        assert page["typical"] == pytest.approx(ours.typical_ratio, abs=1e-4)
        assert page["thin"] == ours.thin
        assert page["shown"] == [
            f"{ours.target_depletion:.2f} B0",
            f"{ours.depletion_lower:.2f}\u2013{ours.depletion_upper:.2f}",
            ours.rule_of_thumb,
        ]
        thin += ours.thin
    assert thin


@pytest.mark.long
def test_it_shows_f_and_effort_and_unfolds_what_an_address_answers(tab, address):
    inputs = {"status": "fully-fished", "trend": "falling", "current_cost_share": "high"}
    tab.goto(f"{address}#{urlencode(inputs)}")
    answer = fishtargets.lookup(**inputs)
    assert shows(tab, **inputs)
    assert tab.inner_text("#f") == f"{answer.f_ratio_mean:.2f} F_MSY"
    assert tab.inner_text("#effort").replace("\u2212", "-") == f"{answer.effort_mean - 1:+.0%}"
    assert tab.is_visible("#trend")
    assert not tab.is_visible("#effort_trend")
    held = tab.evaluate("Object.keys(DATA.networks.realistic.models.fox.tables)")
    assert set(held) == set(REALISTIC.ancestry((*REALISTIC.inputs, *REALISTIC.outcomes)))

    tab.click("#show-beliefs summary")
    tab.wait_for_selector("#beliefs .node")
    surrogate, evidence, *_ = read_question(open_networks(None), "fox", inputs)
    chances = surrogate.network.given(("relative_pressure",), evidence)
    bars = tab.locator("#beliefs .node").first.locator("b").all_inner_texts()
    assert bars == [f"{chance:.0%}" for chance in chances]

    tab.evaluate(OPEN_ADDRESS, "growth=low&catchability=high&revenue_share=high")
    assert shows(tab, growth="low", catchability="high", revenue_share="high")
    assert not tab.is_visible("#effort")


@pytest.mark.long
def test_past_the_most_combinations_it_says_what_it_left_out(tab, address):
    names = ("relative_pressure", "current_cost_share", "fishery_depletion", "catchability")
    names += ("growth", "fishery_pressure", "optimum_cost_share")
    inputs = dict.fromkeys(names, " ".join(f"{level}:0.2" for level in LEVELS))
    tab.goto(f"{address}#{urlencode(inputs | {'trend': 'falling:0.5 rising:0.5'})}")
    left_out = tab.evaluate("question(state.model, state.weights).tooMany")
    assert [each["name"] for each in left_out] == ["optimum_cost_share"]
    assert left_out[0]["title"].lower() in tab.inner_text("#warnings")


@pytest.mark.long
def test_it_works_by_keyboard_and_the_address_keeps_the_inputs(tab, address):
    tab.goto(address)
    assert tab.locator(".question:visible").evaluate_all("all => all.map(q => q.id)")[:3] == list(
        PLAIN_INPUTS[:3]
    )
    for key in ("Tab", "ArrowRight", "Tab", "Tab", "ArrowRight", "ArrowRight"):
        tab.keyboard.press(key)
    assert shows(tab, model="schaefer", relative_pressure="lighter")
    for key in ("Tab", "Enter", "Tab", "End", "Tab", "End"):
        tab.keyboard.press(key)
    inputs = {
        "model": "schaefer",
        "relative_pressure": "lighter",
        "current_cost_share": "low:0.5 below-average:0.5",
    }
    assert shows(tab, **inputs)
    tab.reload()
    assert shows(tab, **inputs)
    assert tab.locator("#current_cost_share .weights b").all_inner_texts() == [
        "50%",
        "50%",
        "0%",
        "0%",
        "0%",
    ]


@pytest.mark.long
def test_the_list_downloads_as_a_sheet_that_advise_reads(tab, address):
    stocks = {
        "=1+1": {"growth": "low:0.3 high:0.7", "stock_count": "6..8"},
        '<img src=x onerror=alert(1)>, "Ø" &': {"catchability": "high", "revenue_share": "low"},
    }
    tab.goto(address)
    for name, inputs in {**stocks, "spare": {}}.items():
        kept = [pair for pair in tab.url.partition("#")[2].split("&") if pair.startswith("stock=")]
        tab.evaluate(OPEN_ADDRESS, "&".join([urlencode({**inputs, "limit": 0.3}), *kept]))
        tab.fill("#name", name)
        tab.keyboard.press("Enter")
    tab.get_by_label("Remove spare").click()
    tab.reload()
    assert tab.locator("#list tbody th").all_inner_texts() == list(stocks)
    with tab.expect_download() as download:
        tab.click("#download")
    assert '"\'=1+1"' in download.value.path().read_text("utf-8")
    advice = fishtargets.advise(download.value.path())
    assert list(advice.stocks.stock) == list(stocks)
    targets = [
        fishtargets.lookup(**inputs, limit=0.3).target_depletion for inputs in stocks.values()
    ]
    assert list(advice.stocks.target_depletion) == pytest.approx(targets)


@pytest.mark.long
def test_a_bad_address_is_reported(tab, address):
    tab.goto(f"{address}#growth=lwo&catchabilty=high&model=pella&limit=20&cost=low:0.2")
    warnings = tab.inner_text("#warnings")
    assert all(word in warnings for word in ("lwo", "catchabilty", "model", "limit", "low:0.2"))
    assert shows(tab)
    tab.click("#more summary")
    tab.fill("#limit", "0.2")
    assert "type 20" in tab.inner_text("#warnings")
    assert "0.20 B0" in tab.inner_text("#risk-detail")


@pytest.mark.parametrize("width", [320, 900])
@pytest.mark.long
def test_a_narrow_screen_needs_no_sideways_scrolling(tab, address, width):
    tab.set_viewport_size({"width": width, "height": 640})
    tab.goto(f"{address}#growth=low:0.5+high:0.5&price=low&stock=name%3D{'x' * 90}")
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
