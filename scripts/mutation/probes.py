"""A copy of the railway logic that notes which statements, operands and truth values it comes to."""

import ast
import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from types import CodeType
from typing import Any, NamedTuple, TypeVar

from .scope import path_of, railway_logic

ValueT = TypeVar("ValueT")
Position = tuple[int, int]
"""Line and column."""
Reach = dict[str, int]
"""By the key of a function, two bits for each of its probes: it was found false, it was found true."""

FALSE, TRUE = 1, 2
_noted: defaultdict[str, int] = defaultdict(int)


class Probe(NamedTuple):
    start: Position
    end: Position
    shift: int
    is_condition: bool
    text: str

    def found(self, bits: int) -> int:
        return bits >> self.shift & (FALSE | TRUE)


@dataclass
class Probed:
    """A function or method, with all that is nested in it."""

    name: str
    key: str
    """It changes with the code, so no record is read against other code. Layout does not count."""
    first_line: int
    last_line: int
    probes: list[Probe] = field(default_factory=list)

    def probe_around(self, start: Position, end: Position) -> Probe:
        """The innermost. For a place in the signature, that of the first statement."""
        around = (probe for probe in self.probes if probe.start <= start and end <= probe.end)
        return max(around, key=lambda probe: (probe.start, probe.shift), default=self.probes[0])


class Instrumented(NamedTuple):
    code: CodeType
    functions: list[Probed]


def note(key: str, shift: int, value: ValueT) -> ValueT:
    _noted[key] |= (TRUE if value else FALSE) << shift
    return value


def take_reach() -> Reach:
    reach = dict(_noted)
    _noted.clear()
    return reach


@cache
def instrumented(module: str) -> Instrumented:
    tree, functions = ast.parse(railway_logic()[module]), []
    scopes = [("", tree.body), *((f"{x.name}.", x.body) for x in tree.body if isinstance(x, ast.ClassDef))]
    for prefix, body in scopes:
        for node in body:
            if isinstance(node, ast.FunctionDef):
                name, digest = (
                    prefix + node.name,
                    hashlib.sha256((prefix + ast.dump(node)).encode()).hexdigest()[:8],
                )
                functions.append(Probed(name, f"{module}:{digest}", node.lineno, node.end_lineno or 0))
                inserter = _Inserter(functions[-1])
                node.body = [each for statement in node.body for each in inserter.visit(statement)]
    tree.body[1:1] = ast.parse(f"from {__name__} import note as __note__").body
    return Instrumented(compile(ast.fix_missing_locations(tree), path_of(module), "exec"), functions)


def function_at(module: str, line: int) -> Probed | None:
    functions = instrumented(module).functions
    return next((each for each in functions if each.first_line <= line <= each.last_line), None)


class _Inserter(ast.NodeTransformer):
    def __init__(self, function: Probed) -> None:
        self._function = function
        self._conditions: set[ast.AST] = set()
        self._arms: set[ast.AST] = set()

    def visit(self, node: ast.AST) -> Any:
        self._mark_children(node)
        if isinstance(node, ast.stmt):
            return [ast.Expr(self._probe(node, ast.Constant(True))), self.generic_visit(node)]
        if isinstance(node, ast.expr) and (node in self._conditions or node in self._arms):
            call = self._probe(node, node)
            self.generic_visit(node)
            return ast.copy_location(call, node)
        return self.generic_visit(node)

    def _mark_children(self, node: ast.AST) -> None:
        """Conditions, and the expressions that may be skipped though their statement runs."""
        match node:
            case ast.If() | ast.While():
                self._conditions.add(node.test)
            case ast.IfExp():
                self._conditions.add(node.test)
                self._arms.update((node.body, node.orelse))
            case ast.BoolOp():
                self._conditions.update(node.values)
            case ast.comprehension():
                self._conditions.update(node.ifs)
            case ast.GeneratorExp() | ast.ListComp() | ast.SetComp():
                self._arms.add(node.elt)
            case ast.DictComp():
                self._arms.update((node.key, node.value))
            case ast.Lambda():
                self._arms.add(node.body)

    def _probe(self, node: ast.stmt | ast.expr, value: ast.expr) -> ast.Call:
        probes, shift = self._function.probes, 2 * len(self._function.probes)
        start, end = (node.lineno, node.col_offset), (node.end_lineno or 0, node.end_col_offset or 0)
        probes.append(Probe(start, end, shift, node in self._conditions, ast.unparse(node).splitlines()[0]))
        arguments = [ast.Constant(self._function.key), ast.Constant(shift), value]
        return ast.Call(ast.Name("__note__", ast.Load()), arguments, [])
