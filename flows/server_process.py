"""Prefect's server on loopback. It prints its port when it is ready, and stops when its input closes."""

import os
import signal
import socket
import sys
import threading
import time


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError:
        return socket.create_server(("127.0.0.1", 0))


def main(wanted_port: int, lasting: bool) -> None:
    # The parent needs the server a little longer after Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    listener = _listen(wanted_port)
    port = listener.getsockname()[1]
    os.environ["PREFECT_UI_API_URL"] = f"http://127.0.0.1:{port}/api"
    os.environ["PREFECT_UI_ENABLED"] = str(lasting)
    os.environ["PREFECT_API_BLOCKS_REGISTER_ON_START"] = str(lasting)
    os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "WARNING"
    # Web pages in the operator's browser have no business with this server.
    os.environ.setdefault("PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS", f"http://localhost:{port}")

    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=not lasting, final=True)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=2))
    serving = threading.Thread(target=server.run, args=([listener],), daemon=True)
    serving.start()
    while serving.is_alive() and not server.started:
        time.sleep(0.02)
    try:
        if server.started:
            print(port, file=parent, flush=True)
            sys.stdin.read()
    finally:
        server.should_exit = True
        serving.join(8)
        # Its database threads can keep the interpreter from ending.
        os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "lasting")
