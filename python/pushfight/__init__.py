"""Exact, cross-checked answers about generalized Push Fight.

>>> import pushfight as pf
>>> answer = pf.mate(pf.Position("#.O.o.x"), fewest=True)
>>> answer.answer, answer.moves
('yes', 2)
"""

from . import _native
from ._native import (
    Encoding,
    Gadget,
    Picture,
    Position,
    Table,
    Turn,
    analyse,
    check,
    decode,
    draw,
    encode,
    find_gadget,
    mate,
    reduce_q3sat,
    reduce_steiner,
    replies,
    review,
    setups,
    solve,
    verify_reduction,
)
from .errors import Error, InputError, Rejected, Unfinished
from .results import (
    Analysis,
    GadgetSearch,
    Inspection,
    Machine,
    MateAnswer,
    RatedTurn,
    Report,
    Review,
    ReviewedTurn,
    Ruling,
    SetupPair,
    Setups,
    SolveAnswer,
    Value,
)

__version__: str = _native.VERSION

__all__ = [
    "Analysis",
    "Encoding",
    "Error",
    "Gadget",
    "GadgetSearch",
    "InputError",
    "Inspection",
    "Machine",
    "MateAnswer",
    "Picture",
    "Position",
    "RatedTurn",
    "Rejected",
    "Report",
    "Review",
    "ReviewedTurn",
    "Ruling",
    "SetupPair",
    "Setups",
    "SolveAnswer",
    "Table",
    "Turn",
    "Unfinished",
    "Value",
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
