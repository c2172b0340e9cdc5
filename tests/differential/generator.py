"""Random Neutral projects: several files, every BIF, and plenty of mistakes.

It stays clear of what differs on purpose: endless recursion, randomness and the clock, data that the reference
would run as template text, the script that `fetch` adds, and unbalanced comments under `"comments": "keep"`.
"""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass

MAIN_NAMES = ["main-snippets.ntpl"] * 5 + ["main.ntpl"]
# A file or snippet runs only those that come later in this list, so nothing recurses.
CALLABLES = ["s0", "part.ntpl", "s1", "sub/a-snippets.ntpl", "s2", "lib-snippets.ntpl", "s3", "sub/b.ntpl", "b.ntpl"]
VARIABLES = [
    "city",
    "blank",
    "gap",
    "pad",
    "nil",
    "yes",
    "no",
    "zero",
    "neg",
    "price",
    "html",
    "ent",
    "bif",
    "tags",
    "tags->1",
    "shop",
    "shop/name",
    "shop->staff",
    "shop->staff->0->name",
    "mixed",
    "none",
    "missing",
    "k",
    "v",
    "v->name",
    "n",
    "__eval__",
    "c",
    "local::who",
    "local::list",
    "local::deep",
    "local::deep->x",
    "CONTEXT->GET",
    "CONTEXT->GET->q",
]
ARRAYS = ["tags", "shop", "shop->staff", "mixed", "none", "v", "city", "local::list", "local::deep", "CONTEXT->GET"]
TEXTS = [
    "a",
    "b c",
    "x",
    "é😀",
    "<p>",
    "</p>",
    "<b class='x'>",
    "&amp;",
    "&",
    "/",
    "{ }",
    "1",
    "Oslo",
    "&#0;",
    "|",
    ";",
    "\u00a0",
]
GARBAGE = [
    ">>",
    "{:",
    ":}",
    "{:*",
    "*:}",
    "{::}",
    "{:}",
    "{:nope; a :}",
    "{:else: a :}",
    "{:flg; safe :}",
    "{: code; a :}",
]
WORDS = ["Oslo", "Os*", "red", "?ed", "gr.en", "*", "a", "4\\.5", "OSLO", "x~", "*<*", "b"]
FLAGS = [
    "safe",
    "noparse",
    "encode_tags",
    "encode_bifs",
    "encode_tags_after",
    "require",
    "inline",
    "static",
    "partial",
    "casein",
    "replace",
    "odd",
]


@dataclass
class Project:
    main: str
    files: dict[str, str]
    schema: dict[str, object]


@dataclass
class Style:
    """What one project is like. Leaving kinds of BIF out makes the others meet far more often."""

    error_rate: float
    left_out: set[str]
    probe_rate: float
    static_rate: float


