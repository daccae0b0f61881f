from urllib.parse import urlencode

import numpy as np
import pytest

import fishtargets
from fishtargets.base.vocabulary import INPUTS, LEVELS, PLAIN_INPUTS, SHARE_LEVELS

TOKENS = dict.fromkeys(INPUTS, LEVELS) | {
    "revenue_share": SHARE_LEVELS,
    "stock_count": ("3..5", "6..8", "9..11", "12..14", "15..17", "18..20"),
}
PLAIN_TOKENS = dict.fromkeys((*PLAIN_INPUTS, "growth", "catchability"), LEVELS) | {
    "revenue_share": (*SHARE_LEVELS, "20%..40%", "70%..99.5%"),
}
OPEN_ADDRESS = """query => {
    history.replaceState(null, "", "#" + query);
    readAddress();
    const shown = ["target", "interval", "rule"].map(id => byId(id).textContent);
    const { ratio, below, probabilities, thin } = lookup(state.model, state.weights, state.limit);
    return { ratio, below, probabilities, thin, shown };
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
    for name, tokens in choices.items():
        chosen = random.choice(tokens, random.choice([0, 1, 1, 1, 2, 3]), replace=False)
        weights = random.dirichlet(np.ones(len(chosen))) if len(chosen) else []
        query[name] = " ".join(f"{t}:{w:.6f}" for t, w in zip(chosen, weights, strict=True))
    return query


@pytest.mark.parametrize("choices", [TOKENS, PLAIN_TOKENS], ids=["report", "realistic"])
@pytest.mark.long
def test_random_queries_agree_with_lookup(tab, address, choices):
    tab.goto(address)
    random, thin = np.random.default_rng(4), 0
    queries = [random_query(random, choices) for _ in range(200)]
    # In one call, so that the page is not painted between them.
    pages = tab.evaluate(f"all => all.map({OPEN_ADDRESS})", list(map(urlencode, queries)))
    for query, page in zip(queries, pages, strict=True):
        ours = fishtargets.lookup(**query)
        ratios = [page["ratio"][key] for key in ("mean", "lower", "upper", "target")]
        expected = [ours.ratio_mean, ours.ratio_lower, ours.ratio_upper, ours.target_ratio]
        assert [*ratios, page["below"], *page["probabilities"]] == pytest.approx(
            [*expected, ours.p_below_limit, *ours.depletion_probabilities], abs=1e-4
        )
        assert page["thin"] == ours.thin
        assert page["shown"] == [
            f"{ours.target_depletion:.2f} B0",
            f"{ours.depletion_lower:.2f}\u2013{ours.depletion_upper:.2f}",
            ours.rule_of_thumb,
        ]
        thin += ours.thin
    assert thin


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
