import asyncio
import http.client
import inspect
import json
import re
import shutil
import signal
import socket
import subprocess
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import psutil
import pytest
from helpers import free_port, is_listening, long, missing, refused, wait_until

import fishtargets
from fishtargets.rules.lookup import EFFORT_FIGURES
from fishtargets.web import service as service_module
from fishtargets.web.schemas import Advised
from fishtargets.web.serve import _listener

COD = {"stock": "cod", "growth": "low", "revenue_share": 0.6}
BAD = [
    ("/lookup?growth=lwo", None, "growth"),
    ("/lookup?bundle=mine.bundle", None, "bundle"),
    ("/lookup?cost=low&cost=high", None, "cost"),
    ("/lookup?status=0.4", None, "status"),
    ("/lookup?limit=20", None, "limit"),
    ("/lookup", {"cost": [1]}, "cost"),
    ("/lookup", {"cost": True}, "cost"),
    ("/lookup", {"growth": {"low": 0.2}}, "growth"),
    ("/lookup", {"model": "pella"}, "model"),
    ("/lookup", b'{"price": NaN}', "price"),
    ("/lookup", b"{", "body"),
    ("/lookup", b'{"growth": "\xff"}', "body"),
    ("/lookup", b"[" * 5000, "body"),
    ("/advise", {"stocks": "stocks.csv"}, "stocks"),
    ("/advise", {"stocks": [COD], "out": "report.html"}, "out"),
    ("/advise", {"stocks": [COD], "seed": -1}, "seed"),
    ("/advise", {"stocks": [COD], "history": "history.csv"}, "history"),
    ("/advise", {"stocks": [COD], "discount_rate": 5}, "discount_rate"),
    ("/advise", {"stocks": [COD, {**COD, "growth": -1}]}, "stocks.1.growth"),
    ("/advise", {"stocks": [{**COD, "grwth": 1}]}, "stocks.0.grwth"),
    ("/advise", {"stocks": [COD, COD], "optimum_cost_share": 0.5}, "stocks.0.stock"),
    ("/advise", {"stocks": [COD] * 501}, "stocks"),
    ("/advise", {"stocks": [{**COD, "fishery": str(n)} for n in range(21)]}, "stocks"),
]
ODD = [
    None,
    "",
    "low",
    3,
    0,
    0.3,
    -1,
    1e300,
    10**400,
    "0..1",
    "x" * 999,
    "\ud800",
    "\0",
    [],
    {},
    {"high": 1.0},
]


def test_it_answers_as_the_library_does_on_loopback_only(service):
    expected = json.loads(json.dumps(fishtargets.lookup(growth=1, revenue_share="10%").to_dict()))
    assert service("/lookup?growth=1&revenue_share=10%25") == (200, expected)
    assert service("/lookup", {"growth": 1, "revenue_share": 0.1}) == (200, expected)
    costly = fishtargets.lookup(relative_pressure="harder", current_cost_share=0.7, max_age=20)
    _, found = service("/lookup?relative_pressure=harder&current_cost_share=0.7&max_age=20")
    assert (found["network"], found["ratio_mean"]) == ("realistic", costly.ratio_mean)
    rows = [COD, {"stock": "ling", "growth": {"low": 0.5, "high": 0.5}}]
    advice = fishtargets.advise(rows, optimum_cost_share="0.4..0.6").to_dict()
    assert service("/advise", {"stocks": rows, "optimum_cost_share": "0.4..0.6"}) == (200, advice)
    assert b"Biomass target lookup" in service("/")[1]
    assert set(service("/openapi.json")[1]["paths"]) == {"/", "/lookup", "/advise", "/health"}
    addresses = [
        c.laddr.ip for c in service.process.net_connections() if c.status == psutil.CONN_LISTEN
    ]
    assert addresses == ["127.0.0.1"]


