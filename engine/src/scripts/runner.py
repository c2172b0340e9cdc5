"""Calls one function of an `obj` script. The request is JSON on standard input, and the reply on standard output."""

import sys

# Python puts the working folder first, as "". It holds the application's modules, which must not shadow ours.
APPLICATION_PATH = list(sys.path)
OWN_PATH = [folder for folder in sys.path if folder]
sys.path[:] = OWN_PATH

import importlib.machinery  # noqa: E402
import importlib.util  # noqa: E402
import json  # noqa: E402
import os  # noqa: E402
import signal  # noqa: E402
from typing import Any  # noqa: E402


def call(request: "dict[str, Any]") -> object:
    path = request["file"]
    # As in the reference, a file beside the script hides no other module.
    sys.path[:] = [*map(os.path.abspath, APPLICATION_PATH), os.path.dirname(path)]
    loader = importlib.machinery.SourceFileLoader(os.path.splitext(os.path.basename(path))[0], path)
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(loader.name, loader, origin=path))
    vars(module).update(request["globals"], __file__=path)
    sys.modules.setdefault(loader.name, module)
    # From the source: cached bytecode misses an edit that keeps the size within the same second.
    exec(loader.source_to_code(loader.get_data(path), path), vars(module))
    return getattr(module, request["callback"])(request["params"])


def describe(failure: BaseException, path: str) -> str:
    sys.path[:] = OWN_PATH
    import traceback

    lines = [frame.lineno for frame in traceback.extract_tb(failure.__traceback__) if frame.filename == path]
    return f"{type(failure).__name__}: {failure}" + (f" (line {lines[-1]})" if lines else "")


def main() -> None:
    request = json.loads(sys.stdin.buffer.read())
    if hasattr(signal, "alarm"):
        # The engine enforces the limit, unless it is itself killed first.
        signal.alarm(request["seconds"] + 1)
    # What the script prints goes to standard error. The copy is closed only when the process ends.
    reply_stream = os.dup(1)
    os.dup2(2, 1)
    try:
        reply = json.dumps({"result": call(request)}, allow_nan=False)
    except BaseException as failure:
        reply = json.dumps({"error": describe(failure, request["file"])})
    with open(reply_stream, "w", encoding="ascii", closefd=False) as stream:
        stream.write(reply)


main()
