"""Pages as a Python application has them rendered: each request brings a whole schema, in process or over IPC."""

import json
import socket
import struct
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import msgpack
import neutral_engine
import neutraltemplate
from reporting import report_ratio
from timing import PROGRAMS, ROUNDS

# The protocol's codes.
RENDER, JSON, PATH, MESSAGE_PACK = 10, 10, 20, 50
HEADER = struct.Struct("!BBBIBI")
# A turn has at least this many renders.
TURN_RENDERS = 30


@dataclass
class Page:
    template: str
    folder: str
    schema: str


@dataclass
class Way:
    # Makes the schema anew, as an application does for each request. It is not timed.
    prepare: Callable[[str], Any]
    render: Callable[[str, Any], str]


def recorded_pages(project: Path) -> list[Page]:
    """Those that share the first one's working folder."""
    lines = subprocess.check_output([PROGRAMS / "examples/restore-pages", project]).splitlines()
    pages = [Page(page["template"], page["folder"], json.dumps(page["schema"])) for page in map(json.loads, lines)]
    if not pages:
        raise SystemExit(f"{project} has no recording of a Neutral page that runs no script")
    return [page for page in pages if page.folder == pages[0].folder]


def in_process(module: Any, parameter: str, path: str, schema: object) -> str:
    template = module.NeutralTemplate(path, **{parameter: schema})
    return str(template.render())


def over_ipc(port: int, form: int, path: str, schema: bytes) -> str:
    """As the protocol's clients do, it connects for each page."""
    with socket.create_connection(("127.0.0.1", port)) as connection, connection.makefile("rb") as reply:
        connection.sendall(HEADER.pack(0, RENDER, form, len(schema), PATH, len(path.encode())) + schema + path.encode())
        _, failed, _, status_bytes, _, page_bytes = HEADER.unpack(reply.read(HEADER.size))
        status = json.loads(reply.read(status_bytes))
        assert not failed, status
        return reply.read(page_bytes).decode()


@contextmanager
def server() -> Iterator[int]:
    command = [str(PROGRAMS / "neutral"), "serve", "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield int(process.stdout.readline().rsplit(":", 1)[1])
        finally:
            process.terminate()


def packed(schema: str) -> bytes:
    return bytes(msgpack.packb(json.loads(schema)))


def ways(port: int) -> dict[str, Way]:
    return {
        "reference, dictionary": Way(json.loads, partial(in_process, neutraltemplate, "schema_obj")),
        "reference, JSON": Way(str, partial(in_process, neutraltemplate, "schema_str")),
        "reference, MessagePack": Way(packed, partial(in_process, neutraltemplate, "schema_msgpack")),
        "in process, dictionary": Way(json.loads, partial(in_process, neutral_engine, "schema_obj")),
        "in process, JSON": Way(str, partial(in_process, neutral_engine, "schema_str")),
        "over IPC, JSON": Way(str.encode, partial(over_ipc, port, JSON)),
        "over IPC, MessagePack": Way(packed, partial(over_ipc, port, MESSAGE_PACK)),
    }


def time_pages(way: Way, pages: list[Page], times: list[list[float]]) -> None:
    """The pages follow each other, so nothing gains by seeing one schema again and again."""
    for _ in range(-(-TURN_RENDERS // len(pages))):
        for page, own in zip(pages, times, strict=True):
            schema = way.prepare(page.schema)
            start = time.perf_counter()
            way.render(page.template, schema)
            own.append(time.perf_counter() - start)


def steady_outputs(pages: list[Page], all_ways: dict[str, Way]) -> list[tuple[Page, str]]:
    """Checks every way's output. A page that the reference renders with errors or by chance is left out."""
    steady = []
    for page in pages:
        template = neutraltemplate.NeutralTemplate(page.template, page.schema)
        template.render()
        if template.has_error():
            continue
        outputs = {name: way.render(page.template, way.prepare(page.schema)) for name, way in all_ways.items()}
        expected = {output for name, output in outputs.items() if name.startswith("reference")}
        if len(expected) == 1:
            for name, output in outputs.items():
                assert output in expected, f"{page.template}: the output {name} differs from the reference's"
            steady.append((page, expected.pop()))
    assert steady, "no page is rendered without errors, and the same way twice"
    return steady


def compare(what: str, pages: list[Page], targets: dict[str, float]) -> None:
    """`targets` has the ratios to reach `in process` and `over IPC`. A time is the mean of the pages' medians."""
    with chdir(pages[0].folder), server() as port:
        all_ways = ways(port)
        steady = steady_outputs(pages, all_ways)
        pages = [page for page, _ in steady]
        times: dict[str, list[list[float]]] = {name: [[] for _ in pages] for name in all_ways}
        for _ in range(ROUNDS):
            for name, way in all_ways.items():
                time_pages(way, pages, times[name])
    seconds = {name: sum(map(median, own)) / len(pages) for name, own in times.items()}
    schema_kb = sum(len(page.schema) for page in pages) // len(pages) // 1000
    output_kb = sum(len(output) for _, output in steady) // len(pages) // 1000
    sizes = f"{len(pages)} × {output_kb} KB from {schema_kb} KB"
    for name in all_ways:
        place, form = name.split(", ")
        if place != "reference":
            report_ratio(f"{what}, {sizes}: {name}", seconds[name], seconds[f"reference, {form}"], targets.get(place))
