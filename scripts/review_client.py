"""Starts `flexia review` on loopback, and sends it the same requests as its web page does."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit


class ReviewError(OSError):
    """The command did not start, or refused a request."""


class ReviewPage:
    def __init__(self, address: str) -> None:
        self._url = urlsplit(address)
        self._lease = None
        self._lease = self.ask("open")["lease"]

    def ask(self, action: str, **fields: Any) -> Any:
        body = json.dumps({"action": action, "lease": self._lease, **fields}).encode()
        with closing(HTTPConnection(self._url.netloc)) as connection:
            connection.request("POST", f"{self._url.path}api", body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            answer = json.load(response)
        if response.status != 200:
            raise ReviewError(f"`flexia review` refused {action}: {answer['message']}")
        return answer


@contextmanager
def reviewing(binary: Path, *arguments: str | Path) -> Iterator[ReviewPage]:
    """Starts a review and yields a client for it. The process is stopped when the block ends."""
    command = [binary, "review", "--host", "127.0.0.1", *arguments]
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as messages,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=messages, encoding="utf-8") as process,
    ):
        try:
            assert process.stdout
            if not (address := process.stdout.readline().strip()):
                process.wait()
                messages.seek(0)
                raise ReviewError(f"`flexia review` failed: {messages.read().strip()}")
            yield ReviewPage(address)
        finally:
            process.terminate()