class Writer:
    """Writes the text of one file or snippet, which may run the callables after `level`."""

    def __init__(self, rng: random.Random, level: int, style: Style) -> None:
        self.rng = rng
        self.level = level
        self.style = style
        self.error_rate = style.error_rate

    def pick(self, *options: str) -> str:
        return self.rng.choice(options)

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def slip(self) -> bool:
        return self.chance(self.error_rate)

    def space(self) -> str:
        return self.pick("", " ", " ", " ", "\n  ", "\r\n\t")

    def block(self, depth: int) -> str:
        parts = [self.item(depth) for _ in range(self.rng.randint(0 if depth < 4 else 2, 2 + depth // 2))]
        parts += [self.probe()] if depth > 1 and self.chance(self.style.probe_rate) else []
        return "".join(self.space() + part for part in parts) + self.space()

    def item(self, depth: int) -> str:
        if self.slip():
            return self.rng.choice(GARBAGE)
        if self.chance(0.2):
            return self.rng.choice(TEXTS)
        if self.chance(0.04):
            return self.pick("{:* note *:}", "{:* a {:* b *:} {:;city:} *:}")
        leaves: list[Callable[[int], str]] = [self.variable] * 4 + [
            self.play,
            self.play,
            self.load,
            self.load,
            self.compute,
        ]
        branches: list[Callable[[int], str]] = [
            self.test,
            self.compare,
            self.otherwise,
            self.otherwise,
            self.code,
            self.code,
            self.loop,
            self.loop,
            self.evaluate,
            self.define,
            self.define,
            self.allow,
            self.cache,
            self.effect,
            self.transform,
        ]
        kinds = leaves + branches if depth > 0 else leaves
        return self.rng.choice([kind for kind in kinds if kind.__name__ not in self.style.left_out])(depth - 1)

    def probe(self) -> str:
        """Prints all that is in scope."""
        snippets = "".join("{:snip; " + name + " :}," for name in self.later(False)[-2:])
        return "[" + snippets + "{:param; p :},{:;local::who:},{:trans; Go :},{:allow; l >> red :},{:;v:},{:;n:}]"

    def bif(self, name: str, modifiers: str, *parts: str, flags: tuple[str, ...] = ()) -> str:
        chosen = "".join(symbol for symbol in "^" + modifiers if self.chance(0.1 if symbol == "^" else 0.3))
        pieces = list(parts)
        if self.slip():
            chosen += self.pick("!", "+", "&")
        if self.slip() and name not in ("snip", "snippet", "declare"):
            flags += (self.rng.choice([flag for flag in FLAGS if flag != "inline"] + [""]),)
        if flags:
            pieces = ["", *pieces] if len(pieces) == 1 else pieces
            pieces[0] = "{:flg; " + " ".join(flags) + " :} " + pieces[0]
        if self.slip() and len(pieces) > 1 and name not in ("snip", "snippet"):
            pieces.pop()
        return "{:" + chosen + name + ";" + ">>".join(self.space() + piece + self.space() for piece in pieces) + ":}"

    def some(self, probability: float, *flags: str) -> tuple[str, ...]:
        return tuple(flag for flag in flags if self.chance(probability))

    def value(self, depth: int) -> str:
        if self.chance(0.15):
            return self.item(min(depth, 1))
        return self.pick("{:;" + self.rng.choice(VARIABLES) + ":}", self.pick("Oslo", "red", "a", "", "1", " a "))

    def name(self, names: list[str]) -> str:
        name = self.rng.choice(names)
        return self.pick(*[name] * 6, "{:code; " + name + " :}", "{:;blank:}" + name, "shop->{:;k:}", "{:;city:}")

    def variable(self, _: int) -> str:
        return self.bif("", "!&", "" if self.chance(0.15) else self.name(VARIABLES))

    def test(self, depth: int) -> str:
        return self.bif(self.pick("bool", "filled", "defined", "array"), "!+", self.name(VARIABLES), self.block(depth))

    def arguments(self, *values: str) -> str:
        delimiter = self.pick("|", "|", "~", "/", "§")
        return delimiter + delimiter.join(values[:-1] if self.slip() else values) + self.pick(*[delimiter] * 9, "")

    def compare(self, depth: int) -> str:
        arguments = self.arguments(self.value(depth), self.value(depth))
        return self.bif(self.pick("same", "contains"), "!+", arguments, self.block(depth))

    def otherwise(self, depth: int) -> str:
        if self.chance(0.3):
            return self.bif("coalesce", "+", self.block(depth))
        return self.item(depth) + self.bif("else", "!+", self.block(depth))

    def code(self, depth: int) -> str:
        if self.chance(0.3):
            flags = self.some(0.25, *FLAGS[:5])
            # Escaping the source turns a definition into a play, which could recurse.
            body = self.block(0 if "encode_tags" in flags else depth)
            return self.bif("code", "+", body, flags=flags)
        params = [self.bif("param", "", self.pick("p", "q"), self.value(depth)) for _ in range(self.rng.randint(0, 2))]
        return self.bif("code", "+", self.space().join(params) + self.block(depth))

    def loop(self, depth: int) -> str:
        if self.chance(0.6):
            names = self.pick("k v", "k v", "k v", "v n", "k city", "k" if self.slip() else "k v")
            return self.bif("each", "+", self.name(ARRAYS) + " " + names, self.block(depth))
        bounds = self.pick("1..2", "2..0", "1 1", "{:;neg:}..-2", "a..2" if self.slip() else "0..1")
        return self.bif("for", "+", self.pick("n", "n", "v", "shop") + " " + bounds, self.block(depth))

    def evaluate(self, depth: int) -> str:
        return self.bif("eval", "!+", self.block(min(depth, 1)), self.block(depth))

    def later(self, is_file: bool) -> list[str]:
        return [name for name in CALLABLES[self.level + 1 :] if name.endswith(".ntpl") == is_file]

    def define(self, depth: int) -> str:
        if self.chance(0.25) or not self.later(False):
            words = " ".join(self.rng.sample(WORDS, self.rng.randint(1, 3))) + self.pick("", " {:;city:}", "{:;:} a")
            return self.bif("declare", "", self.pick("l", "m"), words)
        name = self.rng.choice(self.later(False) + self.later(False)[-2:])
        body = Writer(self.rng, CALLABLES.index(name), self.style).block(depth)
        return self.bif(self.pick("snip", "snippet"), "", name, body, flags=self.some(self.style.static_rate, "static"))

    def play(self, _: int) -> str:
        if self.chance(0.3):
            return self.bif("param", "", self.pick("p", "q"))
        return self.bif(self.pick("snip", "snippet"), "", self.rng.choice([*self.later(False), "given", "absent"]))

    def allow(self, depth: int) -> str:
        flags = self.some(0.2, "partial", "casein", "replace")
        return self.bif("allow", "!", self.pick("l", "l", "m", "any", "traversal"), self.value(depth), flags=flags)

    def load(self, _: int) -> str:
        folder = self.pick("#/", "#/", "", "#/sub/../")
        if self.chance(0.6):
            flags = self.some(0.07, "require", "noparse", "safe")
            # In `sub`, `#/b.ntpl` is another file than it is at the top, so only earlier files may name it.
            files = [name for name in self.later(True) if name != "b.ntpl" or "sub/b.ntpl" in self.later(True)]
            return self.bif("include", "!", folder + self.rng.choice([*files, "absent.ntpl"]), flags=flags)
        if self.chance(0.2):
            data, locale = '{"data": {"who": "In", "deep": {"y": 1} } }', '{"trans": {"es": {"Go": "{:;city:}"} } }'
            name, text = self.rng.choice([("data", data), ("locale", locale)])
            return self.bif(name, "!", text, flags=("inline",))
        if self.chance(0.5):
            file = self.pick("d1.json", "d2.json", "broken.json" if self.slip() else "absent.json")
            return self.bif("data", "!", folder + file, flags=self.some(0.1, "require"))
        file = self.pick("l1.json", "l2.json", "absent.json")
        return self.bif(
            "locale", "!", folder + file, flags=self.some(0.1, "require") + self.some(self.error_rate, "noparse")
        )

    def compute(self, depth: int) -> str:
        numbers = ["1", "0.1", "{:;price:}", "{:;neg:}", "{:;n:}" if self.slip() else "2e3"]
        options: list[Callable[[], str]] = [
            lambda: self.bif("trans", "!", self.pick("Cart", "Go", "Other", "Empty", "In/Out", "a->b", "{:;city:}")),
            lambda: self.bif("trans", "!", self.pick("Cart", "Go")),
            lambda: self.bif("lang", "", ""),
            lambda: self.bif(
                "join", "", self.arguments(self.rng.choice(ARRAYS), self.value(depth), self.pick("", "1", "0"))
            ),
            lambda: self.bif("sum", "", self.arguments(self.rng.choice(numbers), self.rng.choice(numbers))),
            lambda: self.bif("hash", "", "x" + self.value(depth)),
            lambda: self.bif("rand", "", self.pick("7..7", "{:;neg:} -3", "2..1" if self.slip() else "0..0")),
            lambda: self.bif("date", "", self.pick("100%%", "a {:;city:}")),
            lambda: self.bif("neutral", "", self.pick("a", "{:;city:}")),
            lambda: (
                self.bif("count", "", *(["c", "4"] if self.chance(0.5) else ["c"])) if self.slip() else "{:!debug; :}"
            ),
        ]
        return self.rng.choice(options)()

    def transform(self, depth: int) -> str:
        if self.chance(0.3):
            event, wrapper = self.pick("", "click", "form", "odd"), self.value(depth)
            # `date` prints the BIFs in its format, and the reference runs these arguments twice.
            arguments = self.arguments("u", event, "w" if "date;" in wrapper else wrapper, "c", "i", "n")
            return self.bif("fetch", "", arguments, self.block(depth))
        arguments = self.arguments(self.pick("x", " ", "é", "Oslo", "&#"), self.pick("z", "", "{:;city:}", " - "))
        return self.bif("replace", "", arguments, self.block(depth))

    def cache(self, depth: int) -> str:
        if self.chance(0.4):
            return "{:" + self.pick(*["!"] * 9, "^!") + "cache;" + self.block(depth) + ":}"
        arguments = self.arguments("600", *self.rng.choice([(), (), ("{:;k:}",), ("id", "1")]))
        return self.bif("cache", "", arguments, self.block(depth))

    def effect(self, depth: int) -> str:
        if self.chance(0.7):
            return self.bif("moveto", "", self.pick("<p", "</p", "/p", "b", "<nav"), self.block(depth))
        if self.chance(0.7):
            status = self.pick("", "202", "200", "404", "302", "10404")
            return self.bif("exit", "!!", *([status, self.value(depth)] if self.chance(0.4) else [status]))
        kind = self.pick("301", "307", "200", "js:reload:top", "js:reload:self", "js:redirect:top", "js:redirect:self")
        return self.bif("redirect", "", *([kind, self.value(depth)] if self.chance(0.7) else [kind]))


def make_schema(rng: random.Random, keeps_comments: bool) -> dict[str, object]:
    cache_is_off = rng.random() < 0.25
    data = {
        "city": "Oslo",
        "blank": "",
        "gap": "  ",
        "pad": " m ",
        "nil": None,
        "yes": True,
        "no": False,
        "zero": 0,
        "neg": -3,
        "price": 4.5,
        "html": "<b a=\"x\">R&D 'q' a/b {c}</b>",
        "ent": "&lt; &amp;amp; &#123; &copy; R&D &lt;&lt;",
        "bif": "plain" if cache_is_off else "{:exit; 403 :}",
        "tags": ["red", "green"],
        "none": [],
        "mixed": ["a", 1, None, ["x"]],
        "shop": {"name": "Kiosk", "open": True, "staff": [{"name": "Ana"}], "z": None},
        "CONTEXT": {"GET": {"q": "<i>a/b</i> {x} &amp;", "k<": "v"}, "POST": {"a": "1"} if rng.random() < 0.1 else {}},
    }
    config = {
        "cache_disable": cache_is_off,
        "filter_all": rng.random() < 0.1,
        "disable_js": True,
        "comments": "keep" if keeps_comments else "remove",
        "error": {"show": False},
    }
    inherit = {
        "locale": {"current": "es", "trans": {"es": {"Cart": "Cesta", "Empty": "", "In/Out": "E/S", "a": {"b": "ab"}}}},
        "snippets": {"given": rng.choice(["G", " {:;city:} {:* c *:}", "{:snip; absent >> A :}"])},
        "declare": {"l": "Oslo red"},
        "params": {"q": "Q"} if rng.random() < 0.3 else {},
    }
    return {"config": config, "inherit": inherit, "data": data}


def make_project(seed: int) -> Project:
    rng = random.Random(seed)
    error_rate = rng.choice([0, 0, 0.005, 0.03])
    kinds = [
        "variable",
        "load",
        "compute",
        "test",
        "compare",
        "otherwise",
        "loop",
        "evaluate",
        "allow",
        "cache",
        "effect",
        "transform",
    ]
    left_out = set(rng.sample(kinds, rng.choice([0, 4, 8, 10])))
    style = Style(error_rate, left_out, probe_rate=rng.choice([0, 0.3, 0.8]), static_rate=rng.choice([0.1, 0.6]))
    main = rng.choice(MAIN_NAMES)
    files = {name: Writer(rng, level, style).block(3) for level, name in enumerate(CALLABLES) if "." in name}
    files[main] = Writer(rng, -1, style).block(4)
    schema = make_schema(rng, keeps_comments=error_rate == 0 and rng.random() < 0.2)
    files["d1.json"] = json.dumps({"data": {"who": "Lia", "list": [1, "b"], "deep": {"x": 1}}})
    files["d2.json"] = json.dumps({"data": {"who": None, "list": {"0": "z"}, "deep": {"w": 2}}})
    files["l1.json"] = '{"trans": {"es": {"Go": "Ir a {:;city:}{:;n:}"} } }'
    files["l2.json"] = json.dumps({"current": "en", "trans": {"es": {"Cart": "Carro", "Other": 1}}})
    files["broken.json"] = '{"data": '
    return Project(main, files, schema)