def test_it_takes_what_people_can_judge_and_gives_f_and_effort(service):
    judged = {"status": "overfished", "trend": "falling", "effort_trend": 1.4}
    judged |= {"fishery_pressure": 1.3, "resilience": "low", "max_age": 40}
    answer = fishtargets.lookup(**judged).to_dict()
    figures = {name: answer[name] for name in EFFORT_FIGURES}
    sheet = {"stocks": [{"stock": "cod", **judged}], "method": "network"}
    for found in (
        service(f"/lookup?{urlencode(judged)}")[1],
        service("/lookup", judged)[1],
        service("/advise", sheet)[1]["stocks"][0],
    ):
        assert {name: found[name] for name in figures} == pytest.approx(figures)
    schemas = service("/openapi.json")[1]["components"]["schemas"]
    for name, keys in (("LookupBody", judged), ("Answer", figures), ("AdvisedStock", figures)):
        assert schemas[name]["properties"].keys() >= keys.keys()
    inputs = inspect.signature(fishtargets.lookup).parameters.keys() - {"bundle"}
    assert schemas["LookupBody"]["properties"].keys() == inputs


def test_advice_takes_a_history_a_discount_rate_and_the_responses(service):
    rows = [{"stock": "cod", "current_ratio": 0.8, "current_f_fmsy": 1.2, "year": 2025}]
    past = [{"stock": "cod", "year": y, "B/Bmsy": 0.8, "F/Fmsy": 1.2} for y in range(2015, 2026)]
    options = {"history": past, "current_cost_share": 0.6, "discount_rate": "4%", "years": 1}
    options |= {"stock_elasticity": "0.7..0.9", "price_flexibility": -0.2}
    status, found = service("/advise", {"stocks": rows, **options})
    advice = fishtargets.advise(rows, **options).to_dict()
    assert (status, found["fisheries"], found["stocks"]) == (
        200,
        advice["fisheries"],
        advice["stocks"],
    )
    assert found["stocks"][0]["productivity"] is not None


@pytest.mark.parametrize(("path", "body", "field"), BAD, ids=range(len(BAD)))
def test_a_refusal_names_the_field(service, path, body, field):
    status, answer = service(path, body)
    assert (status // 100, answer["errors"][0]["field"]) == (4, field)


def test_a_large_body_is_refused_even_with_no_stated_length(service):
    assert service("/advise", b" " * 500_001)[0] == 413
    assert service("/advise", iter([b" " * 250_000, b" " * 250_001]))[0] == 413


@pytest.mark.parametrize("count", [160, *long(2000)])
def test_mixed_requests_from_16_clients_get_no_server_error(service, count):
    random, fields = np.random.default_rng(6), ["growth", "cost", "revenue_share", "limit", "price"]

    def pick(options):
        return options[random.integers(len(options))]

    def request():
        odd = {pick(fields): pick(ODD)}
        stock = {
            **COD,
            pick([*fields, "stock", "fishery", "current_depletion", "catch"]): pick(ODD),
        }
        return pick(
            [
                ("/lookup?catchability=high", None),
                ("/lookup", {"growth": float(random.uniform(0.05, 0.5))}),
                ("/lookup", odd),
                (
                    "/advise",
                    {"stocks": [stock], pick(["optimum_cost_share", "safety", "seed"]): pick(ODD)},
                ),
                ("/advise", {"stocks": [stock], "optimum_cost_share": pick([None, 0.5])}),
                pick(BAD)[:2],
            ]
        )

    requests = [request() for _ in range(count)]
    with ThreadPoolExecutor(16) as clients:
        statuses = Counter(
            status // 100 for status, _ in clients.map(lambda r: service(*r), requests)
        )
    assert set(statuses) == {2, 4}
    assert min(statuses.values()) > count / 4


def test_health_and_the_app_are_served_under_any_host_name(service):
    healthy = {"status": "ok", "version": fishtargets.__version__}
    assert service("/health", Host="advice.example") == (200, healthy)
    assert b"Open files" in service("/app", Host="advice.example")[1]
    case = {"grid": [["stock", "growth"], ["cod", "low"]]}
    assert (
        service("/app/advice", case, Host="advice.example", Origin="https://advice.example")[0]
        == 200
    )
    assert (
        service("/app/advice", case, Host="advice.example", Origin="https://other.example")[0]
        == 403
    )


def test_an_unknown_route_or_method_is_refused_like_anything_else(service):
    for path, status, field in (("/nothing", 404, "path"), ("/advise", 405, "method")):
        found, answer = service(path)
        assert (found, answer["errors"][0]["field"]) == (status, field)
        assert answer["detail"]


def test_each_methods_advice_fits_the_published_schema(service):
    answer = service("/openapi.json")[1]["paths"]["/advise"]["post"]["responses"]["200"]
    assert answer["content"]["application/json"]["schema"]["$ref"].endswith("/Advised")
    assessed = {"stock": "cod", "current_ratio": 0.8, "current_f_fmsy": 1.2, "f_msy": 0.3}
    methods = [
        Advised.model_validate(service("/advise", body)[1]).method
        for body in (
            {"stocks": [COD]},
            {"stocks": [COD], "optimum_cost_share": 0.5},
            {"stocks": [assessed], "current_cost_share": 0.7},
        )
    ]
    assert methods == ["network", "fishery", "assessment"]


def test_connections_do_not_wait_to_fill_a_packet():
    async def accepted_option(listener):
        found = asyncio.Future()

        def accept(_, writer):
            own = writer.get_extra_info("socket")
            found.set_result(own.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY))
            writer.close()

        async with await asyncio.start_server(accept, sock=listener):
            with socket.create_connection(listener.getsockname()):
                return await found

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(asyncio.run, accepted_option(_listener("127.0.0.1", 0))).result()


