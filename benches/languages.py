"""Like pages in all five languages, to lint and to edit. None has a mistake."""

import json
from abc import ABC, abstractmethod
from pathlib import Path

import dialects
import workloads
from workloads import PROSE, Files


class Language(ABC):
    name: str
    extension: str
    # An error whose message has the word `nope`. It is typed at the start of a line.
    mistake: str

    @abstractmethod
    def shared_files(self) -> Files:
        """What every page uses."""

    @abstractmethod
    def page(self, number: int, sections: int) -> str:
        """A section has about 700 bytes, of which half are prose."""

    @abstractmethod
    def card(self, number: int) -> str:
        """A loop that prints request data inside a tag, with hardly any text."""

    def dense_page(self, size: int) -> str:
        cards: list[str] = []
        while size > 0:
            cards.append(self.card(len(cards)))
            size -= len(cards[-1])
        return "".join(cards)

    def write_project(self, folder: Path, count: int) -> None:
        settings = f'schemas = ["schema.json"]\n\n[languages]\n"*.{self.extension}" = "{self.name}"\n'
        schema = json.loads(workloads.schema(workloads.make_data(3)))
        schema["data"]["query"] = "maps"
        workloads.write(folder, {"neutral.toml": settings, "schema.json": json.dumps(schema), **self.shared_files()})
        for number in range(count):
            workloads.write(folder, {f"group{number // 50}/page{number}.{self.extension}": self.page(number, 5)})


def section(number: int, greeting: str, rows: str) -> str:
    prose = f'  <p class="lead">{PROSE}</p>\n' * 3
    return f'<section id="s{number}">\n  <h2>Part {number}</h2>\n{prose}  {greeting}\n  {rows}\n</section>\n'


class Neutral(Language):
    name = "neutral"
    extension = "ntpl"
    mistake = "{:nope;:}"

    def shared_files(self) -> Files:
        return {"shared-snippets.ntpl": workloads.shared_snippets(dialects.Neutral())}

    def page(self, number: int, sections: int) -> str:
        # Only a file of snippets may set them.
        d = dialects.Neutral()
        parts = [workloads.section(d, index) for index in range(sections)]
        return "\n".join([d.load("../shared-snippets", []), f"<h1>Page {number}</h1>", *parts]) + "\n"

    def card(self, number: int) -> str:
        return workloads.dense_card(dialects.Neutral(), number, "span")


class Brindille(Language):
    name = "brindille"
    extension = "html"
    mistake = "{{:nope}}"

    def shared_files(self) -> Files:
        return {"module.ini": 'name="Stores"\n', "_row.html": "<li>{{$item.name}}: {{$item.price}}</li>\n"}

    def page(self, number: int, sections: int) -> str:
        greeting = "{{if $user.is_member}}<p>Welcome, {{$user.name}}.</p>{{else}}<p>Join us.</p>{{/if}}"
        rows = '<ul>{{#foreach from=$items item="item"}}{{:include file="../_row.html"}}{{/foreach}}</ul>'
        parts = [section(index, greeting, rows) for index in range(sections)]
        return "".join([f"<h1>Page {number}: {{{{$_GET.q}}}}</h1>\n", *parts])

    def card(self, number: int) -> str:
        link = '<a href="/find?q={{$_GET.q|rawurlencode}}">Open {{$entry.label}}</a>'
        loop = f'{{{{#foreach from=$menu item="entry"}}}}\n  {link}\n{{{{/foreach}}}}'
        return f'<div class="card" title="{{{{$site.name}}}}">\n{loop}\n</div>\n<p>Card {number}</p>\n'


class Broke(Language):
    name = "broke"
    extension = "html"
    mistake = "{% nope %}"

    def shared_files(self) -> Files:
        return {"row.html": "<li>{{ item.name }}: {{ item.price }}</li>\n"}

    def page(self, number: int, sections: int) -> str:
        greeting = "{% if user.is_member %}<p>Welcome, {{ user.name }}.</p>{% else %}<p>Join us.</p>{% endif %}"
        rows = '<ul>{% for item in items %}{% include "row.html" %}{% endfor %}</ul>'
        parts = [section(index, greeting, rows) for index in range(sections)]
        return "".join([f"<h1>Page {number}: {{{{ query }}}}</h1>\n", *parts])

    def card(self, number: int) -> str:
        link = '<a href="/find?q={{ query|urlencode }}">Open {{ entry.label }}</a>'
        loop = f"{{% for entry in menu %}}\n  {link}\n{{% endfor %}}"
        return f'<div class="card" title="{{{{ site.name }}}}">\n{loop}\n</div>\n<p>Card {number}</p>\n'


class Ebi(Language):
    name = "ebi"
    extension = "html"
    mistake = "{nope(1)}"

    def shared_files(self) -> Files:
        return {"item-row.html": "<li>{name}: {price}</li>\n"}

    def page(self, number: int, sections: int) -> str:
        greeting = '<p x-if="user.is_member">Welcome, {user.name}.</p><p x-else>Join us.</p>'
        rows = '<ul x-each="items"><item-row /></ul>'
        parts = [section(index, greeting, rows) for index in range(sections)]
        return "".join([f"<h1>Page {number}: {{query}}</h1>\n", *parts])

    def card(self, number: int) -> str:
        link = "<a href=\"{'/find?q=' ~ query}\">Open {entry.label}</a>"
        start = '<div class="card" title="{site.name}" x-each="menu" x-as="entry">'
        return f"{start}\n  {link}\n</div>\n<p>Card {number}</p>\n"


class Layout(Language):
    name = "layout"
    extension = "layout"
    mistake = "!nope\n"

    def shared_files(self) -> Files:
        return {"Row.layout": "!param expr: $item\n\"<li>{$item['name']}: {$item['price']}</li>\n"}

    def page(self, number: int, sections: int) -> str:
        prose = f'<p class="lead">{PROSE}</p>\n' * 3
        greeting = "!if $user['is_member']:\n  \"<p>Welcome, {$user['name']}.</p>\n!else\n  <p>Join us.</p>\n"
        rows = "<ul>\n!loop $items as $item:\n  Row:$item\n</ul>\n"
        start = f"$words = htmlspecialchars($_GET['q'])\n\"<h1>Page {number}: $words</h1>\n"
        return start + "".join(f'<section id="s{n}">\n{prose}{greeting}{rows}</section>\n' for n in range(sections))

    def card(self, number: int) -> str:
        link = '"<a href="/find?q=$words">Open {$entry[\'label\']}</a>'
        start = '$words = urlencode($_GET[\'q\'])\n"<div class="card" title="{$site[\'name\']}">'
        return f"{start}\n!loop $menu as $entry:\n  {link}\n</div>\n<p>Card {number}</p>\n"


LANGUAGES = [Neutral(), Brindille(), Broke(), Ebi(), Layout()]
