"""Write docs/developers/api.md from the signatures and docstrings of the public names: `python -m docs.make_api`.

Docstrings are in Google's style. A class shows only the attributes that docs/library.md lists as public.
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, get_type_hints

import tnd_core
from tnd_core import analysis
from tnd_core.improving import ImprovedTimetable
from tnd_core.inputs.options import ReadOptions
from tnd_core.model.account import Account
from tnd_core.model.solution import Solution
from tnd_core.phrases import as_flag

DOCS = Path(__file__).parent
PAGE = DOCS / "developers" / "api.md"

_SECTION_HEADING = re.compile(r"^(Args|Attributes|Returns|Raises):\n", re.MULTILINE)
_WIDEST_SIGNATURE = 100

_INTRODUCTION = """\
# API reference

`make docs` writes this page from the docstrings, so edit those. [The library](../library.md) says what is public, and
has examples. A signature here leaves out any parameter that is not public.

A figure whose name ends in `_km` is in the problem's own unit, unless its entry says otherwise. These types recur:

| type | is |
|---|---|
| `Zone` | A zone's id or else its name (a string), or its position (an integer, from 0) |
| `Link` | The positions of two zones, the lower first |
| `File`, `Files` | A path; a path or a list of paths |
| `Floats`, `Flags` | A NumPy array of floats; one of booleans |"""


@dataclass(frozen=True)
class Docstring:
    """A docstring's opening paragraphs, and the text under each heading such as "Args"."""

    description: str
    sections: dict[str, str]

    @classmethod
    def of(cls, documented: Any) -> "Docstring":
        description, *rest = _SECTION_HEADING.split(inspect.cleandoc(documented.__doc__ or ""))
        headings = rest[::2]
        texts = [textwrap.dedent(text).strip() for text in rest[1::2]]
        return cls(description.strip(), dict(zip(headings, texts, strict=True)))

    def entries(self, heading: str) -> dict[str, str]:
        """The `name: text` entries of a section. An indented line continues the entry above it."""
        entries = {}
        for entry in re.split(r"\n(?=\S)", self.sections.get(heading, "")):
            name, _, text = entry.partition(":")
            if name:
                entries[name.lstrip("*")] = _one_line(text)
        return entries


def public_names() -> dict[str, Any]:
    """Every public function and class, and the two classes that programs get only as results."""
    names = {name: getattr(tnd_core, name) for name in tnd_core.__all__ if name != "analysis"}
    names |= {"Account": Account, "Solution": Solution, "ImprovedTimetable": ImprovedTimetable}
    return names | {f"analysis.{name}": getattr(analysis, name) for name in analysis.__all__}


def public_attributes() -> dict[str, list[str]]:
    """By class, from the table under "Public attributes" in library.md."""
    _, _, section = (DOCS / "library.md").read_text("utf-8").partition("## Public attributes")
    section, _, _ = section.partition("\n## ")
    rows = re.findall(r"^\| `(\w+)` \|(.*)", section, re.MULTILINE)
    return {name: re.findall(r"`(\w+)", cell) for name, cell in rows}


def is_error(value: Any) -> bool:
    return inspect.isclass(value) and issubclass(value, Exception)


def function_behind(cls: type, name: str) -> Callable[..., Any] | None:
    """The function of a method or a property, or None for a field."""
    member = inspect.getattr_static(cls, name, None)
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    return member if inspect.isfunction(member) else None


def is_method(cls: type, name: str) -> bool:
    return inspect.isfunction(inspect.getattr_static(cls, name, None))


def page() -> str:
    groups: dict[str, dict[str, str]] = {"Functions": {}, "Classes": {}, "Analysis": {}, "Errors": {}}
    attributes = public_attributes()
    for name, value in public_names().items():
        if is_error(value):
            groups["Errors"][name] = _error(name, value)
        elif inspect.isclass(value):
            groups["Classes"][name] = _class(name, value, attributes[name])
        elif name.startswith("analysis."):
            groups["Analysis"][name] = _function(name, value)
        else:
            groups["Functions"][name] = _function(name, value)

    contents = [(heading, ", ".join(map(_link, sorted(entries)))) for heading, entries in groups.items()]
    contents.append(("Options", _link("ReadOptions")))
    blocks = [_INTRODUCTION, "## Contents", _table(("kind", "names"), contents)]
    for heading, entries in groups.items():
        blocks.append(f"## {heading}")
        blocks += [entries[name] for name in sorted(entries)]
    blocks.append(_read_options())
    return _paragraphs(blocks) + "\n"


def _function(name: str, function: Callable[..., Any], level: str = "###") -> str:
    docstring = Docstring.of(function)
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    types = _written_types(function)
    return _paragraphs(
        [
            f"{level} `{name}`",
            _signature(name, parameters, types.get("return", "None")),
            docstring.description,
            _typed_table("parameter", docstring.entries("Args"), types),
            _returns(docstring),
            _raises(docstring),
        ]
    )


