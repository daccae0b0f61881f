"""`serve` and `app`: the service, on a port until it is interrupted."""

import asyncio
import socket
import threading
import webbrowser
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from fishtargets.base.errors import bad_input
from fishtargets.base.settings import whole_number
from fishtargets.reports.result import Display, Row, display_sentence
from fishtargets.tables.formats.files import FilePath

_LOOPBACK = "127.0.0.1"


def serve(*, host: str = _LOOPBACK, port: int = 8000, bundle: FilePath | None = None) -> None:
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
    _run(bundle, host, port)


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

    def show() -> None:
        # A text browser would hold this thread until it was closed.
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(_app_url(port),), daemon=True).start()

    _run(bundle, _LOOPBACK, port, show, this_computer_only=True)


def _app_url(port: int) -> str:
    return f"http://{_LOOPBACK}:{port}/app"


def announce(given: Row) -> Display:
    """Only `serve` has a host."""
    if "host" in given:
        url, starting = f"http://{given['host']}:{given['port']}/", "Starting"
    else:
        url, starting = _app_url(given["port"]), "Starting the app"
    return display_sentence({"url": url}, f"{starting} on {url} (Ctrl+C stops it)")


def _run(
    bundle: FilePath | None,
    host: str,
    port: int,
    when_listening: Callable[[], object] = str,
    this_computer_only: bool = False,
) -> None:
    # Imported late, so that `--help` and the announcement do not wait for them.
    import uvicorn

    from fishtargets.web.guards import ThisComputerOnly
    from fishtargets.web.service import create_app

    routes = create_app(bundle=bundle)
    service = ThisComputerOnly(routes) if this_computer_only else routes
    server = uvicorn.Server(uvicorn.Config(service, access_log=False, log_level="warning"))
    with _listener(host, whole_number("port", port, 1, 65_535)) as listener:
        when_listening()
        try:
            asyncio.get_running_loop()
        except RuntimeError:
            in_a_notebook = False
        else:
            in_a_notebook = True
        if not in_a_notebook:
            server.run([listener])
            return
        # A notebook's own event loop is running in this thread, which cannot have another.
        with ThreadPoolExecutor(1) as thread:
            serving = thread.submit(server.run, [listener])
            try:
                # On Windows, only a wait with a time limit can be interrupted.
                while not wait([serving], 0.2).done:
                    pass
            except KeyboardInterrupt:
                server.should_exit = True
            serving.result()


def _listener(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        bound = socket.create_server((host, port), family=family)
    except OSError as error:
        reason = str(error.strerror).split(" (")[0].lower()
        text = f"cannot listen on {host}, port {port}: {reason}. Choose another with --port"
        raise bad_input("cannot_listen", text, host=host, port=port, reason=reason) from None
    # asyncio sets TCP_NODELAY only on sockets that say they are TCP. Without it, each answer on a
    # kept-alive connection waits 40 ms.
    return socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP, bound.detach())
