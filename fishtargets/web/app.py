"""`app`."""

import threading
import webbrowser

from fishtargets.reports.result import Display, Row, display_sentence
from fishtargets.tables.formats.files import FilePath
from fishtargets.web.listening import require_extra, run

_LOOPBACK = "127.0.0.1"


def app(*, port: int = 8765, no_browser: bool = False, bundle: FilePath | None = None) -> None:
    """
    Open the advice app in a browser, and run it until interrupted.

    Only this computer can reach it, and it needs no internet.

    Parameters
    ----------
    port : int
        The port to listen on. The browser keeps your work for each port apart.
    no_browser : bool
        Do not open a browser.
    bundle : path, optional
        A bundle to use in place of the shipped one.

    Returns
    -------
    None
        It returns when the app stops.

    Examples
    --------
    >>> app()  # doctest: +SKIP
    """
    require_extra()
    from fishtargets.web.guards import ThisComputerOnly
    from fishtargets.web.service import create_app

    def show() -> None:
        # A text browser would hold this thread until it was closed.
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(_url(port),), daemon=True).start()

    run(ThisComputerOnly(create_app(bundle=bundle)), _LOOPBACK, port, show)


def _url(port: int) -> str:
    return f"http://{_LOOPBACK}:{port}/app"


def announce(given: Row) -> Display:
    url = _url(given["port"])
    return display_sentence({"url": url}, f"Starting the app on {url} (Ctrl+C stops it)")
