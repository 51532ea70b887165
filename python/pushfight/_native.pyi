from collections.abc import Callable, Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, final, overload

from . import results

__all__ = [
    "Encoding",
    "Gadget",
    "Picture",
    "Position",
    "Table",
    "Turn",
    "VERSION",
    "analyse",
    "check",
    "decode",
    "draw",
    "encode",
    "find_gadget",
    "mate",
    "reduce_q3sat",
    "reduce_steiner",
    "replies",
    "review",
    "setups",
    "solve",
    "verify_reduction",
]

_Path: TypeAlias = str | PathLike[str]
_Position: TypeAlias = Position | str
_Turn: TypeAlias = Turn | str
_Table: TypeAlias = Table | _Path
_Moves: TypeAlias = int | Literal["unlimited"]
_Colour: TypeAlias = Literal["white", "black"]
_Check: TypeAlias = Literal["quick", "always", "never"]

VERSION: str

@final
class Position:
    def __new__(cls, text: str) -> Position: ...
    @staticmethod
    def read(path: _Path) -> Position: ...
    def save(self, path: _Path) -> None: ...
    @property
    def mover(self) -> _Colour: ...
    @property
    def winner(self) -> _Colour | None: ...
    @property
    def moves(self) -> _Moves: ...
    @property
    def anchor(self) -> str | None: ...
    @property
    def squares(self) -> list[str]: ...
    @property
    def pieces(self) -> dict[str, str]: ...
    @property
    def standard_letters(self) -> str | None: ...
    def with_moves(self, moves: _Moves) -> Position: ...
    def turns(
        self, *, first: int | None = None, timeout: float | None = None, memory: int | None = None
    ) -> list[Turn]: ...
    def play(self, turn: _Turn) -> Position: ...
    def saved_turns(self) -> list[Turn]: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def _repr_svg_(self) -> str: ...

@final
class Turn:
    def __new__(cls, text: str, position: _Position | None = None) -> Turn: ...
    @property
    def moves(self) -> list[tuple[str, str]]: ...
    @property
    def push(self) -> tuple[str, str]: ...
    @property
    def position(self) -> Position | None: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def _repr_svg_(self) -> str | None: ...

@final
class Picture:
    def svg(self) -> str: ...
    def tikz(self) -> str: ...
    def html(self) -> str: ...
    def save(self, path: _Path) -> None: ...
    def _repr_svg_(self) -> str: ...

@final
class Encoding:
    @property
    def clauses(self) -> list[list[int]]: ...
    @property
    def variables(self) -> int: ...
    def __iter__(self) -> Iterator[list[int]]: ...
    def __len__(self) -> int: ...

@final
class Gadget:
    def __new__(cls, text: str) -> Gadget: ...
    @staticmethod
    def read(path: _Path) -> Gadget: ...
    def board(self, size: int | None = None) -> Position: ...
    def check(
        self, size: int | None = None, *, timeout: float | None = None, memory: int | None = None
    ) -> results.Ruling: ...
    def describe(
        self, size: int | None = None, *, timeout: float | None = None, memory: int | None = None
    ) -> dict[str, Any]: ...
    def machine(
        self, size: int | None = None, *, timeout: float | None = None, memory: int | None = None
    ) -> results.Machine: ...
    def _repr_svg_(self) -> str: ...

@final
class Table:
    def __new__(cls, path: _Path) -> Table: ...
    @staticmethod
    def build(
        position: _Position,
        path: _Path,
        *,
        moves: _Moves | None = None,
        timeout: float | None = None,
        threads: int | None = None,
        memory: int | None = None,
    ) -> Table: ...
    @property
    def path(self) -> Path: ...
    @property
    def moves(self) -> _Moves: ...
    @property
    def positions(self) -> int: ...
    @property
    def counts(self) -> dict[str, int]: ...
    def value(self, position: _Position) -> results.Value: ...
    def verify(
        self,
        *,
        sample: int | None = None,
        seed: int | None = None,
        timeout: float | None = None,
        threads: int | None = None,
        memory: int | None = None,
    ) -> None: ...

