"""
Start an installed `fishtargets app` on a free port of this computer, and fetch its page.

    python tools/fetch_app.py PATH/TO/fishtargets
"""

import socket
import subprocess
import sys
import time
from http.client import HTTPConnection

LOOPBACK = "127.0.0.1"
MOST_SECONDS = 120


def page(app, port):
    deadline = time.monotonic() + MOST_SECONDS
    while app.poll() is None and time.monotonic() < deadline:
        connection = HTTPConnection(LOOPBACK, port, timeout=MOST_SECONDS)
        try:
            connection.request("GET", "/app")
            return connection.getresponse()
        except ConnectionRefusedError:
            time.sleep(0.2)
    sys.exit("The app did not start")


if __name__ == "__main__":
    with socket.create_server((LOOPBACK, 0)) as spare:
        port = spare.getsockname()[1]
    with subprocess.Popen([sys.argv[1], "app", "--no-browser", "--port", str(port)]) as app:
        try:
            answer = page(app, port)
            if answer.status != 200 or b"</html>" not in answer.read():
                sys.exit(f"The app gave status {answer.status}, and no page")
        finally:
            app.terminate()
