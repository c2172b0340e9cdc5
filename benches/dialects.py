"""One template, written in three languages, so that peers get the same work. Names use `.` between keys."""

from abc import ABC, abstractmethod


class Dialect(ABC):
    extension: str

    @abstractmethod
    def show(self, name: str, *, escape: bool = False) -> str: ...
    @abstractmethod
    def each(self, item: str, items: str, body: str) -> str: ...
    @abstractmethod
    def when(self, name: str, body: str, otherwise: str = "") -> str: ...
    @abstractmethod
    def translate(self, text: str) -> str: ...
    @abstractmethod
    def include(self, stem: str) -> str: ...
    @abstractmethod
    def comment(self, text: str) -> str: ...
    @abstractmethod
    def param(self, name: str) -> str: ...

    @abstractmethod
    def define(self, name: str, params: list[str], body: str) -> str: ...

    @abstractmethod
    def play(self, name: str, **arguments: str) -> str:
        """Each argument is the name of a variable."""

    @abstractmethod
    def load(self, stem: str, names: list[str]) -> str:
        """Makes a file's definitions available."""


class Neutral(Dialect):
    extension = "ntpl"

    def show(self, name: str, *, escape: bool = False) -> str:
        return f"{{:{'&' * escape};{name.replace('.', '->')}:}}"

    def each(self, item: str, items: str, body: str) -> str:
        return f"{{:each; {items.replace('.', '->')} {item}_key {item} >>\n  {body}\n:}}"

    def when(self, name: str, body: str, otherwise: str = "") -> str:
        return f"{{:bool; {name.replace('.', '->')} >> {body} :}}" + (f"{{:else; {otherwise} :}}" if otherwise else "")

    def translate(self, text: str) -> str:
        return f"{{:trans; {text} :}}"

    def include(self, stem: str) -> str:
        return f"{{:include; {{:flg; require :}} >> #/{stem}.ntpl :}}"

    def comment(self, text: str) -> str:
        return f"{{:* {text} *:}}"

    def param(self, name: str) -> str:
        return f"{{:param; {name} :}}"

    def define(self, name: str, params: list[str], body: str) -> str:
        return f"{{:snip; {name} >>\n  {body}\n:}}"

    def play(self, name: str, **arguments: str) -> str:
        params = "".join(f"\n  {{:param; {key} >> {self.show(value)} :}}" for key, value in arguments.items())
        return f"{{:code;{params}\n  {{:snip; {name} :}}\n:}}" if arguments else f"{{:snip; {name} :}}"

    def load(self, stem: str, names: list[str]) -> str:
        return self.include(stem)


class Jinja(Dialect):
    """Snippets are macros, and a translation is the cheapest thing that does the job: a look-up in a table."""

    extension = "j2"

    def show(self, name: str, *, escape: bool = False) -> str:
        return f"{{{{ {name}{'|escape' * escape} }}}}"

    def each(self, item: str, items: str, body: str) -> str:
        return f"{{% for {item} in {items} %}}{body}{{% endfor %}}"

    def when(self, name: str, body: str, otherwise: str = "") -> str:
        return f"{{% if {name} %}}{body}{'{% else %}' * bool(otherwise)}{otherwise}{{% endif %}}"

    def translate(self, text: str) -> str:
        return f'{{{{ texts["{text}"] }}}}'

    def include(self, stem: str) -> str:
        return f'{{% include "{stem.removeprefix("../")}.{self.extension}" %}}'

    def comment(self, text: str) -> str:
        return f"{{# {text} #}}"

    def param(self, name: str) -> str:
        return self.show(name)

    def define(self, name: str, params: list[str], body: str) -> str:
        return f"{{% macro {name}({', '.join(params)}) %}}{body}{{% endmacro %}}"

    def play(self, name: str, **arguments: str) -> str:
        return f"{{{{ {name}({', '.join(arguments.values())}) }}}}"

    def load(self, stem: str, names: list[str]) -> str:
        return f'{{% from "{stem}.j2" import {", ".join(names)} %}}'


class Django(Jinja):
    """It is only linted. With no macros, a definition is a block, and playing one is an include."""

    extension = "html"

    def translate(self, text: str) -> str:
        return f'{{% translate "{text}" %}}'

    def define(self, name: str, params: list[str], body: str) -> str:
        return f"{{% block {name} %}}\n  {body}\n{{% endblock {name} %}}"

    def play(self, name: str, **arguments: str) -> str:
        given = "".join(f" {key}={value}" for key, value in arguments.items())
        return f'{{% include "shared-snippets.html"{" with" * bool(given)}{given} %}}'

    def load(self, stem: str, names: list[str]) -> str:
        return "{% load i18n %}"