# A str is one position, though it is also an iterable of str.
@overload
def mate(  # type: ignore[overload-overlap]
    position: _Position,
    *,
    moves: _Moves | None = None,
    fewest: bool = False,
    engine: Literal["auto", "search", "classes", "bounds", "sat", "ilp"] = "auto",
    check: _Check = "quick",
    certificate: _Path | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> results.MateAnswer: ...
@overload
def mate(
    position: Iterable[_Position],
    *,
    moves: _Moves | None = None,
    fewest: bool = False,
    engine: Literal["auto", "search", "classes", "bounds", "sat", "ilp"] = "auto",
    check: _Check = "quick",
    certificate: None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> list[results.MateAnswer]: ...
@overload
def solve(  # type: ignore[overload-overlap]
    position: _Position,
    *,
    depth: int | None = None,
    moves: _Moves | None = None,
    engine: Literal["auto", "search", "sat", "ilp"] = "auto",
    table: _Table | None = None,
    check: _Check = "quick",
    certificate: _Path | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> results.SolveAnswer: ...
@overload
def solve(
    position: Iterable[_Position],
    *,
    depth: int | None = None,
    moves: _Moves | None = None,
    engine: Literal["auto", "search", "sat", "ilp"] = "auto",
    table: _Table | None = None,
    check: _Check = "quick",
    certificate: None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> list[results.SolveAnswer]: ...
def check(
    path: _Path, *, timeout: float | None = None, threads: int | None = None, memory: int | None = None
) -> results.Inspection: ...
def analyse(
    position: _Position,
    *,
    depth: int | None = None,
    moves: _Moves | None = None,
    table: _Table | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> results.Analysis: ...
def review(
    position: _Position,
    game: _Turn | Iterable[_Turn],
    *,
    depth: int | None = None,
    moves: _Moves | None = None,
    table: _Table | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> results.Review: ...
def encode(
    position: _Position, *, moves: _Moves | None = None, timeout: float | None = None, memory: int | None = None
) -> Encoding: ...
def decode(encoding: Encoding, model: Iterable[int]) -> Turn: ...
def draw(
    position: _Position,
    line: _Turn | Iterable[_Turn] | None = None,
    *,
    title: str = "",
    moves: _Moves | None = None,
    turns: str | None = None,
    path: bool = False,
    width: str | None = None,
    greyscale: bool = False,
    labels: str = "all",
) -> Picture: ...
def reduce_steiner(
    points: Iterable[Iterable[int]] | _Path,
    length: int | None = None,
    *,
    problem: int | None = None,
    scale: float | None = None,
    round: bool = False,
    timeout: float | None = None,
    memory: int | None = None,
) -> Position: ...
def reduce_q3sat(
    formula: Iterable[Iterable[int]] | _Path,
    prefix: Iterable[tuple[str, int]] | None = None,
    *,
    moves: int | None = None,
    corridors: bool = False,
    gadgets: Iterable[Gadget] | None = None,
) -> Position: ...
def verify_reduction(
    build: Callable[[str], _Position | None],
    *,
    source: Literal["sat", "q3sat", "steiner", "vertex-cover", "hamiltonian-cycle"] | Callable[[str], bool],
    to: Literal["mate", "win"],
    random: int | None = None,
    seed: int | None = None,
    all: bool = False,
    files: Sequence[_Path] | None = None,
    back: Callable[[str, Position, list[Turn]], str] | None = None,
    variables: int | None = None,
    clauses: int | None = None,
    points: int | None = None,
    grid: int | None = None,
    vertices: int | None = None,
    inputs: Callable[[int], str] | None = None,
    simpler: Callable[[str], Iterable[str]] | None = None,
    is_solution: Callable[[str, str], bool] | None = None,
    engines: Iterable[Literal["auto", "search", "sat", "ilp"]] | None = None,
    certificates: _Path | None = None,
    failures: _Path | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> results.Report: ...
def find_gadget(
    *,
    wastes: int | None = None,
    like: _Path | None = None,
    squares: int | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> results.GadgetSearch: ...
def setups(
    position: _Position,
    *,
    table: _Table | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> results.Setups: ...
def replies(
    position: _Position,
    white: str | None = None,
    *,
    table: _Table | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
) -> list[results.SetupPair]: ...
