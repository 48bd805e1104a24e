#!/usr/bin/env python3
"""Measure `flexia serve` on loopback, and print the results as Markdown.

Build first with `cargo build --release`, and set FLEXIA_DATA to the folder of treebanks. Needs wrk, and Linux or macOS.
The exit status is 1 if a request failed.
"""

import argparse
import http.client
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from bench import corpus
from bench.measurements import ROOT, SPEED_TEXT
from bench.process import measure
from benchmark import megabytes, positive, print_table, rate

HOST = "127.0.0.1"
CONNECTIONS = 64
URL_ENCODED = "application/x-www-form-urlencoded"
STEPS = {"model": "ru", "tokenizer": "", "tagger": ""}
# Long enough for the server's threads to go idle between two requests.
IDLE_PAUSE_MS = 10

# Posts the lines of a file in turn, and prints a summary in JSON.
WRK_SCRIPT = """
local requests, sent = {}, 0

function init(args)
  local headers = { ["Content-Type"] = args[2] }
  for body in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format("POST", nil, headers, body)
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end

function done(summary, latency)
  local errors = 0
  for _, count in pairs(summary.errors) do errors = errors + count end
  print(string.format('{"requests": %d, "errors": %d, "seconds": %f, "median_ms": %f, "p99_ms": %f}',
    summary.requests, errors, summary.duration / 1e6, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3))
end
"""


class Load(NamedTuple):
    requests: int
    errors: int
    seconds: float
    median_ms: float
    p99_ms: float


class LargeRequest(NamedTuple):
    route: str
    content_type: str
    body: bytes
    output_format: str


@dataclass
class Server:
    pid: int
    port: int

    def resident_bytes(self) -> int:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)])) * 1024

    def post(self, request: LargeRequest) -> tuple[float, bytes]:
        """Returns the seconds until the whole response has been read, and the response."""
        with closing(http.client.HTTPConnection(HOST, self.port)) as connection:
            start = time.perf_counter()
            connection.request("POST", request.route, request.body, {"Content-Type": request.content_type})
            response = connection.getresponse()
            answer = response.read()
            seconds = time.perf_counter() - start
        if response.status != 200:
            raise RuntimeError(f"{request.route} answered {response.status}: {answer.decode()}")
        return seconds, answer


def large_requests(text: str) -> dict[str, LargeRequest]:
    fields, boundary = STEPS | {"data": text}, os.urandom(16).hex()
    parts = (f'--{boundary}\r\nContent-Disposition: form-data; name="{k}"\r\n\r\n{v}\r\n' for k, v in fields.items())
    multipart = f"{''.join(parts)}--{boundary}--\r\n".encode()
    batch = json.dumps({"texts": [text]}, ensure_ascii=False).encode()
    return {
        "`/process`, multipart": LargeRequest(
            "/process", f"multipart/form-data; boundary={boundary}", multipart, "conllu"
        ),
        "`/process`, URL-encoded": LargeRequest("/process", URL_ENCODED, urlencode(fields).encode(), "conllu"),
        "`/tag`": LargeRequest("/tag", "application/json", batch, "jsonl"),
    }


def is_same_result(answer: bytes, output: str, output_format: str) -> bool:
    if output_format == "conllu":
        return bool(json.loads(answer)["result"] == output)
    sentences = [json.loads(line) for line in output.split("\n") if line]
    return bool(json.loads(answer)["results"] == [{"sentences": sentences}])


