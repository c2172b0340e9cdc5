"""The pages that are rendered, and the projects that are linted and edited."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dialects import Dialect, Django, Jinja, Neutral

Files = dict[str, str]

VERBS, NOUNS = ["Open", "Share", "Order", "Keep"], ["map", "list", "card", "book"]
PHRASES = [f"{verb} the {noun}" for verb in VERBS for noun in NOUNS]
TEXTS = {phrase: phrase.upper() for phrase in [*PHRASES, *(f"Phrase {number}" for number in range(200))]}
PROSE = "The ferry leaves the north quay at seven, and calls at each island on the way out if someone waves from it."
SHARED = ["badge", "card", "field", "button"]


def make_data(items: int) -> dict[str, Any]:
    return {
        "site": {"name": "Island Stores", "street": "2 North Quay", "is_open": True},
        "user": {"name": "Visitor 12", "is_member": True, "is_staff": False},
        "menu": [{"url": f"/part/{n}", "label": f"Part {n}", "is_current": n == 2} for n in range(12)],
        "items": [
            {"name": f"Item {n}", "note": PROSE[: 40 + n % 50].strip(), "price": 100 + n, "is_new": n % 3 == 0}
            for n in range(items)
        ],
    }


def shared_snippets(d: Dialect) -> str:
    is_new = d.when("site.is_open", d.translate(PHRASES[0]), d.translate(PHRASES[1]))
    link = f'<a href="#">{d.translate(PHRASES[2])}</a>'
    card = f"<h3>{d.param('title')}</h3>\n<p>{d.param('text')}</p>\n{d.play('badge')}{link}"
    field = f'<label>{d.translate(PHRASES[3])} <input name="{d.param("title")}" value="{d.show("user.name")}"></label>'
    used = [
        d.define("badge", [], f'<span class="badge">{is_new}</span>'),
        d.define("card", ["title", "text"], f'<article class="card">{card}</article>'),
        d.define("field", ["title"], field),
        d.define("button", ["title"], f'<button type="submit" class="primary">{d.param("title")}</button>'),
    ]
    return "\n".join(d.comment("A part that every page may use.") + definition for definition in used)


def section(d: Dialect, number: int, loop: str = "items") -> str:
    def phrase(offset: int) -> str:
        return d.translate(PHRASES[(number + offset) % len(PHRASES)])

    row = f"<li>{d.show('item.name')}: {d.show('item.price')}{d.when('item.is_new', f'<b>{phrase(1)}</b>')}</li>"
    link = (
        f'<a href="{d.show("entry.url")}" class="{d.when("entry.is_current", "on", "off")}">{d.show("entry.label")}</a>'
    )
    parts = [
        f"<ul>{d.each('item', loop, row)}</ul>",
        f"<nav>{d.each('entry', 'menu', link)}</nav>",
        f"<form>{d.play('field', title='site.name')}{d.play('button', title='user.name')}</form>",
        f"<div>{d.each('item', loop, d.play('card', title='item.name', text='item.note'))}</div>",
    ]
    greeting = d.when("user.is_member", f"<p>{phrase(2)}, {d.show('user.name')}.</p>", f"<p>{phrase(3)}</p>")
    prose = f'  <p class="lead">{PROSE}</p>\n' * 3
    return f'<section id="s{number}">\n  <h2>{phrase(0)}</h2>\n{prose}  {greeting}\n  {parts[number % 4]}\n</section>'


def table(d: Dialect) -> Files:
    cell = f"<td>{d.show('cell')}</td>"
    row = f"<tr>{d.each('cell', 'row', cell)}</tr>"
    return {"index": f"<table>{d.each('row', 'rows', row)}</table>"}


def snippet_list(d: Dialect) -> Files:
    card = d.play("card", title="item.name", text="item.note")
    item = f"<li>{card}{d.when('item.is_new', d.translate(PHRASES[4]), d.translate(PHRASES[5]))}</li>"
    index = f"{d.load('shared-snippets', SHARED)}<ul>{d.each('item', 'items', item)}</ul>"
    return {"index": index, "shared-snippets": shared_snippets(d)}


def site(d: Dialect) -> Files:
    # A macro is visible only in the file that imports it; a snippet is visible in all that is included later.
    again = d.load("shared-snippets", SHARED) if isinstance(d, Jinja) else ""
    parts = {f"part{n}": again + section(d, 2 * n) + "\n" + section(d, 2 * n + 1) for n in range(8)}
    rules = "\n".join(f".c{n} {{ margin: {n}px; color: #222; }}" for n in range(40))
    body = "\n".join(d.include(name) for name in parts)
    return {
        "index": d.load("shared-snippets", SHARED) + d.include("layout"),
        "shared-snippets": shared_snippets(d),
        "layout": f"<!DOCTYPE html>\n<html>\n{d.include('head')}\n<body>\n{body}\n</body>\n</html>",
        "head": f"<head>\n<title>{d.show('site.name')}</title>\n<style>\n{rules}\n</style>\n</head>",
        **parts,
    }


PAGES: dict[str, tuple[Callable[[Dialect], Files], dict[str, Any]]] = {
    "table": (table, {"rows": [[100 * row + column for column in range(100)] for row in range(100)]}),
    "list": (snippet_list, make_data(300)),
    "site": (site, make_data(24)),
}


def write(folder: Path, files: Files) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def schema(data: dict[str, Any]) -> str:
    return json.dumps({"inherit": {"locale": {"current": "xx", "trans": {"xx": TEXTS}}}, "data": data})


def write_page(folder: Path, name: str) -> None:
    templates, data = PAGES[name]
    for d in [Neutral(), Jinja()]:
        write(folder, {f"{stem}.{d.extension}": text for stem, text in templates(d).items()})
    write(folder, {"schema.json": schema(data), "context.json": json.dumps({**data, "texts": TEXTS})})


def project_page(d: Dialect, number: int, sections: int = 5) -> str:
    """About 800 bytes for each section. Half are snippets of its own, and it prints request data."""
    query = d.show("CONTEXT.GET.q", escape=True)
    pieces = [d.load("../shared-snippets", SHARED), f"<h1>Page {number}: {query}</h1>"]
    for index in range(sections):
        name, text = f"page{number}_part{index}", section(d, number + index)
        pieces.append(text if index % 2 else f"{d.define(name, [], text)}\n{d.play(name)}")
    return "\n".join([*pieces, f'<a href="/find?q={query}">More</a>\n'])


def dense_card(d: Dialect, number: int, element: str) -> str:
    """A small snippet with little text, which prints request data inside a tag."""
    link = f'<a href="/find?q={d.show("CONTEXT.GET.q")}">{d.translate(PHRASES[0])} {d.show("entry.label")}</a>'
    body = f'<{element} class="card" title="{d.show("site.name")}">\n  {d.each("entry", "menu", link)}\n  </{element}>'
    return f"{d.define(f'dense{number}', [], body)}\n<p>{d.play(f'dense{number}')}</p>\n"


def page_name(d: Dialect, number: int) -> str:
    return f"group{number // 50}/page{number}-snippets.{d.extension}"


def write_project(folder: Path, d: Dialect, count: int) -> None:
    """`count` templates in `templates`, one of which all the others use."""
    # One at a time: a child's peak memory starts at its parent's.
    for number in range(count - 1):
        write(folder / "templates", {page_name(d, number): project_page(d, number)})
    shared = (d.load("", []) if isinstance(d, Django) else "") + shared_snippets(d)
    write(folder / "templates", {f"shared-snippets.{d.extension}": shared})
    if isinstance(d, Django):
        backend = {"BACKEND": "django.template.backends.django.DjangoTemplates", "DIRS": [str(folder / "templates")]}
        settings = f"SECRET_KEY = 'none'\nINSTALLED_APPS = []\nTEMPLATES = [{backend!r}]\n"
        write(folder, {"settings.py": settings, "djls.toml": 'django_settings_module = "settings"\n'})
    else:
        write(folder, {"neutral.toml": 'schemas = ["schema.json"]\n', "schema.json": schema(make_data(3))})
