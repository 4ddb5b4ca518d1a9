"""`server.py WORKER ADDRESS` forks a worker for each connection, until standard input is closed."""

import json
import os
import runpy
import select
import signal
import socket
import sys


def take_the_place_of(connection):
    _, pipes, _, _ = socket.recv_fds(connection, 1, 3)
    folder, variables = json.load(connection.makefile())
    for number, pipe in enumerate(pipes):
        os.dup2(pipe, number)
        os.close(pipe)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)


def serve(script, address):
    worker = runpy.run_path(script)
    os.environ.update(worker["_DEFAULTS"])
    worker["_load_mlflow"](with_sql=True)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that nobody needs to wait for the forks
    listener = socket.create_server(address, family=socket.AF_UNIX)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                listener.close()
                take_the_place_of(connection)
                worker["main"]()  # which ends the process


if __name__ == "__main__":
    serve(*sys.argv[1:])
