"""`neutral_engine.NeutralTemplate`. The reference's class is the oracle, where it can be."""

import collections
import datetime
import decimal
import enum
import fractions
import inspect
import io
import itertools
import json
import subprocess
import sys
import types
from pathlib import Path

import msgpack
import neutraltemplate
import pytest
from neutral_engine import NeutralTemplate
from werkzeug.datastructures import FileStorage, MultiDict

SCHEMA = {"data": {"v": "given"}}
JSON = json.dumps(SCHEMA)
PACKED = msgpack.packb(SCHEMA)
SHOW_VALUE = "{:;v:}|{:defined; v >> D :}{:array; v >> A :}{:bool; v >> T :}|{:each; v k w >> {:;k:}={:;w:}, :}"


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    (tmp_path / "page.ntpl").write_text("[{:;v:}]")
    monkeypatch.chdir(tmp_path)


def status(template):
    return template.get_status_code(), template.get_status_text(), template.get_status_param(), template.has_error()


def outcome(make, engine):
    """All that a caller can see, but for the words of an exception."""
    try:
        template = make(engine)
    except Exception as failure:
        return "not made", type(failure)
    before = status(template)
    try:
        return before, template.render(), status(template), template.render()
    except Exception as failure:
        code, text, param, has_error = status(template)
        return before, type(failure), code, text, param == str(failure), has_error


def assert_agrees(make):
    assert outcome(make, NeutralTemplate) == outcome(make, neutraltemplate.NeutralTemplate)


def from_source(engine, source, schema):
    template = engine(schema_obj=schema)
    template.set_source(source)
    return template


class Level(enum.IntEnum):
    HIGH = 3


class Colour(enum.Enum):
    RED = 1


class Text(str):
    def __str__(self):
        return "not its text"


class Count:
    def __index__(self):
        return 7


class Measure:
    def __float__(self):
        return 7.5


def reordered():
    entries = collections.OrderedDict(b=1, a=2)
    entries.move_to_end("b")
    return entries


VALUES = [
    *(None, True, False, 0, -1, 2**63, 2**64 - 1, 2**64, -(2**63) - 1, 10**400),
    *(1.0, -0.0, 1e100, 0.1 + 0.2, float("nan"), float("inf")),
    *("", "é😀\0", "\ud800", "{:;v:}", Text("text"), b"bytes", bytearray(b"a")),
    *([], (1, "two"), [[1], {"a": None}], {1}, range(2), iter([1]), collections.deque([1])),
    *({}, {"b": 1, "a": 2}, {1: 2}, {None: 1}, {True: 1}, {1.5: 1}, {(1,): 1}, {Text("k"): 1}, {"\ud800": 1}),
    *({1: "first", "1": "second"}, reordered(), collections.defaultdict(int, a=1), MultiDict([("a", "1"), ("a", "2")])),
    *(types.MappingProxyType({"a": 1}), collections.UserDict(a=1), collections.namedtuple("Point", "x y")(1, 2)),
    *(decimal.Decimal("1.5"), decimal.Decimal("NaN"), fractions.Fraction(1, 2), Level.HIGH, Count(), Measure(), 1j),
    *(Colour.RED, object(), datetime.date(2020, 1, 1), Path("a"), [FileStorage(io.BytesIO(b"a"), "a.txt")]),
]


@pytest.mark.parametrize("value", VALUES, ids=lambda value: type(value).__name__)
def test_values_are_converted_or_refused_as_by_the_reference(value):
    assert_agrees(lambda engine: from_source(engine, SHOW_VALUE, {"data": {"v": value}}))


@pytest.mark.parametrize("path", [None, "", "page.ntpl", "absent.ntpl", ".", "a\0", 3])
def test_each_combination_of_arguments_does_as_in_the_reference(path):
    texts = [None, "", JSON, "{", SCHEMA]
    packed = [None, b"", PACKED, PACKED + b"x", b"\xc1", msgpack.packb({"data": {"v": b"binary"}}), bytearray(PACKED)]
    for arguments in itertools.product([path], texts, packed, [None, {}, SCHEMA]):
        assert_agrees(lambda engine, arguments=arguments: engine(*arguments))


def test_schemas_merge_in_the_order_of_the_reference():
    forms = [("merge_schema", json.dumps), ("merge_schema_msgpack", msgpack.packb), ("merge_schema_obj", dict)]
    for sequence in itertools.product(forms, repeat=4):

        def make(engine, sequence=sequence):
            template = engine()
            template.set_source("{:each; v k w >> {:;k:}={:;w:}, :}{:;CONTEXT->GET->q:}")
            for number, (method, encode) in enumerate(sequence):
                data = {"v": {number * "k": 1, "last": number}, "CONTEXT": {"GET": {"q": f"<{number}&"}}}
                getattr(template, method)(encode({"data": data}))
                template.render()
            return template

        assert_agrees(make)


