"""`rbclab steps`: the vocabulary that features can use."""

import inspect
import json
import textwrap
from dataclasses import asdict, dataclass
from itertools import groupby

import click

from rbc_core.errors import InputError
from rbc_harness.vocabulary.parameters import TYPES
from rbc_harness.vocabulary.registry import REGISTRY, Definition

_KEYWORDS = {
    "en": {"given": "Given", "when": "When", "then": "Then"},
    "zh": {"given": "假如", "when": "当", "then": "那么"},
}


@dataclass
class _Entry:
    module: str
    kinds: list[str]
    en: str
    zh: str | None
    parameters: dict[str, str]
    needs: list[str]
    help: str


@click.command()
@click.argument("search", nargs=-1)
@click.option("--lang", type=click.Choice(["zh", "en"]), default="en", help="Which wording to show.")
@click.option("--json", "as_json", is_flag=True, help="Print both wordings as JSON.")
def steps(search: tuple[str, ...], lang: str, as_json: bool) -> None:
    """List the steps that features can use.

    With SEARCH, only those whose wordings, help or module hold all of its words.
    """
    from rbc_steps.plugin import import_step_modules

    import_step_modules()
    words = " ".join(search).casefold().split()
    entries = [entry for entry in _entries(list(REGISTRY)) if _mentions(entry, words)]
    if words and not entries:
        raise InputError(f"no step mentions {' '.join(search)!r}")
    used = sorted({name for entry in entries for name in entry.parameters.values() if name in TYPES})
    if as_json:
        types = [
            {"name": n, "describe": TYPES[n].describe, "en": TYPES[n].en, "zh": TYPES[n].zh} for n in used
        ]
        click.echo(json.dumps({"steps": [asdict(each) for each in entries], "types": types}, indent=1))
        return
    for module, of_module in groupby(entries, key=lambda entry: entry.module):
        click.echo(module)
        for help_text, wordings in groupby(of_module, key=lambda entry: entry.help):
            for entry in wordings:
                click.echo(f"  {_line(entry, lang)}")
            if help_text:
                click.echo(textwrap.indent(help_text, " " * 6))
        click.echo()
    if used:
        click.echo("参数类型" if lang == "zh" else "Parameter types")
    for name in used:
        click.echo(f"  {name}: {TYPES[name].describe}")


def _entries(definitions: list[Definition]) -> list[_Entry]:
    """One entry for a wording that serves as several kinds of step."""
    entries: dict[object, _Entry] = {}
    for each in definitions:
        module = each.function.__module__.removeprefix("rbc_steps.")
        help_text = inspect.getdoc(each.function) or ""
        entry = _Entry(module, [], each.en, each.zh, each.types, list(each.needs), help_text)
        entry = entries.setdefault((each.function, each.en, each.zh), entry)
        entry.kinds = [kind for kind in _KEYWORDS["en"] if kind in (*entry.kinds, each.kind)]
    return sorted(entries.values(), key=lambda entry: entry.module)


def _mentions(entry: _Entry, words: list[str]) -> bool:
    text = f"{entry.module} {entry.en} {entry.zh or ''} {entry.help}".casefold()
    return all(word in text for word in words)


def _line(entry: _Entry, language: str) -> str:
    wording = entry.en
    if language == "zh" and entry.zh:
        wording = entry.zh
        for name, type_name in entry.parameters.items():
            wording = wording.replace(f"{{{name}}}", f"{{{name}:{type_name}}}")
    needs = f"  [needs {', '.join(entry.needs)}]" if entry.needs else ""
    return f"{'/'.join(_KEYWORDS[language][kind] for kind in entry.kinds)} {wording}{needs}"
