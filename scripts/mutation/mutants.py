"""The mutants that mutmut makes of the railway logic, and the seeded order in which they are drawn."""

import difflib
import hashlib
from collections import Counter
from collections.abc import Iterable
from contextlib import chdir
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import libcst as cst
from mutmut.mutation.file_mutation import Mutation, MutationVisitor
from mutmut.mutation.mutators import mutation_operators
from mutmut.mutation.pragma_handling import IgnoredCode

from rbc_core.errors import InputError

from .probes import Position, function_at
from .scope import railway_logic


@dataclass(frozen=True)
class Mutant:
    id: str
    """It depends on the function and the change, so edits elsewhere leave it alone."""
    module: str
    start: Position
    end: Position
    tree: cst.Module
    change: Mutation

    @cached_property
    def source(self) -> str:
        mutated = self.tree.deep_replace(self.change.original_node, self.change.mutated_node)
        return cst.ensure_type(mutated, cst.Module).code

    @property
    def diff(self) -> list[str]:
        lines = difflib.unified_diff(railway_logic()[self.module].splitlines(), self.source.splitlines(), n=0)
        return [f"{line[0]} {line[1:].strip()}" for line in list(lines)[2:] if line[0] in "+-"]


class _Visitor(MutationVisitor):
    """mutmut's own runner cannot apply a change to a property or a constant. Ours can, so they count too."""

    def _skip_node_and_children(self, node: cst.CSTNode) -> bool:
        return not isinstance(node, cst.FunctionDef) and super()._skip_node_and_children(node)


@cache
def mutants_of(module: str) -> list[Mutant]:
    visitor = _Visitor(mutation_operators, IgnoredCode(set(), set(), set()))
    with chdir(Path(__file__).parent):  # mutmut reads its setup.cfg from the working folder.
        tree = cst.MetadataWrapper(cst.parse_module(railway_logic()[module])).visit(visitor)
    mutants, alike = [], Counter[tuple[str, ...]]()
    for change in visitor.mutations:
        span = change.source_span
        assert span
        function = function_at(module, span.start_line)
        codes = (tree.code_for_node(node) for node in (change.original_node, change.mutated_node))
        what = (function.name if function else "", *("".join(code.split()) for code in codes))
        alike[what] += 1
        name = f"{module}:{_digest(*what, alike[what])[:8]}"
        start, end = (span.start_line, span.start_column), (span.end_line, span.end_column)
        mutants.append(Mutant(name, module, start, end, tree, change))
    return mutants


def every_mutant() -> list[Mutant]:
    return [mutant for module in railway_logic() for mutant in mutants_of(module)]


def mutant_named(name: str) -> Mutant:
    module = name.partition(":")[0]
    for mutant in mutants_of(module) if module in railway_logic() else ():
        if mutant.id == name:
            return mutant
    raise InputError(f"--only {name}: there is no such mutant; its code may have changed since it was drawn")


def shuffled(mutants: Iterable[Mutant], seed: int) -> list[Mutant]:
    """Any first part of it is a uniform sample."""
    return sorted(mutants, key=lambda mutant: _digest(seed, mutant.id))


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
