"""`serve`."""

from fishtargets.reports.result import Display, Row, display_sentence
from fishtargets.tables.formats.files import FilePath
from fishtargets.web.listening import require_extra, run


def serve(*, host: str = "127.0.0.1", port: int = 8000, bundle: FilePath | None = None) -> None:
    """
    Answer lookups and advice over HTTP, and host the app at /app, until interrupted.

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
    require_extra()
    from fishtargets.web.service import create_app

    run(create_app(bundle=bundle), host, port)


def announce(given: Row) -> Display:
    url = f"http://{given['host']}:{given['port']}/"
    return display_sentence({"url": url}, f"Starting on {url} (Ctrl+C stops it)")
