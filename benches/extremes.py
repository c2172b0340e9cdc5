"""Templates that must be refused, and templates that may be long, in each language."""

from dataclasses import dataclass

DEEP = 200_000
PASSES = 2_000_000_000
PAGES = {
    "neutral": "page-snippets.ntpl",
    "brindille": "page.html",
    "broke": "page.html",
    "ebi": "page.html",
    "layout": "page.layout",
}
# Three loops over `many`, one inside the other, make over two billion passes.
DATA = {"a": "x<é", "b": True, "few": [1, 2], "many": list(range(1300)), "long": "a" * 5000}


def nested(start: str, end: str, inside: str = "a", levels: int = DEEP) -> str:
    return start * levels + inside + end * levels


def chain(link: str, links: int = 40) -> str:
    """In each link, `@` is its number and `§` the next."""
    return "".join(link.replace("@", str(number)).replace("§", str(number + 1)) for number in range(links))


RUNAWAYS = {
    "neutral": {
        "nested blocks": nested("{:code;", ":}"),
        "nested, unclosed": nested("{:code;\n", ""),
        "nested names": nested("{:;", ":}"),
        "recursion": "{:snip; s >> {:snip; s :}{:snip; s :} :}{:snip; s :}",
        "self-inclusion": "a{:include; page-snippets.ntpl :}{:include; page-snippets.ntpl :}",
        "one loop": f"{{:for; i 1..{PASSES} >> a :}}",
        "one empty loop": f"{{:for; i 1..{PASSES} >> :}}",
        "three loops": nested("{:each; many k v >> ", " :}", levels=3),
        "three empty loops": nested("{:each; many k v >> ", " :}", "", 3),
        "doubling": nested("{:eval;", " >> {:;__eval__:}{:;__eval__:} :}", "ab", 40),
        "doubling by calls": chain("{:snip; s@ >> {:snip; s§ :}{:snip; s§ :} :}") + "{:snip; s40 >> a :}{:snip; s0 :}",
        "doubling by replace": nested("{:replace; /a/aa/ >> ", " :}", levels=40),
    },
    "brindille": {
        "nested blocks": nested("{{if $b}}", "{{/if}}"),
        "nested, unclosed": nested("{{#foreach from=$few}}\n", ""),
        "nested expression": "{{if " + nested("(", ")", "$b") + "}}{{/if}}",
        "nested formula": '{{"' + nested("(", ")", "1") + '"|math}}',
        "self-inclusion": 'a{{:include file="./page.html"}}{{:include file="./page.html"}}',
        "one loop": f"{{{{#foreach count={PASSES}}}}}a{{{{/foreach}}}}",
        "one empty loop": f"{{{{#foreach count={PASSES}}}}}{{{{/foreach}}}}",
        "three loops": nested("{{#foreach from=$many}}", "{{/foreach}}", levels=3),
        "three empty loops": nested("{{#foreach from=$many}}", "{{/foreach}}", "", 3),
        "doubling": chain("{{:assign a=$a|cat:$a}}") + "{{$a}}",
        "doubling by replace": '{{"a"' + '|replace:"a":"aa"' * 40 + "}}",
        "doubling by escapes": "{{$a|json_encode" + "|json_encode" * 40 + "}}",
        "doubling of lists": chain('{{:assign var="a" x=$a y=$a}}') + "{{$a|json_encode}}",
    },
    "broke": {
        "nested blocks": nested("{% if b %}", "{% endif %}"),
        "nested, unclosed": nested("{% for i in few %}\n", ""),
        "nested expression": "{% if " + "not " * DEEP + "b %}{% endif %}",
        "self-inclusion": 'a{% include "page.html" %}{% include "page.html" %}',
        "its own parent": '{% extends "page.html" %}',
        "one loop": f"{{% lorem {PASSES} w %}}",
        "three loops": nested("{% for i in many %}", "{% endfor %}", levels=3),
        "three empty loops": nested("{% for i in many %}", "{% endfor %}", "", 3),
        "doubling": nested("{% with a=a|add:a %}", "{% endwith %}", "{{ a }}", 40),
        "doubling by escapes": r'{{ "\\"' + "|addslashes" * 40 + " }}",
        "doubling of lists": nested("{% with few=few|add:few %}", "{% endwith %}", "{{ few }}", 40),
        "doubling by loops": nested("{% for i in few %}", "{% endfor %}", "{{ long }}", 40),
    },
    "ebi": {
        "nested blocks": nested('<div x-if="b">', "</div>"),
        "nested, unclosed": nested("<div>\n", ""),
        "nested expression": "{" + nested("(", ")", "1") + "}",
        "recursion": '<x x-component="a-b"><a-b /><a-b /></x><a-b />',
        "self-inclusion": "a<page /><page />",
        "one loop": f'<x x-each="1..{PASSES}">a</x>',
        "one empty loop": f'<x x-each="1..{PASSES}"></x>',
        "three loops": nested('<x x-each="many" x-as="v">', "</x>", levels=3),
        "three empty loops": nested('<x x-each="many" x-as="v">', "</x>", "", 3),
        "doubling": '<x x-with="a">' + nested('<x x-with="this ~ this">', "</x>", "{this}", 40) + "</x>",
        "doubling by calls": chain('<x x-component="c-@"><c-§ /><c-§ /></x>') + '<x x-component="c-40">a</x><c-0 />',
    },
    "layout": {
        "nested blocks": "=a:" * DEEP,
        "nested statements": "!php " + nested("if (1) {", "}", ""),
        "nested expression": "$c = " + nested("[", "]", "1"),
        "recursion": "=t:\n  t\n  t\nt",
        "recursion in PHP": "!php function f() { f(); f(); } f();",
        "self-inclusion": "'a\npage\npage",
        "one loop": f"!php for ($i = 0; $i < {PASSES}; $i++) echo 'a';",
        "one empty loop": "!while true:\n  # nothing",
        "one range": f"!loop range(1, {PASSES}) as $i:\n  # nothing",
        "three loops": "!loop $many as $i:\n  !loop $many as $j:\n    !loop $many as $k:\n      'a",
        "doubling": "$a .= $a\n" * 40 + '"$a',
        "doubling by calls": chain("=t@:\n  t§\n  t§\n") + "=t40:\n  'a\nt0",
        "doubling of lists": "$a = [$a, $a]\n" * 40 + "$c = json_encode($a)",
    },
}

