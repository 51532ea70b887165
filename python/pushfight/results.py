"""What the functions return. The fields are those of the command's JSON; one that does not apply is None or empty."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

from ._native import Gadget, Position, Turn
from .errors import Unfinished

# A longer list is cut short in a repr.
_MOST_SHOWN = 8


@dataclass(slots=True, repr=False)
class _Result:
    def __repr__(self) -> str:
        values = ((each.name, getattr(self, each.name)) for each in fields(self) if each.repr)
        shown = (f"{name}={_brief(value)}" for name, value in values if value not in (None, [], {}))
        return f"{type(self).__name__}({', '.join(shown)})"

    def _truth(self, value: bool | None, reason: str | None) -> bool:
        if value is None:
            raise Unfinished(f"this {type(self).__name__} is unknown ({reason}), so it is not true or false", reason)
        return value


def _brief(value: object) -> str:
    if isinstance(value, list) and len(value) > _MOST_SHOWN:
        return f"{repr(value[:_MOST_SHOWN])[:-1]}, and {len(value) - _MOST_SHOWN} more]"
    return repr(value)


@dataclass(slots=True, repr=False)
class MateAnswer(_Result):
    """The result of `mate`. As a condition, "yes" is true, "no" is false, and "unknown" raises `Unfinished`.

    `basis` says what the answer rests on, and `unchecked` why the checker did not finish. For "unknown", `reason` says
    why, and `bounds` has the `lower` and `upper` bounds on the fewest moves.
    """

    answer: Literal["yes", "no", "unknown"]
    turn: Turn | None
    moves: int | None
    engine: str
    basis: str | None
    unchecked: str | None = None
    reason: str | None = None
    note: str | None = None
    bounds: dict[str, int | None] | None = None

    def __bool__(self) -> bool:
        return self._truth(None if self.answer == "unknown" else self.answer == "yes", self.reason)

    def _repr_svg_(self) -> str | None:
        return self.turn._repr_svg_() if self.turn else None


@dataclass(slots=True, repr=False)
class SolveAnswer(_Result):
    """The result of `solve`, for the side to move. `depth` counts the winner's turns, and `line` is best play.

    "undecided" means that neither side wins within the depth asked. The other fields are as in `MateAnswer`.
    """

    answer: Literal["win", "loss", "draw", "undecided", "unknown"]
    depth: int | None
    line: list[Turn]
    engine: str
    basis: str | None
    unchecked: str | None = None
    reason: str | None = None
    note: str | None = None
    bounds: dict[str, int | str | None] | None = None


@dataclass(slots=True, repr=False)
class Value(_Result):
    """A position's value for its mover."""

    answer: Literal["win", "loss", "draw", "undecided", "unknown"]
    depth: int | None


@dataclass(slots=True, repr=False)
class RatedTurn(_Result):
    """A turn with its value for its player. Only the best turn of a review that was cut short can be None."""

    turn: Turn | None
    answer: Literal["win", "loss", "draw", "undecided", "unknown"]
    depth: int | None


@dataclass(slots=True, repr=False)
class Analysis(_Result):
    """The result of `analyse`. If it was cut short, no turn of unknown value ends the game within depth `ruled_out`."""

    turns: list[RatedTurn]
    reason: str | None = None
    ruled_out: int | None = None


@dataclass(slots=True, repr=False)
class ReviewedTurn(_Result):
    """A turn of a game with its value, the best that its player had, and the depth to which the review `looked`."""

    player: Literal["white", "black"]
    turn: Turn
    answer: Literal["win", "loss", "draw", "undecided", "unknown"]
    depth: int | None
    best: RatedTurn
    mistake: str | None
    looked: int | None


@dataclass(slots=True, repr=False)
class Review(_Result):
    """The result of `review`. `reach` says how far it looked, and `unjudged` at which turn, from 1, time ran out."""

    turns: list[ReviewedTurn]
    reach: str
    reason: str | None = None
    unjudged: int | None = None


@dataclass(slots=True, repr=False)
class Inspection(_Result):
    """The result of `check`. As a condition it is `valid`, and raises if that is None for lack of time or memory."""

    valid: bool | None
    claim: str
    position: Position = field(repr=False)
    trusts: list[str] = field(default_factory=list)
    reason: str | None = None

    def __bool__(self) -> bool:
        return self._truth(self.valid, self.reason)


@dataclass(slots=True, repr=False)
class Report(_Result):
    """The result of `verify_reduction`. It prints as the command's table, and as a condition it is `passed`.

    `cases` has a dict for each input, and so suits `pandas.DataFrame`. A failed one has its `reason`, and the first few
    have the smallest `input` that fails in the same way. `confirmed` counts the cases for each engine. `warnings` names
    what makes a pass weak, such as inputs that all have one answer.
    """

    passed: bool
    checked: int
    failed: int
    unknown: int
    skipped: int
    yes: int
    no: int
    warnings: list[str]
    cases: list[dict[str, Any]] = field(repr=False)
    confirmed: dict[str, int] = field(repr=False)
    omitted: dict[str, dict[str, int]] = field(repr=False)
    skipped_inputs: list[str] = field(repr=False)
    size_unit: str = field(repr=False)
    largest: list[dict[str, int]] = field(repr=False)
    unread: int = field(repr=False)
    others: list[str] = field(repr=False)
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text


@dataclass(slots=True, repr=False)
class Ruling(_Result):
    """The result of `Gadget.check`. As a condition it is `holds`, and raises if that is None, which is unknown.

    `states` is the contract. If it is broken, `line` shows that on `board`, and `run` lists the visits.
    """

    holds: bool | None
    states: str
    reason: str | None = None
    run: list[str] = field(default_factory=list)
    line: list[Turn] = field(default_factory=list)
    board: Position | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self._truth(self.holds, self.reason)


@dataclass(slots=True, repr=False)
class Machine(_Result):
    """The result of `Gadget.machine`. Each transition is a state, the door in, the door out, and the next state.

    `boards` has a position for each state, and `svg` is the diagram unless the machine is too large to draw.
    """

    states: int
    transitions: list[tuple[int, str, str, int]]
    known_as: str | None
    boards: list[Position] = field(repr=False)
    svg: str | None = field(repr=False)
    pushed_out: list[dict[str, int]] = field(default_factory=list)
    black_chooses: list[list[int]] = field(default_factory=list)
    leak: str | None = None

    def _repr_svg_(self) -> str | None:
        return self.svg


@dataclass(slots=True, repr=False)
class GadgetSearch(_Result):
    """The result of `find_gadget`. `covered` is the space that was searched."""

    answer: Literal["found", "none", "unknown"]
    gadget: Gadget | None
    covered: dict[str, int]
    reason: str | None


@dataclass(slots=True, repr=False)
class SetupPair(_Result):
    """A set-up of each side, with its value for White."""

    white: str
    black: str
    answer: Literal["win", "loss", "draw", "undecided", "unknown"]
    depth: int | None


@dataclass(slots=True, repr=False)
class Setups(_Result):
    """The result of `setups`. `first` counts White's set-ups by value, and `pairs` those of both sides.

    `setups` lists White's, the best first, each with a best reply.
    """

    answer: Literal["win", "loss", "draw", "undecided", "unknown"]
    depth: int | None = None
    first: dict[str, int] = field(default_factory=dict)
    pairs: dict[str, int] = field(default_factory=dict)
    setups: list[SetupPair] = field(default_factory=list, repr=False)
    reason: str | None = None
