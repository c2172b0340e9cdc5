"""Timing renders. Rivals take turns, so that a busy moment of the machine hits all alike."""

import json
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from typing import NamedTuple

PROGRAMS = Path(__file__).parents[1] / "target/release"
ROUNDS = 5
TURN_SECONDS = 0.2


class Timed(NamedTuple):
    output: str
    seconds: float


def in_turns(rivals: Mapping[str, Callable[[], Timed]]) -> dict[str, Timed]:
    turns = defaultdict(list)
    for _ in range(ROUNDS):
        for name, take_turn in rivals.items():
            turns[name].append(take_turn())
    return {name: Timed(own[-1].output, median(turn.seconds for turn in own)) for name, own in turns.items()}


def time_calls(render: Callable[[], str]) -> Timed:
    times = list[float]()
    while sum(times) < TURN_SECONDS:
        start = time.perf_counter()
        output = render()
        times.append(time.perf_counter() - start)
    return Timed(output, median(times))


def time_in_rust(language: str, folder: Path, way: str = "kept") -> Timed:
    command = [str(PROGRAMS / "examples/time-renders"), language, str(folder), str(TURN_SECONDS), way]
    result = json.loads(subprocess.check_output(command))[way]
    return Timed(result["output"], result["seconds"])


def let_files_settle() -> None:
    """The engine reads a file again on each render while it is this new, and PHP compiles it again."""
    time.sleep(2.5)
