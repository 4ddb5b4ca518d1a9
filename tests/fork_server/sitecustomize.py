"""Python runs this as it starts. If it is to be an MLflow worker, the server takes its place."""

import os
import sys

if len(sys.orig_argv) == 2 and sys.orig_argv[1].endswith("/_report/tracking/worker.py"):
    import json
    import socket

    with socket.socket(socket.AF_UNIX) as server:
        if server.connect_ex(os.environ.get("FJSP_TORCH_FORK_SERVER", os.devnull)) == 0:
            socket.send_fds(server, [b" "], [0, 1, 2])
            server.sendall(json.dumps([os.getcwd(), dict(os.environ)]).encode())  # noqa: PTH109
            os._exit(0)