def _class(name: str, cls: type, public: Sequence[str]) -> str:
    docstring = Docstring.of(cls)
    blocks = [f"### `{name}`"]
    if name in tnd_core.__all__:  # programs do not make the others
        blocks.append(_signature(name, _constructor_parameters(cls, public)))
    blocks.append(docstring.description)
    if "Args" in docstring.sections:
        blocks.append(_typed_table("parameter", docstring.entries("Args"), _written_types(cls.__init__)))
    blocks.append(_attribute_table(cls, [each for each in public if not is_method(cls, each)]))
    blocks.append(_raises(docstring))
    blocks += [_function(f"{name}.{each}", getattr(cls, each), "####") for each in public if is_method(cls, each)]
    return _paragraphs(blocks)


def _constructor_parameters(cls: type, public: Sequence[str]) -> list[inspect.Parameter]:
    """Where the parameters are a dataclass's fields, only the public ones. After a gap they must be given by name."""
    parameters = list(inspect.signature(cls).parameters.values())
    if "Args" in Docstring.of(cls).sections or not is_dataclass(cls):
        return parameters
    factories = {field.name: field.default_factory for field in fields(cls) if field.default_factory is not MISSING}
    shown = []
    after_gap = False
    for parameter in parameters:
        if parameter.name not in public:
            after_gap = True
            continue
        if parameter.name in factories:
            parameter = parameter.replace(default=_Code(f"{factories[parameter.name].__name__}()"))
        if after_gap:
            parameter = parameter.replace(kind=parameter.KEYWORD_ONLY)
        shown.append(parameter)
    return shown


class _Code(str):
    """A default that a signature shows without quotes."""

    def __repr__(self) -> str:
        return str(self)


def _attribute_table(cls: type, names: Sequence[str]) -> str:
    field_meanings = Docstring.of(cls).entries("Attributes")
    types = _written_types(cls)
    meanings = {}
    for name in names:
        getter = function_behind(cls, name)
        if getter is None:
            meanings[name] = field_meanings.get(name, "")
        else:
            meanings[name] = _one_line(Docstring.of(getter).description)
            types[name] = _written_types(getter)["return"]
    return _typed_table("attribute", meanings, types)


def _error(name: str, error: type) -> str:
    bases = ", ".join(f"`{base.__name__}`" for base in error.__bases__)
    return _paragraphs([f"### `{name}`", Docstring.of(error).description, f"It derives from {bases}."])


def _read_options() -> str:
    by_section: dict[str, list[tuple[str, str, str]]] = {}
    for name, hint in get_type_hints(ReadOptions, include_extras=True).items():
        (flag,) = hint.__metadata__
        takes = f"`{flag.takes}`" if flag.takes else "`True`"
        if flag.repeatable:
            takes += ", or a list"
        meaning = flag.help.replace("<", "&lt;")
        by_section.setdefault(flag.section, []).append((f"`{name}`", takes, meaning))
    blocks = [
        "## `ReadOptions`",
        "The keywords of `read_problem` and the other readers. One that is left out, or is None, is guessed or not\n"
        f"used. Each is also an option of `tnd solve`: `zone_id` is `{as_flag('zone_id')}`. Give several values, such "
        "as `X Y`,\nas a tuple. [Data](../data.md) explains how files are read.",
    ]
    for section, rows in by_section.items():
        blocks += [f"### {section}", _table(("option", "takes", "meaning"), rows)]
    return _paragraphs(blocks)


def _written_types(value: Any) -> dict[str, str]:
    """The annotations of a function or a class, as its source spells them. Their reprs differ between Pythons."""
    definition = ast.parse(textwrap.dedent(inspect.getsource(value))).body[0]
    if isinstance(definition, ast.ClassDef):
        declared = [line for line in definition.body if isinstance(line, ast.AnnAssign)]
        annotations = {ast.unparse(line.target): line.annotation for line in declared}
    else:
        annotations = {node.arg: node.annotation for node in ast.walk(definition.args) if isinstance(node, ast.arg)}
        annotations["return"] = definition.returns
    return {name: ast.unparse(node).strip("'") for name, node in annotations.items() if node is not None}


def _signature(name: str, parameters: Iterable[inspect.Parameter], result: str = "") -> str:
    """The types of the parameters are left to their table."""
    words = []
    for parameter in parameters:
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(str(parameter.replace(annotation=parameter.empty)))
    arrow = f" -> {result}" if result else ""
    text = f"{name}({', '.join(words)}){arrow}"
    if len(text) > _WIDEST_SIGNATURE:
        text = f"{name}(\n" + "".join(f"    {word},\n" for word in words) + f"){arrow}"
    return f"```text\n{text}\n```"


def _returns(docstring: Docstring) -> str:
    return f"**Returns.** {docstring.sections['Returns']}" if "Returns" in docstring.sections else ""


def _raises(docstring: Docstring) -> str:
    return _paragraphs(f"**Raises** `{error}`. {when}" for error, when in docstring.entries("Raises").items())


def _typed_table(noun: str, meanings: dict[str, str], types: dict[str, str]) -> str:
    rows = [(f"`{name}`", f"`{types[name]}`", meaning) for name, meaning in meanings.items()]
    return _table((noun, "type", "meaning"), rows) if rows else ""


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows)])


def _link(name: str) -> str:
    return f"[`{name}`](#{name.lower().replace('.', '')})"


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _paragraphs(blocks: Iterable[str]) -> str:
    return "\n\n".join(block for block in blocks if block)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