@dataclass
class ServerBench:
    flexia: Path
    sentences: list[str]
    scratch: Path

    @contextmanager
    def server(self) -> Iterator[Server]:
        """Starts a new server, so that its caches are empty, like those of the command that it is compared with."""
        command: list[str | Path] = [self.flexia, "serve", "--host", HOST, "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                if not process.stdout or not (line := process.stdout.readline()):
                    raise RuntimeError("the server did not start")
                yield Server(process.pid, int(line.rpartition(":")[2]))
            finally:
                process.terminate()

    def load(self, connections: int, seconds: int, pause_ms: int = 0) -> tuple[Load, list[int]]:
        """Sends one-sentence requests with wrk. Returns its report, and the server's memory after each quarter."""
        script, bodies = self.scratch / "requests.lua", self.scratch / "bodies"
        script.write_text(WRK_SCRIPT + (f"function delay() return {pause_ms} end\n" if pause_ms else ""))
        bodies.write_text("".join(urlencode(STEPS | {"data": sentence}) + "\n" for sentence in self.sentences))
        with self.server() as server:
            flags = ["-t1", f"-c{connections}", f"-d{seconds}s", f"--script={script}"]
            command = ["wrk", *flags, f"http://{HOST}:{server.port}/process", "--", str(bodies), URL_ENCODED]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as wrk:
                memory = []
                for _ in range(4):
                    time.sleep(seconds / 4)
                    memory.append(server.resident_bytes())
                report = wrk.communicate()[0]
        if wrk.returncode:
            raise RuntimeError(f"wrk failed:\n{report}")
        return Load(**json.loads(report.splitlines()[-1])), memory

    def large(self, runs: int) -> Iterator[tuple[str, float, float]]:
        """For each kind of request, yields the best time of the server and of the command, which are run in turn."""
        text = "\n\n".join(self.sentences) + "\n"
        source, output = self.scratch / "text", self.scratch / "output"
        source.write_bytes(text.encode())
        for name, request in large_requests(text).items():
            flags = ["-l", "ru", "--input-format", "text", "--output-format", request.output_format]
            served, direct = [], []
            for _ in range(runs):
                direct.append(measure([self.flexia, "tag", *flags, source], stdout=output).seconds)
                with self.server() as server:
                    seconds, answer = server.post(request)
                served.append(seconds)
            if not is_same_result(answer, output.read_bytes().decode(), request.output_format):
                raise RuntimeError(f"{name}: the result differs from the command's")
            yield name, min(served), min(direct)


def load_row(name: str, load: Load) -> list[str]:
    speed = rate(load.requests / load.seconds)
    return [name, f"{load.requests:,}", f"{load.errors:,}", speed, f"{load.median_ms:.2f}", f"{load.p99_ms:.2f}"]


def run(bench: ServerBench, words: int, seconds: int, runs: int) -> None:
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{words:,} words in {len(bench.sentences):,} sentences; {machine}.")
    idle, _ = bench.load(1, min(seconds, 10), IDLE_PAUSE_MS)
    busy, memory = bench.load(CONNECTIONS, seconds)
    header = ["Connections", "Requests", "Errors", "Requests/s", "Median ms", "99th percentile ms"]
    print_table("One sentence a request:", header, [load_row("1, idle", idle), load_row(str(CONNECTIONS), busy)])
    header = ["After", *(f"{seconds * quarter / 4:g} s" for quarter in (1, 2, 3, 4))]
    print_table(f"Memory under {CONNECTIONS} connections:", header, [["Resident MB", *map(megabytes, memory)]])
    rows = [[name, rate(words / a), rate(words / b), f"{b / a:.2f}"] for name, a, b in bench.large(runs)]
    header = ["Request", "Server words/s", "Command words/s", "Ratio"]
    print_table(f"The whole text in one request, best of {runs}:", header, rows)
    if any(load.errors or not load.requests for load in (idle, busy)):
        raise RuntimeError("requests failed or went unanswered")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--seconds", type=positive, default=60, metavar="N", help="the duration of the load test (default: 60)")
    add("--runs", type=positive, default=7, metavar="N", help="keep the best of N large requests (default: 7)")
    add("--text", type=Path, metavar="CONLLU", help=f"the sentences to send (default: $FLEXIA_DATA/{SPEED_TEXT})")
    add(
        "--flexia",
        type=Path,
        default=ROOT / "target" / "release" / "flexia",
        metavar="FILE",
        help="the binary to measure",
    )
    return parser.parse_args()


def main() -> None:
    args = arguments()
    if not args.text and not os.environ.get("FLEXIA_DATA"):
        sys.exit("Set FLEXIA_DATA to the folder of treebanks, or name a text with --text.")
    if not args.flexia.is_file():
        sys.exit(f"{args.flexia}: no such file; run cargo build --release")
    if not shutil.which("wrk"):
        sys.exit("wrk is not on PATH; Debian and Homebrew have it under that name")
    try:
        sentences = corpus.read(args.text or Path(os.environ["FLEXIA_DATA"]) / SPEED_TEXT)
        texts = [" ".join(word.form for word in sentence) for sentence in sentences]
        with tempfile.TemporaryDirectory() as scratch:
            bench = ServerBench(args.flexia.resolve(), texts, Path(scratch))
            run(bench, sum(map(len, sentences)), args.seconds, args.runs)
    except (OSError, RuntimeError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
