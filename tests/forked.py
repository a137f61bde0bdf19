"""Runs the command as a fork of a process that has imported it, which spares most of a run.

What depends on how Python starts, such as the hash seed, needs `helpers.cli` instead.
"""

import atexit
import json
import os
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module

_PRELOADED = (
    "black",
    "typedifact_gen.assemble.sources",
    "typedifact_gen.python.package",
    "unedifact.d96a.orders.parser",
    "unedifact.d96a.orders.serializer",
)
_MOST_BYTES = 1 << 17


def cli(*arguments, stdin=b"", cwd=None, env=None):
    """As `helpers.cli`: a process of its own, whose output is `out` and `err` as text."""
    if sys.platform != "linux":
        return import_module("helpers").cli(*arguments, stdin=stdin, cwd=cwd, env=env)
    words = [*map(str, arguments)]
    request = [words, os.path.abspath(cwd or "."), os.environ | (env or {})]
    stdin = stdin.encode("latin-1") if isinstance(stdin, str) else stdin
    reading, writing = os.pipe()
    threading.Thread(target=_feed, args=[writing, stdin], daemon=True).start()
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        streams = [reading, out.fileno(), err.fileno()]
        socket.send_fds(_server(), [json.dumps(request, default=str).encode()], streams)
        os.close(reading)
        status = int(_server().recv(16))
        out.seek(0), err.seek(0)
        result = subprocess.CompletedProcess(words, status, out.read(), err.read())
    result.out = result.stdout.decode(errors="replace")
    result.err = result.stderr.decode()
    assert "Traceback" not in result.err, result.err
    return result


def _feed(pipe, data):
    with suppress(BrokenPipeError), open(pipe, "wb") as file:
        file.write(data)


@cache
def _server():
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", __file__, str(theirs.fileno())],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
        )
    atexit.register(process.wait)
    atexit.register(process.kill)
    return ours


def _serve(channel):
    """Returns only in a child, which is then ready to be the command."""
    while True:
        request, streams, *_ = socket.recv_fds(channel, _MOST_BYTES, 3)
        if not request:
            sys.exit()
        if (child := os.fork()) == 0:
            break
        for stream in streams:
            os.close(stream)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        channel.send(b"%d" % status)
    channel.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    # The old object remembers that its file could seek.
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    words, folder, environment = json.loads(request)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["typedifact", *words]


if __name__ == "__main__":
    import gc

    from typedifact_cli.main import main

    for name in _PRELOADED:
        import_module(name)
    gc.freeze()
    _serve(socket.socket(fileno=int(sys.argv[1])))
    main()