@pytest.mark.parametrize(
    ("method", "argument"),
    [
        *(("merge_schema", text) for text in ["", "{", None, SCHEMA]),
        *(("merge_schema_msgpack", packed) for packed in [b"", b"\xc1", None, JSON]),
        *(("set_path", path) for path in ["", "absent.ntpl", None]),
        *(("set_source", source) for source in ["", None, b"a", "{:include; #/page.ntpl :}", "{:snip; a >> b :}"]),
        *(("set_source", source) for source in ["{:exit; 404 >> why :}", "{:redirect; 301 >> /new :}", "a{:nope;:}b"]),
    ],
)
def test_each_method_does_as_in_the_reference(method, argument):
    def make(engine):
        template = engine("page.ntpl", JSON)
        template.render()
        getattr(template, method)(argument)
        return template

    assert_agrees(make)


def test_every_method_of_the_reference_is_there_with_its_keywords():
    theirs = neutraltemplate.NeutralTemplate
    assert inspect.signature(NeutralTemplate) == inspect.signature(theirs)
    assert {name for name in dir(theirs) if not name.startswith("_")} <= set(dir(NeutralTemplate))
    for template in [NeutralTemplate(), theirs()]:
        template.merge_schema(schema_str=JSON)
        template.merge_schema_msgpack(schema_msgpack=PACKED)
        template.merge_schema_obj(schema_obj=SCHEMA)
        template.set_source(source="")
        template.set_path(path="page.ntpl")
        assert template.render() == "[given]"


def test_the_dictionary_is_copied_and_the_file_is_read_at_each_render():
    schema = {"data": {"v": 1}}
    template = NeutralTemplate(Path("page.ntpl"), schema_obj=schema)
    schema["data"]["v"] = 2
    assert template.render() == "[1]"
    Path("page.ntpl").write_text("({:;v:})")
    assert template.render() == "(1)"


def test_each_template_sees_its_dictionary_as_it_is_now_and_no_other():
    schema = {"data": {"v": "first"}}
    assert NeutralTemplate("page.ntpl", schema_obj=schema).render() == "[first]"
    schema["data"]["v"] = "other"
    assert NeutralTemplate("page.ntpl", schema_obj=schema).render() == "[other]"
    del schema["data"]["v"]
    assert NeutralTemplate("page.ntpl", schema_obj=schema).render() == "[]"


@pytest.mark.parametrize("value", VALUES, ids=lambda value: type(value).__name__)
def test_a_value_of_another_type_changes_nothing_for_the_rest_of_the_dictionary(value):
    def shown(last):
        return outcome(
            lambda engine: from_source(engine, SHOW_VALUE, {"data": {"v": value, "z": last}}), NeutralTemplate
        )

    assert shown(decimal.Decimal(1)) == shown(1)


def test_a_dictionary_that_is_refused_leaves_nothing_behind():
    template = NeutralTemplate("page.ntpl")
    with pytest.raises(TypeError):
        template.merge_schema_obj({"data": {"v": "left", "z": object()}})
    assert template.render() == "[]"


def test_one_relative_path_follows_the_working_folder(monkeypatch):
    assert NeutralTemplate("page.ntpl").render() == "[]"
    Path("other").mkdir()
    Path("other/page.ntpl").write_text("other")
    monkeypatch.chdir("other")
    assert NeutralTemplate("page.ntpl").render() == "other"


def test_what_the_reference_does_not_survive_is_an_exception():
    for arguments in [("[]",), ("null",), (None, b"\x90"), (None, None, []), (None, None, JSON)]:
        with pytest.raises(RuntimeError, match="must be a JSON object"):
            NeutralTemplate("page.ntpl", *arguments).render()
    for schema in [{"data": 3}, {"config": []}, {"inherit": None}, {"config": {"debug_expire": "", "debug_file": "x"}}]:
        assert NeutralTemplate("page.ntpl", schema_obj=schema).render() == "[]"
    circle = {}
    circle["a"] = circle["b"] = [circle]
    with pytest.raises(ValueError, match="contains itself"):
        NeutralTemplate(schema_obj=circle)


def test_nesting_is_allowed_up_to_the_limit():
    value = 1
    for _ in range(254):
        value = [value]
    assert from_source(NeutralTemplate, "{:;v" + "->0" * 254 + ":}", {"data": {"v": value}}).render() == "1"
    with pytest.raises(ValueError, match="limit of 256"):
        NeutralTemplate(schema_obj={"data": {"v": [value]}})


def test_a_refusal_says_where_the_value_is():
    with pytest.raises(TypeError, match="`FileStorage`, at `data->FILES->photo->0`"):
        NeutralTemplate(schema_obj={"data": {"FILES": {"photo": [FileStorage()]}}})
    with pytest.raises(RuntimeError, match="schema:2:"):
        NeutralTemplate(schema_str='{\n"data": }').render()


def test_errors_have_places_and_go_to_the_log_unless_the_schema_says_not(capfd):
    Path("wrong.ntpl").write_text("\n  {:nope;:}")
    template = NeutralTemplate("wrong.ntpl")
    template.render()
    [error] = template.get_errors()
    assert error.startswith("wrong.ntpl:2:3: ")
    assert capfd.readouterr().err == f"error: {error}\n"
    template.merge_schema_obj({"config": {"error": {"show": False}}})
    template.render()
    assert (template.has_error(), capfd.readouterr().err) == (True, "")


def test_the_stubs_describe_the_module():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "neutral_engine"], check=True)