# A matcher that backtracks would never finish these. They may end in a page or in an error.
WILDCARDS = {
    "neutral": "{:declare; w >> " + "*a" * 40 + "*b " + ".a" * 40 + "b :}{:allow; w >> {:;long:} :}",
    "brindille": '{{$long|cat:"b"|regexp_match:"/^(a*)*$/"}}{{$long|regexp_match:"/^(a*)*\\1b/"}}',
    "ebi": "{long matches '/^(a*)*b/'}{long matches '/^(?=a)(a|aa)+(?!x)b/'}",
    "layout": "$c = preg_match('/^(a*)*\\1b/', $long)",
}


@dataclass(frozen=True)
class Shape:
    """A template that grows by repeating `unit`, in which `@` counts."""

    unit: str
    start: str = ""
    end: str = ""

    def text(self, size: int) -> str:
        return self.start + chain(self.unit, size // len(self.unit.replace("@", "0000"))) + self.end


GROWING = {
    "neutral": {
        "page": Shape("<li>{:filled; a >> <b>{:;a:}</b> :}{:else; {:trans; None :} :}</li>\n"),
        "one line": Shape("<b>é{:;a:}</b>"),
        "findings on one line": Shape("é{:;CONTEXT->{:;CONTEXT->GET->p:}:}{:nope;:}"),
        "definitions": Shape("{:snip; s@ >> <b>{:;CONTEXT->GET->p:}</b> :}{:snip; s@ :}\n"),
        "unknown names": Shape("{:snip; s@ >> a :}{:snip; t@ :}\n"),
        "computed definitions": Shape("{:snip; s@-{:;a:} >> a :}{:snip; {:;a:}-s@ >> a :}{:snip; t@ :}\n"),
        "computed calls": Shape("{:snip; s@ >> a :}{:snip; t@-{:;a:} :}{:snip; {:;a:}-t@ :}\n"),
        "computed at both ends": Shape("{:snip; s@ >> a :}{:snip; {:;a:}-t@-{:;a:} :}\n"),
        "computed, fitting all": Shape("{:snip; s@ >> a :}{:snip; s{:;a:} :}\n"),
        "computed params": Shape("{:param; p@-{:;a:} >> a :}{:param; q@ :}\n", "{:code;", ":}"),
        "params": Shape("{:param; p§ >> {:param; p@ :} :}\n", "{:code;", ":}"),
        "flags": Shape("{:flg; safe :}", "{:code;", ">> a :}"),
        "suppressions": Shape("{:* neutral-lint: ignore unknown-bif *:}\n{:nope;:}\n"),
        "unclosed": Shape("<p>{:;a</p>\n"),
        "else": Shape("{:else; {:;e:} :}", "{:;e:}"),
        "list": Shape("word@ ", "{:declare; w >> ", ":}{:include; {:allow; w >> {:;CONTEXT->GET->p:} :} :}"),
        "moves": Shape("<p>{:moveto; </head >> <i>@</i> :}</p>\n", "<head></head>"),
        "uncached": Shape("<p>{:!cache; {:;a:} :}</p>\n"),
        "script": Shape("f({:;CONTEXT->GET->p:});\n", "<script>", "</script>"),
    },
    "brindille": {
        "page": Shape("<li>{{if $b}}<b>{{$a|toupper}}</b>{{else}}none{{/if}}</li>\n"),
        "one line": Shape("<b>é{{$a}}</b>"),
        "findings on one line": Shape("é{{$_GET.p|raw}}{{$a|nope@}}"),
        "variables": Shape("{{:assign v§=$v@}}{{if $b}}{{:assign w@=1}}{{/if}}\n"),
        "appending": Shape('{{:assign var="l." value=$_GET.p}}\n', end="{{$l|count}}"),
        "arguments": Shape(" v@=1", "{{:assign", "}}"),
        "filters": Shape("|trim", "{{$a", "}}"),
        "else": Shape("{{elseif $a == @}}a\n", "{{if $c}}", "{{/if}}"),
        "suppressions": Shape("{{* neutral-lint: ignore unknown-filter *}}\n{{$a|nope}}\n"),
        "unclosed": Shape("<p>{{$a</p>{{* {{literal}}\n"),
    },
    "broke": {
        "page": Shape("<li>{% if b %}<b>{{ a|upper }}</b>{% else %}none{% endif %}</li>\n"),
        "one line": Shape("<b>é{{ a }}</b>"),
        "findings on one line": Shape("é{{ a|safe }}{{ a|nope@ }}"),
        "variables": Shape("{% firstof v@ a as v§ %}{% cycle 1 2 as c@ %}\n"),
        "definitions": Shape("{% block b@ %}{{ a|safe }}{% endblock %}\n"),
        "arguments": Shape(" v@=a", "{% with", " %}{% endwith %}"),
        "filters": Shape("|lower", "{{ a", " }}"),
        "else": Shape("{% elif a == @ %}a\n", "{% if c %}", "{% endif %}"),
        "unclosed": Shape("<p>{{ a {% b {# c</p>"),
    },
    "ebi": {
        "page": Shape('<ul x-each="few"><li x-if="this" class="{this}">{this}</li><li x-else>é</li></ul>\n'),
        "one line": Shape("é{a}b "),
        "findings on one line": Shape("é{unescape(a)}{nope@(a)}"),
        "variables": Shape('<script x-as="v§">v@</script>\n'),
        "definitions": Shape('<b x-component="c-@">{unescape(a)}</b><c-@ a="{a}"/>\n'),
        "unknown names": Shape('<b x-component="c-@">a</b><d-@/>\n'),
        "arguments": Shape(' a@="{b}"', "<p", ">a</p>"),
        "else": Shape('<b x-else x-if="c">2</b>\n', '<b x-if="c">1</b>'),
        "unclosed": Shape("{a <b <!-- "),
        "stray ends": Shape("<b>{a}</i></b>\n"),
    },
    "layout": {
        "page": Shape("<li>\n!if $b:\n  \"<b>$a</b>\n!else:\n  'none\n"),
        "one line": Shape("é$a ", '"'),
        "findings on one line": Shape("echo $_GET['p'], nope@(); ", "!php "),
        "variables": Shape("$v§ = $v@ ?? 1\n!if $b:\n  $w@ = 1\n"),
        "appending": Shape("$a .= $_GET['p'] ?? 'x'\n$few[] = $a[0]\n", end='"$a'),
        "definitions": Shape('=d@:\n  !param string:$a\n  "$a\nd@:$_GET[p]\n'),
        "unknown names": Shape("=d@:\n  'a\ne@\n"),
        "computed definitions": Shape("=d@_$$:\n  'a\ne@\n"),
        "functions": Shape("!php function f@($x) { echo $x; } f@($a);\n"),
        "else": Shape("!elif $a == @:\n  $c = 1\n", "!if !$b:\n  'a\n"),
        "unclosed": Shape('"{$a[ /* \n'),
    },
}
