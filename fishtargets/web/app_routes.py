"""The app's page, and the routes that only it calls. They keep nothing between requests."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from fastapi import FastAPI, HTTPException, Response
from fastapi.responses import HTMLResponse

from fishtargets.assessment.costs import LINES
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import MOST_PROBLEMS_SHOWN, InputError
from fishtargets.base.vocabulary import DEFAULT_LIMIT, DEFAULT_SAFETY
from fishtargets.reports.html import ASSETS, render
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.sheet_writing import COLUMN_HELP
from fishtargets.web import answers
from fishtargets.web.case import MOST_COLUMNS, AdviceCase
from fishtargets.web.faults import fault
from fishtargets.web.guards import MOST_UPLOAD_BYTES, as_json
from fishtargets.web.opening import Opening, opened, opened_example
from fishtargets.web.schemas import MOST_STOCKS

_OWN = Path(__file__).with_name("assets")
_FILES = {"base.css": ASSETS, **dict.fromkeys(("app.css", "app.js", "grid.js", "compare.js"), _OWN)}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_VIEWS = {"advice": answers.headline, "details": answers.details, "simulation": answers.simulation}
Queue = Callable[[Callable[[], Response]], Awaitable[Response]]


def add_app_routes(service: FastAPI, bundle: FilePath | None, queued: Queue) -> None:
    get, post = (partial(verb, include_in_schema=False) for verb in (service.get, service.post))

    async def answered(work: Callable[[], Any], case: AdviceCase | None) -> Response:
        def attempt() -> Response:
            try:
                found = work()
            except InputError as error:
                headers = case.grid[0] if case and case.grid else []
                problems = error.problems[:MOST_PROBLEMS_SHOWN]
                lines = list(case.survey) if case else []
                return as_json({"errors": [fault(each, headers, lines) for each in problems]}, 422)
            if isinstance(found, bytes):
                return Response(found, media_type="application/octet-stream")
            return as_json(found)

        return await queued(attempt)

    @get("/app")
    def page() -> Response:
        labels = {name: each.label for name, each in QUANTITIES.items()}
        settings = {
            "columns": {n: {"label": labels.get(n, ""), "help": t} for n, t in COLUMN_HELP.items()},
            "example": opened_example(),
            "safety": DEFAULT_SAFETY,
            "most": {"rows": MOST_STOCKS, "columns": MOST_COLUMNS, "bytes": MOST_UPLOAD_BYTES},
        }
        text = render("app.html", _OWN, settings=settings, lines=LINES, limit=DEFAULT_LIMIT)
        return HTMLResponse(text, headers=_HEADERS)

    @get("/app/{name}")
    def asset(name: str) -> Response:
        if name not in _FILES:
            raise HTTPException(404)
        kind = "text/css" if name.endswith(".css") else "text/javascript"
        return Response((_FILES[name] / name).read_bytes(), media_type=kind, headers=_HEADERS)

    @post("/app/open")
    async def open_files(given: Opening) -> Response:
        return await answered(lambda: opened(given), given.case)

    @post("/app/{name}")
    async def view(name: str, case: AdviceCase) -> Response:
        if name in answers.DOWNLOADS:
            return await answered(lambda: answers.download(case, bundle, name), case)
        if name not in _VIEWS:
            raise HTTPException(404)
        return await answered(lambda: _VIEWS[name](case, bundle), case)
