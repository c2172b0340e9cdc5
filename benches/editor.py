"""A small LSP client that types into a server and times the answers."""

import json
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Message = dict[str, Any]

PATIENCE_SECONDS = 120
CAPABILITIES = {
    "textDocument": {"publishDiagnostics": {"versionSupport": True}},
    "workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}},
}


class Editor:
    def __init__(self, command: list[str], folder: Path) -> None:
        pipe = subprocess.PIPE
        self.server = subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self.next_id, self.version, self.uri, self.line, self.arrival = 0, 1, "", 0, 0.0
        folders = [{"uri": folder.as_uri(), "name": "project"}]
        self.request("initialize", {"capabilities": CAPABILITIES, "workspaceFolders": folders})
        self.notify("initialized", {})

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.wait()

    def write(self, message: Message) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def notify(self, method: str, params: Message) -> None:
        self.write({"method": method, "params": params})

    def wait_for(self, test: Callable[[Message], object]) -> Message:
        """Sets `arrival` before the message is parsed, so that the client's own work is not counted."""
        assert self.server.stdout
        signal.alarm(PATIENCE_SECONDS)
        while True:
            headers = dict(line.split(b":", 1) for line in iter(self.server.stdout.readline, b"\r\n"))
            body = self.server.stdout.read(int(headers[b"Content-Length"]))
            self.arrival = time.perf_counter()
            message: Message = json.loads(body)
            if "method" in message and "id" in message:
                self.write({"id": message["id"], "result": None})
            elif test(message):
                signal.alarm(0)
                return message

    def request(self, method: str, params: Message) -> Any:
        self.next_id += 1
        self.write({"id": self.next_id, "method": method, "params": params})
        return self.wait_for(lambda message: message.get("id") == self.next_id)["result"]

    def open(self, path: Path, language: str) -> None:
        """The cursor goes to the start of a line of plain markup near the middle."""
        self.uri, self.version, text = path.as_uri(), 1, path.read_text()
        lines = [number for number, line in enumerate(text.split("\n")) if line.lstrip().startswith("<p")]
        self.line = lines[len(lines) // 2]
        document = {"uri": self.uri, "languageId": language, "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})
        self.diagnostics()

    def type(self, text: str, replacing: int = 0, column: int = 0) -> None:
        start = {"line": self.line, "character": column}
        self.change(start, {"line": self.line, "character": column + replacing}, text)

    def delete(self, text: str) -> None:
        """Takes back what was typed at the start of the line."""
        lines = text.split("\n")
        end = {"line": self.line + len(lines) - 1, "character": len(lines[-1])}
        self.change({"line": self.line, "character": 0}, end, "")

    def change(self, start: Message, end: Message, text: str) -> None:
        self.version += 1
        change = {"range": {"start": start, "end": end}, "text": text}
        document = {"uri": self.uri, "version": self.version}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def diagnostics(self) -> list[Message]:
        def is_current(message: Message) -> bool:
            if message.get("method") != "textDocument/publishDiagnostics":
                return False
            # A closed file's have no version.
            return (message["params"]["uri"], message["params"].get("version")) == (self.uri, self.version)

        return list(self.wait_for(is_current)["params"]["diagnostics"])

    def status(self, field: str) -> int:
        lines = Path(f"/proc/{self.server.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(f"{field}:"))

    def settle(self) -> None:
        """Waits until the server uses no more processor time."""
        before = None
        while before != (before := Path(f"/proc/{self.server.pid}/stat").read_text().split()[13:15]):
            time.sleep(0.3)
