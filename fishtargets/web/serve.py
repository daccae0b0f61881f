"""`serve`."""

import socket

from fishtargets.base.errors import InputError
from fishtargets.base.settings import whole_number
from fishtargets.reports.result import Display, Row, display_sentence
from fishtargets.tables.files import FilePath


def serve(*, host: str = "127.0.0.1", port: int = 8000, bundle: FilePath | None = None) -> None:
    """
    Answer lookups and advice over HTTP, until interrupted.

    There is no authentication.

    Parameters
    ----------
    host : str
        The address to listen on. Anyone who can reach it can use it.
    port : int
        The port to listen on.
    bundle : path, optional
        A bundle to use in place of the shipped one.

    Returns
    -------
    None
        It returns when the service stops.

    Examples
    --------
    >>> serve(port=8080)  # doctest: +SKIP
    """
    try:
        import uvicorn

        from fishtargets.web.service import create_app
    except ImportError:
        raise InputError('serving needs the serve extra: pip install ".[serve]"') from None
    app, port = create_app(bundle=bundle), whole_number("port", port, 1, 65_535)
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(f"cannot listen on {host}, port {port}: {error.strerror}") from None
    with listener:
        uvicorn.Server(uvicorn.Config(app, access_log=False)).run([listener])


def announce(given: Row) -> Display:
    url = f"http://{given['host']}:{given['port']}/"
    return display_sentence({"url": url}, f"Starting on {url} (Ctrl+C stops it)")
