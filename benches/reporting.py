"""The table that the benchmarks print."""

import os
import platform


def start_table() -> None:
    print(f"{os.cpu_count()} cores, {platform.machine()}. A ratio is the peer's time over ours; ours comes first.\n")
    print("| work | figure | target | |\n|---|---|---|---|")


def report(what: str, figure: str, target: str = "", is_met: bool | None = None) -> None:
    verdict = "" if is_met is None else "met" if is_met else "MISSED"
    print(f"| {what} | {figure} | {target} | {verdict} |", flush=True)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:,.{2 if seconds < 0.01 else 0}f} ms"


def report_ratio(what: str, ours: float, theirs: float, at_least: float | None) -> None:
    figure = f"{theirs / ours:.1f}x ({milliseconds(ours)}, {milliseconds(theirs)})"
    report(what, figure, f"{at_least:g}x" if at_least else "", theirs / ours >= at_least if at_least else None)
