"""A small client of the language server protocol, for asking a real server what it offers."""

import json
import subprocess
from contextlib import contextmanager
from itertools import count


class Client:
    def __init__(self, process):
        self._process = process
        self._ids = count()
        self.notifications = []

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def receive(self):
        headers = dict(
            line.decode().lower().split(":", 1) for line in iter(self._line, b"")
        )
        message = json.loads(self._process.stdout.read(int(headers["content-length"])))
        if "method" in message and "id" in message:
            self._send(id=message["id"], result=None)
        elif "method" in message:
            self.notifications.append(message)
        return message

    def _line(self):
        return self._process.stdout.readline().strip()

    def notify(self, method, **params):
        self._send(method=method, params=params)

    def ask(self, method, **params):
        id = next(self._ids)
        self._send(id=id, method=method, params=params or None)
        while (message := self.receive()).get("id") != id or "method" in message:
            pass
        assert "error" not in message, message
        return message["result"]

    def open(self, path, text, language="python"):
        document = {
            "uri": path.as_uri(),
            "languageId": language,
            "version": 1,
            "text": text,
        }
        self.notify("textDocument/didOpen", textDocument=document)

    def at(self, method, path, line, character):
        position = {"line": line, "character": character}
        return self.ask(
            f"textDocument/{method}",
            textDocument={"uri": path.as_uri()},
            position=position,
        )


@contextmanager
def language_server(command, folder, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, **pipes, **options) as process:
        client = Client(process)
        try:
            folders = [{"uri": folder.as_uri(), "name": "test"}]
            client.ask(
                "initialize",
                processId=None,
                rootUri=folder.as_uri(),
                workspaceFolders=folders,
                capabilities={},
            )
            client.notify("initialized")
            yield client
            client.ask("shutdown")
            client.notify("exit")
            process.wait(20)
        finally:
            process.kill()
