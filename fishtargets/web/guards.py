"""What is refused before a request reaches its route, and the one shape of every refusal."""

import json
from collections.abc import Awaitable, Callable, Mapping, MutableMapping, Sequence
from typing import Any
from urllib.parse import urlsplit

from fastapi import Response
from starlette.datastructures import Headers

from fishtargets.base.errors import MOST_PROBLEMS_SHOWN, Problem

MOST_BODY_BYTES = 500_000
# Files come as base64, which is a third longer than they are.
MOST_UPLOAD_BYTES, MOST_APP_BODY_BYTES = 20_000_000, 30_000_000
_Message = MutableMapping[str, Any]
_Receive = Callable[[], Awaitable[_Message]]
_OTHER_SITE = [("origin", "must be the app's own page")]


def as_json(content: object, status: int = 200) -> Response:
    # ASCII escapes keep even a client's malformed text encodable.
    return Response(json.dumps(content, allow_nan=False), status, media_type="application/json")


def refusal(faults: Sequence[tuple[str, str]], status: int = 422, **more: Any) -> Response:
    """A fault in the request itself, and not in a value, has the code `bad_request`."""
    errors = [
        {"field": field[:200], "message": text, "code": "bad_request", "facts": {}}
        | (text.to_dict() if isinstance(text, Problem) else {})
        for field, text in faults[:MOST_PROBLEMS_SHOWN]
    ]
    return as_json({"errors": errors, **more}, status)


def from_another_site(headers: Mapping[str, str]) -> bool:
    """The browser's own word counts first, as a proxy may have rewritten the host."""
    if "sec-fetch-site" in headers:
        return headers["sec-fetch-site"] not in ("same-origin", "none")
    return "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host")


class RequestLimits:
    """Reads the body itself, as a client need not state its length, or state it truly."""

    def __init__(self, app: Any) -> None:
        self._app = app

    async def __call__(self, scope: _Message, receive: _Receive, send: Any) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        for_app = scope["path"].removeprefix(scope.get("root_path", "")).startswith("/app/")
        if for_app and scope["method"] == "POST" and from_another_site(Headers(scope=scope)):
            await refusal(_OTHER_SITE, 403)(scope, receive, send)
            return
        most = MOST_APP_BODY_BYTES if for_app else MOST_BODY_BYTES
        body, message = bytearray(), {"more_body": True}
        while message.get("more_body"):
            message = dict(await receive())
            body += message.get("body") or b""  # type: ignore[arg-type]
            if len(body) > most:
                too_long = refusal([("body", f"must be at most {most:,} bytes")], 413)
                await too_long(scope, receive, send)
                return
        pending = [{"type": "http.request", "body": bytes(body)}]

        async def replay() -> _Message:
            return pending.pop() if pending else await receive()

        await self._app(scope, replay, send)


class ThisComputerOnly:
    """Another site's page can call a loopback address, even under that site's own name."""

    def __init__(self, app: Any) -> None:
        self._app = app

    async def __call__(self, scope: _Message, receive: _Receive, send: Any) -> None:
        answer = self._app
        if scope["type"] == "http":
            headers = Headers(scope=scope)
            followed_link = scope["method"] == "GET" and headers.get("sec-fetch-mode") == "navigate"
            if not _is_loopback(headers.get("host", "")):
                answer = refusal([("host", "must be 127.0.0.1 or localhost")], 403)
            elif from_another_site(headers) and not followed_link:
                answer = refusal(_OTHER_SITE, 403)
        await answer(scope, receive, send)


def _is_loopback(host: str) -> bool:
    try:
        return "@" not in host and urlsplit(f"//{host}").hostname in ("127.0.0.1", "localhost")
    except ValueError:
        return False
