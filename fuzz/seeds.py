"""Writes a fuzz target's first inputs and its dictionary, from the recorded cases and the examples.

Usage: seeds.py TARGET CORPUS_FOLDER DICTIONARY_FILE
"""

import json
import re
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EDGES = ["9223372036854775807", "-9223372036854775808", "4294967296", "1e308", "-1", "é", "😀", "\r\n", "\f", "\u00a0"]


def projects(language: str) -> Iterator[str]:
    """Each case as `fuzz/src/input.rs` reads it: a page, another template and JSON, between form feeds."""
    part = {"neutral": "part-snippets.ntpl", "layout": "part.layout"}.get(language, "part.html")
    for file in sorted((ROOT / "tests/cases").glob(f"{language}*.jsonl")):
        data: dict[str, object] = {}
        for case in map(json.loads, file.read_text().split("\n")[:-1]):
            if isinstance(case, list):
                case = {"template": case[0], "data": data}
            elif "template" not in case:
                data = case.get("data", {})
                continue
            page, other = case["template"], ""
            words = set(re.findall(r"\w+", page))
            given = json.dumps(case.get("schema") or {k: v for k, v in case.get("data", {}).items() if k in words})
            for name, text in case.get("files", {}).items():
                if name in page and name.endswith(".json"):
                    page, given = page.replace(name, "part.json"), text
                elif not other or name in page:
                    page, other = page.replace(name, part), text
            yield "\f".join([page, other, given])


def requests() -> Iterator[bytes]:
    packed = b"\x81\xa4data\x83\xa1a\x92\x01\xc0\xa1b\xcb" + struct.pack(">d", 1.5) + b"\xa1c\xc4\x01x"
    for kind, schema in [(10, b'{"data": {"a": [1, null, "\\u00e9"]}}'), (50, packed), (10, b"")]:
        for form, template in [(20, b"page.ntpl"), (30, b"{:;a:}")]:
            yield struct.pack(">BBBIBI", 0, 10, kind, len(schema), form, len(template)) + schema + template


def settings() -> Iterator[bytes]:
    for file in sorted(ROOT.glob("examples/**/*.json")) + sorted(ROOT.glob("[et]*s/**/neutral.toml")):
        for encoding in ["utf-8", "utf-8-sig", "utf-16", "cp1252"]:
            yield file.read_text().encode(encoding, "replace")


def main(target: str, corpus: Path, dictionary: Path) -> None:
    stage, _, language = target.partition("-")
    if language:
        texts = [text.split("\f")[0] if stage == "parse" else text for text in projects(language)]
        seeds = [text.encode(errors="replace") for text in texts]
    else:
        seeds = list(requests() if target == "ipc" else settings())
    corpus.mkdir(parents=True, exist_ok=True)
    words = {edge.encode() for edge in EDGES}
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
        words.update(re.findall(rb"[!-/:-@|]{0,2}[A-Za-z_-]{3,24}[(;:=]?|[!-/:-@\[-`{-~]{2,3}", seed.split(b"\f")[0]))
    for catalogue in ROOT.glob(f"syntax/src/{language}/catalogue.toml"):
        words.update(re.findall(rb"\b[a-z]+_\w+\b", catalogue.read_bytes()))
    dictionary.write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in sorted(words)))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
