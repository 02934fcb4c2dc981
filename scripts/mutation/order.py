"""Which scenarios can tell a mutant from the reference, the likeliest first."""

import ast
import heapq
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain, islice, zip_longest

from rbc_harness.verdicts import Verdict

from .baseline import Baseline
from .child import Suite
from .mutants import Mutant
from .probes import Probe, Probed, function_at, instrumented
from .scope import railway_logic

CLAUSE = re.compile(r"\b\d+(?:\.\d+)+")
CALL = re.compile(r"\brbc\.(\w+)\.")
LINES_NEARBY = 2
LIKELIEST = 100

Site = tuple[Probed, Probe]


def cases_for(mutant: Mutant, suite: Suite, baseline: Baseline) -> list[str]:
    """Those that pass when clean and reach the mutant. All reach a constant, its readers first."""
    passing = [name for name in suite.cases if baseline[name].verdict is Verdict.PASS]
    passing.sort(key=lambda name: (name in suite.costly, baseline[name].frames))
    function = function_at(mutant.module, mutant.start[0])
    sites = [(function, function.probe_around(mutant.start, mutant.end))] if function else [*_readers(mutant)]
    reaching = [
        name
        for name in passing
        if any(probe.found(baseline[name].reach.get(each.key, 0)) for each, probe in sites)
    ]
    lines, line = railway_logic()[mutant.module].splitlines(), mutant.start[0]
    nearby = lines[max(0, line - 1 - LINES_NEARBY) : line + LINES_NEARBY]
    own = lines[function.first_line - 1 : function.last_line] if function else nearby
    siblings = instrumented(mutant.module).functions

    def clauses(name: str) -> tuple[str, ...]:
        case = suite.cases[name]
        return case.scenario.clauses_for(case.rbc_type)

    def citing(source: Sequence[str]) -> list[str]:
        cited = set(CLAUSE.findall("\n".join(source)))
        return [name for name in reaching if any(cited & _headings(each) for each in clauses(name))]

    def way_through(functions: Sequence[Probed]) -> Callable[[str], Hashable]:
        return lambda name: tuple(baseline[name].reach.get(each.key) for each in functions)

    cheap = [name for name in reaching if name not in suite.costly]
    rankings = (
        _spread(citing(nearby), lambda name: (suite.cases[name].scenario.base_id, suite.cases[name].variant)),
        _spread(citing(own), lambda name: (clauses(name), suite.cases[name].variant)),
        _spread(citing(lines), clauses),
        _spread(citing(_modules_called(lines[line - 1])), clauses),
        _spread(cheap, way_through([each for each, _ in sites])),
        _spread(citing(lines), way_through(siblings)),
        _spread(cheap, lambda name: suite.cases[name].scenario.place.path),
    )
    rounds = zip_longest(*rankings)
    likely = islice(dict.fromkeys(filter(None, chain(*rounds))), LIKELIEST)
    # After those, every scenario once before any is run as the other type or under another declaration.
    rest = _spread(reaching if function else passing, lambda name: suite.cases[name].scenario.id)
    rest.sort(key=lambda name: name in suite.costly)
    varied = _covering([name for name in rest if name not in suite.costly], baseline)
    return list(dict.fromkeys(chain(likely, varied, rest)))


def _modules_called(line: str) -> list[str]:
    """The source of each function of the RBC that the line calls, as a fault may show only there."""
    called = CALL.findall(line)
    return [source for module, source in railway_logic().items() if module.rpartition(".")[2] in called]


def _covering(names: Sequence[str], baseline: Baseline) -> Iterator[str]:
    """Few that between them take every way through the reference that any does, the most rewarding first."""
    taken: dict[str, int] = {}

    def news(name: str) -> int:
        return sum((bits & ~taken.get(key, 0)).bit_count() for key, bits in baseline[name].reach.items())

    queue = [(-news(name), number, name) for number, name in enumerate(names)]
    heapq.heapify(queue)
    while queue:
        promised, number, name = heapq.heappop(queue)
        if (count := news(name)) == -promised and count:
            for key, bits in baseline[name].reach.items():
                taken[key] = taken.get(key, 0) | bits
            yield name
        elif count:
            heapq.heappush(queue, (-count, number, name))


def _spread(names: Sequence[str], kind_of: Callable[[str], Hashable]) -> list[str]:
    """One of each kind, then a second of each, and so on."""
    seen, turn = Counter[Hashable](), {}
    for name in names:
        kind = kind_of(name)
        seen[kind] += 1
        turn[name] = seen[kind]
    return sorted(names, key=turn.__getitem__)


def _headings(clause: str) -> set[str]:
    parts = re.findall(r"\d+", clause)
    return {".".join(parts[:length]) for length in range(2, len(parts) + 1)}


def _readers(mutant: Mutant) -> Iterator[Site]:
    """Where the functions mention the name that the mutated statement assigns."""
    assigned = {
        target.id
        for statement in ast.walk(ast.parse(railway_logic()[mutant.module]))
        if isinstance(statement, ast.Assign | ast.AnnAssign)
        and statement.lineno <= mutant.start[0] <= (statement.end_lineno or 0)
        for target in ast.walk(statement)
        if isinstance(target, ast.Name) and isinstance(target.ctx, ast.Store)
    }
    for module, source in railway_logic().items():
        for node in ast.walk(ast.parse(source)) if any(name in source for name in assigned) else ():
            if isinstance(node, ast.Name | ast.Attribute):
                name, place = (
                    node.id if isinstance(node, ast.Name) else node.attr,
                    (node.lineno, node.col_offset),
                )
                if name in assigned and (function := function_at(module, node.lineno)):
                    yield function, function.probe_around(place, place)
