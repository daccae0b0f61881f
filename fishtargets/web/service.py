"""The HTTP service. A client sends values only: never a path, and never more than the limits."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Annotated, Any

from fastapi import FastAPI, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from starlette.exceptions import HTTPException

from fishtargets._version import __version__
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError, Problem
from fishtargets.base.spelling import slip_for
from fishtargets.commands.advise.command import advise
from fishtargets.commands.lookup import lookup
from fishtargets.model.growth import growth_model
from fishtargets.reports.page import page_html
from fishtargets.rules.lookup import Answer
from fishtargets.tables.bundles import open_networks
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.stocks import read_sheet
from fishtargets.web.app_routes import add_app_routes
from fishtargets.web.guards import RequestLimits, as_json, refusal
from fishtargets.web.schemas import (
    LOOKUP_INPUTS,
    MOST_FISHERIES,
    AdviseBody,
    Advised,
    Faults,
    LookupBody,
    LookupQuery,
)

_AT_ONCE = 2
_AsQuery = Annotated[LookupQuery, Query()]  # type: ignore[valid-type]
_UNANSWERED = {
    400: ("body", "must be JSON in UTF-8"),
    404: ("path", "is not known here. /openapi.json lists the routes"),
    405: ("method", "is not allowed on this route. /openapi.json lists the routes"),
}


def _field_of(problem: Problem) -> str:
    facts = problem.facts
    if "rows" in facts:
        return ".".join(filter(None, ["stocks", str(facts["rows"][0] - 1), facts.get("column")]))
    name: str = facts.get("name", "")
    return name if name in {*LOOKUP_INPUTS, *AdviseBody.model_fields} else "stocks"


def _explained(fault: dict[str, Any]) -> str:
    if fault["type"] == "extra_forbidden":
        name = fault["loc"][-1]
        close = slip_for(str(name), sorted({*QUANTITIES, *AdviseBody.model_fields} - {name}))
        return "is not known here." + (f" Did you mean '{close}'?" if close else "")
    if len(fault["loc"]) == 1:
        return "must be a JSON object, sent with Content-Type: application/json"
    return str(fault["msg"])


def create_app(*, bundle: FilePath | None = None) -> FastAPI:
    """The service as an ASGI application."""
    networks = open_networks(bundle)
    page = cache(lambda: page_html(networks, next(iter(networks.named.surrogates))))
    # Slow work queues for threads of its own, so that it takes none from lookups.
    slow_work = ThreadPoolExecutor(_AT_ONCE)

    async def queued(work: Callable[[], Response]) -> Response:
        return await asyncio.wrap_future(slow_work.submit(work))

    refusals: dict[int | str, dict[str, Any]] = {code: {"model": Faults} for code in (413, 422)}
    # The usual documentation pages would load scripts from the internet.
    app = FastAPI(
        title="fishtargets", version=__version__, docs_url=None, redoc_url=None, responses=refusals
    )
    app.add_middleware(RequestLimits)

    @app.exception_handler(InputError)
    async def bad_value(_: Request, error: InputError) -> Response:
        return refusal([(_field_of(problem), problem) for problem in error.problems])

    @app.exception_handler(RequestValidationError)
    async def bad_shape(_: Request, error: RequestValidationError) -> Response:
        faults: dict[str, str] = {}
        for fault in error.errors():
            where = [str(part) for part in fault["loc"][1 : 4 if "stocks" in fault["loc"] else 2]]
            faults.setdefault(
                "body" if fault["type"] == "json_invalid" else ".".join(where) or "body",
                _explained(fault),
            )
        return refusal(list(faults.items()))

    @app.exception_handler(HTTPException)
    async def unanswered(_: Request, error: HTTPException) -> Response:
        fault = _UNANSWERED.get(error.status_code, ("request", error.detail))
        # Released clients may read `detail`.
        detail = {} if error.status_code == 400 else {"detail": error.detail}
        answer = refusal([fault], error.status_code, **detail)
        answer.headers.update(error.headers or {})
        return answer

    @app.get("/health", summary="Whether the service is up")
    async def health() -> dict[str, str]:
        return {"status": "ok", "version": __version__}

    @app.get("/", response_class=HTMLResponse, summary="The lookup page")
    def lookup_page() -> str:
        return page()

    @app.get("/lookup", response_model=Answer, summary="The target for one stock")
    def lookup_by_query(request: Request, given: _AsQuery) -> Response:
        names = request.query_params
        if repeated := [name for name in names if len(names.getlist(name)) > 1]:
            return refusal([(name, "must be given once") for name in repeated])
        return as_json(lookup(**dict(given), bundle=bundle).to_dict())

    @app.post("/lookup", response_model=Answer, summary="The same, from JSON")
    def lookup_by_body(given: LookupBody) -> Response:  # type: ignore[valid-type]
        return as_json(lookup(**dict(given), bundle=bundle).to_dict())

    @app.post("/advise", response_model=Advised, summary="Targets for a list of stocks")
    async def advise_stocks(given: AdviseBody) -> Response:
        options = given.model_dump()
        rows = [{k: v for k, v in row.items() if v is not None} for row in options.pop("stocks")]
        if len({row.get("fishery") for row in rows}) > MOST_FISHERIES:
            return refusal([("stocks", f"must hold at most {MOST_FISHERIES} fisheries")])

        def advised() -> Response:
            # A request has no spare columns, so its sheet is read just as it is.
            sheet: Any = read_sheet(rows, model=growth_model(given.model))
            return as_json(advise(sheet, **options, bundle=bundle).to_dict())

        return await queued(advised)

    add_app_routes(app, bundle, queued)
    return app