def test_in_a_notebook_it_serves_and_queued_advice_holds_no_lookup_back(monkeypatch):
    port, entered, released, seen = free_port(), threading.Event(), threading.Event(), []

    def held(*_, **__):
        entered.set()
        released.wait(60)
        raise fishtargets.InputError("held")

    def sent(method, path, body=None):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
        connection.request(method, path, body, {"Content-Type": "application/json"})
        return connection

    def client():
        try:
            wait_until(lambda: is_listening(port))
            queued = [sent("POST", "/advise", json.dumps({"stocks": [COD]})) for _ in range(50)]
            entered.wait(30)
            seen.extend(sent("GET", "/lookup?growth=low").getresponse().status for _ in range(5))
            released.set()
            seen.extend(each.getresponse().status for each in queued)
        finally:
            released.set()
            signal.pthread_kill(cell_thread.ident, signal.SIGINT)

    def cell():
        """A notebook runs its cells in an event loop, and stops them with an interrupt."""
        threading.Thread(target=client).start()
        fishtargets.serve(port=port)

    cell_thread = threading.current_thread()
    if cell_thread is not threading.main_thread():
        pytest.skip("only the main thread can be interrupted")
    monkeypatch.setattr(service_module, "advise", held)
    # A job in the background starts with interrupts ignored.
    before, loop = (
        signal.signal(signal.SIGINT, signal.default_int_handler),
        asyncio.new_event_loop(),
    )
    loop.call_soon(cell)
    loop.call_soon(loop.stop)
    loop.run_forever()
    loop.close()
    signal.signal(signal.SIGINT, before)
    assert seen == [200] * 5 + [422] * 50
    assert not is_listening(port)


def test_a_port_in_use_is_named(service):
    with refused("cannot_listen", port=service.port):
        fishtargets.serve(port=service.port)


@pytest.mark.parametrize(("language", "program"), [("sh", "curl"), ("r", "Rscript")])
def test_the_manuals_http_and_r_examples_run(service, tmp_path, language, program):
    if not shutil.which(program):
        missing(f"{program} is not installed")
    page = (Path(__file__).parents[2] / "docs/embedding.md").read_text("utf-8")
    code = re.search(rf"```{language} example\.\w+\n(.*?)```", page, re.S)[1]
    fishtargets.export(to="csv", out=tmp_path / "lookups.csv")
    (tmp_path / "example").write_text(code.replace(":8000", f":{service.port}"))
    command = ["Rscript"] if language == "r" else ["env", "no_proxy=127.0.0.1", "sh", "-e"]
    printed = subprocess.run(
        [*command, "example"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert f"{fishtargets.lookup(growth='low', catchability='high').ratio_mean:.8f}"[:6] in printed
