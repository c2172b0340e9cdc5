"""A generated site in the shape of a real application: a large schema, of which a page reads a small part.

Components bring their settings, menus, translations and snippets. Each request gets all of them, and its own data.
"""

import json
from pathlib import Path
from typing import Any

from application import Page
from workloads import PROSE, write

COMPONENTS = 28
ROUTES = 8
# Those with a file of snippets.
WITH_SNIPPETS = 12
TEXTS = [f"Text number {number}" for number in range(70)]
GREETINGS = {"en": "Welcome", "es": "Información", "de": "Grüße", "fr": "À bientôt", "ar": "مرحبا", "zh": "欢迎"}

INDEX = """{:* Every page starts here. *:}
{:include; {:flg; require :} >> #/menu-snippets.ntpl :}
{:snip; register-components :}
{:locale; #/locale-{:lang;:}.json :}
{:include; {:flg; require :} >> {:;ROUTE_FOLDER:}/content-snippets.ntpl :}
{:include; {:;ROUTE_FOLDER:}/custom-snippets.ntpl :}
{:include; {:flg; require :} >> #/layout.ntpl :}
"""
MENUS = """{:snip; link >>
  <a href="{:;entry->link:}" class="{:;entry->class:}{:bool; entry->is_new >> {:;:} new :}"
    {:each; entry->prop name value >> {:;:} {:;name:}="{:;value:}" :}>
    {:filled; entry->icon >> <i class="{:;icons->{:;entry->icon:}:}"></i> :}
    <span>{:trans; {:;entry->text:} :}</span>
  </a>
:}
{:snip; menu >>
  {:each; current->menu->{:;VISITOR:} group_name group >>
    <section id="menu-{:;group_name:}">
      {:each; group entry_name entry >>
        {:defined; entry->link >> <div class="entry">{:snip; link :}</div> :}{:else; <hr> :}
      :}
    </section>
  :}
:}
"""
LAYOUT = """<!DOCTYPE html>
<html lang="{:lang;:}">
<head><title>{:trans; {:;local::title:} :}</title></head>
<body class="{:allow; themes >> {:;CONTEXT->COOKIES->theme:} :}{:else; light :}">
<nav>{:snip; menu :}</nav>
<main>{:snip; content :}</main>
<footer>{:each; shown number name >> {:snip; part-{:;name:} :} :}</footer>
</body>
</html>
"""


def menu(groups: int) -> dict[str, Any]:
    def entry(number: int) -> dict[str, Any]:
        return {
            "text": TEXTS[number % len(TEXTS)],
            "link": f"/part/{number}",
            "icon": f"icon-{number}",
            "class": "menu-link",
            "is_new": number % 5 == 0,
            "prop": {"data-number": str(number)} if number % 3 == 0 else {},
        }

    return {f"group-{group}": {f"entry-{n}": entry(7 * group + n) for n in range(7)} for group in range(groups)}


def component(folder: Path, number: int) -> dict[str, Any]:
    manifest = {"name": f"Part {number}", "description": PROSE[:60], "version": "1.0.0", "route": f"/part/{number}"}
    return {"name": f"part{number}", "path": str(folder / f"part{number}"), "manifest": manifest, "roles": ["visitor"]}


def component_snippets(number: int) -> str:
    unused = "".join(f"{{:snip; part{number}-extra{n} >> <p>{PROSE}</p> :}}\n" for n in range(6))
    style = "".join(f".part{number}-{n} {{ margin: {n}px; color: #222; }}\n" for n in range(25))
    body = f"<p>{{:;part{number}->manifest->name:}}: {{:trans; {TEXTS[number]} :}}</p>"
    moved = f"{{:moveto; /head >> <style>\n{style}</style> :}}"
    return f"{unused}{{:snip; part-part{number} >>\n  {body}\n  {moved}\n:}}\n"


def schema(folder: Path, route: int) -> dict[str, Any]:
    translations = {
        language: {text: f"{greeting} {number}" for number, text in enumerate(TEXTS)}
        for language, greeting in GREETINGS.items()
    }
    register = "".join(f"{{:include; {folder}/part{n}/snippets.ntpl :}}" for n in range(WITH_SNIPPETS))
    request = {
        "PATH": f"/route/{route}",
        "GET": {"q": f"oars & <{route}>"},
        "COOKIES": {"theme": "dark"},
        "HEADERS": {"Host": "shop.example", "Accept": "text/html"},
    }
    data = {
        "CONTEXT": request,
        "VISITOR": ["guest", "member"][route % 2],
        "ROUTE_FOLDER": str(folder / f"route{route}"),
        "current": {"menu": {"guest": menu(8), "member": menu(9)}},
        "navbar": {"guest": menu(7), "member": menu(7)},
        "icons": {f"icon-{number}": f"symbol symbol-{number}-outline" for number in range(80)},
        "shown": [f"part{number}" for number in range(WITH_SNIPPETS)],
        **{f"{prefix}{n}": component(folder, n) for prefix in ["part", "by-id-"] for n in range(COMPONENTS)},
    }
    inherit = {
        "locale": {"current": ["en", "es", "de"][route % 3], "trans": translations},
        # As a definition in it shows, a snippet with `{:snip` hands what it loads to its caller.
        "snippets": {"register-components": register + "{:snip; registered >> yes :}"},
        "declare": {"themes": "light dark"},
    }
    return {"config": {"cache_disable": True, "disable_js": True}, "inherit": inherit, "data": data}


def write_site(folder: Path) -> list[Page]:
    files = {"index.ntpl": INDEX, "menu-snippets.ntpl": MENUS, "layout.ntpl": LAYOUT}
    for language, greeting in GREETINGS.items():
        files[f"locale-{language}.json"] = json.dumps({"trans": {language: {"Title": greeting}}})
    for number in range(WITH_SNIPPETS):
        files[f"part{number}/snippets.ntpl"] = component_snippets(number)
    for route in range(ROUTES):
        content = "<h1>{:;CONTEXT->GET->q:}</h1>\n" + f"<p>{PROSE}</p>\n" * (10 + route)
        files[f"route{route}/content-snippets.ntpl"] = f"{{:data; #/data.json :}}\n{{:snip; content >> {content} :}}"
        files[f"route{route}/data.json"] = json.dumps({"data": {"title": "Title"}})
    write(folder, files)
    return [Page(str(folder / "index.ntpl"), str(folder), json.dumps(schema(folder, n))) for n in range(ROUTES)]
