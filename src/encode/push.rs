//! A push as a Boolean circuit. Its inputs are a position and a choice of push. Its outputs are the ways in which
//! that push may be illegal, and the next position.
//!
//! The pushing king leaves its square, and any other piece leaves its square if the piece behind it enters that. Each
//! square that is entered takes the content of the one behind it.
//!
//! ```text
//! before    o O X x . .      The king on b1 pushes right. Pieces leave b1, c1 and d1. The square e1 is entered
//! after     o . P X x .      but is empty, so the chain stops there.
//!           a b c d e f
//! ```
//!
//! The clauses only define new variables, so they can be satisfied whatever the choice. It is for the caller to
//! forbid the faults. Constants are simplified away, so on a known position the circuit covers only the rows that a
//! king can push.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use crate::encode::cnf::Lit;
use crate::game::{Board, Cell, Direction, Edge};

/// A push that may be chosen.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) king: Cell,
    pub(super) direction: Direction,
    pub(super) chosen: Lit,
}

pub(super) struct Push {
    /// The push is illegal, or drops the pusher's own piece, exactly if both literals of one of these hold.
    pub(super) faults: Vec<[Lit; 2]>,
    /// An enemy piece falls.
    pub(super) wins: Lit,
    /// For each square that may change, the ways in which it can: a condition, and the square whose content it then
    /// gets. That is `None` if it becomes empty.
    changes: BTreeMap<Cell, Vec<(Lit, Option<Cell>)>>,
    /// For each square, the pushes in which the king lands on it.
    landings: BTreeMap<Cell, Vec<Lit>>,
}

impl Push {
    /// At most one of the `candidates` may be chosen. `occupied` must be [`Frame::occupied`] of `frame`.
    pub(super) fn new(
        builder: &mut Builder,
        board: &Board,
        frame: &Frame,
        occupied: &Plane,
        candidates: &[Candidate],
    ) -> Self {
        let mut faults = Vec::new();
        let mut falls = Vec::new();
        let mut changes = BTreeMap::<_, Vec<_>>::new();
        let mut landings = BTreeMap::<_, Vec<_>>::new();
        for &Candidate { king, direction, chosen } in candidates {
            let ahead = board.beside(king, direction);
            faults
                .extend([frame.own[king], frame.king[king], occupied[ahead]].map(|needed| [chosen, !needed]));
            changes.entry(king).or_default().push((chosen, None));
            landings.entry(ahead).or_default().push(chosen);
        }
        for direction in Direction::ALL {
            let starts = candidates.iter().filter(|candidate| candidate.direction == direction);
            let mut starts: BTreeMap<Cell, Lit> = starts.map(|start| (start.king, start.chosen)).collect();
            let rising = matches!(direction, Direction::Up | Direction::Right);
            // The king that is furthest back comes first, so that one chain of gates also serves the kings ahead of
            // it.
            while let Some((mut cell, mut moves)) =
                if rising { starts.pop_first() } else { starts.pop_last() }
            {
                while let Some(next) = board.neighbour(cell, direction).filter(|_| moves != Lit::FALSE) {
                    faults.push([moves, frame.anchor[next]]);
                    changes.entry(next).or_default().push((moves, Some(cell)));
                    let name = format_args!("pushed {direction} from {}", board.square(next));
                    let pushes = starts.remove(&next).unwrap_or(Lit::FALSE);
                    (cell, moves) = (next, builder.or_and(pushes, [moves, occupied[next]], name));
                }
                let is_open = board.edge_at(cell, direction) == Edge::Open;
                faults.push([moves, if is_open { frame.own[cell] } else { Lit::TRUE }]);
                let name = format_args!("falls {} {direction}", board.square(cell));
                falls.push(builder.and(&[Lit::constant(is_open), moves, frame.foe[cell]], name));
            }
        }
        faults.retain(|fault| !fault.contains(&Lit::FALSE));
        Self { faults, wins: builder.or(falls, format_args!("mate")), changes, landings }
    }

    /// The position afterwards, seen by the other player.
    pub(super) fn result(&self, builder: &mut Builder, board: &Board, frame: &Frame) -> Frame {
        let own = frame.foe.clone();
        let foe = frame.own.clone();
        let king = frame.king.clone();
        let mut next = Frame { own, foe, king, anchor: Plane::empty(board) };
        for (&cell, changes) in &self.changes {
            let square = board.square(cell);
            let stays = !builder.or(changes.iter().map(|change| change.0), format_args!("pushed {square}"));
            let mut carry = |before: &Plane, name: &str| {
                let cases =
                    changes.iter().map(|&(when, source)| (when, source.map_or(Lit::FALSE, |x| before[x])));
                let cases = cases.chain([(stays, before[cell])]).collect_vec();
                select(builder, &cases, format_args!("next {name} {square}"))
            };
            (next.own[cell], next.foe[cell]) = (carry(&frame.foe, "own"), carry(&frame.own, "foe"));
            next.king[cell] = carry(&frame.king, "king");
        }
        for (&cell, pushes) in self.landings.iter().filter(|landing| board.has(*landing.0)) {
            next.anchor[cell] =
                builder.or(pushes.clone(), format_args!("next anchor {}", board.square(cell)));
        }
        next
    }
}

/// Whether a push from a square might be legal and keep the mover's pieces on, as far as constants tell.
pub(super) fn is_possible(
    board: &Board,
    frame: &Frame,
    occupied: &Plane,
    king: Cell,
    side: Direction,
) -> bool {
    if [frame.own[king], frame.king[king], occupied[board.beside(king, side)]].contains(&Lit::FALSE) {
        return false;
    }
    let mut last = king;
    for cell in board.ray(king, side) {
        if occupied[cell] != Lit::TRUE || frame.anchor[cell] == Lit::TRUE {
            return frame.anchor[cell] != Lit::TRUE;
        }
        last = cell;
    }
    board.is_open(last, side) && frame.own[last] != Lit::TRUE
}

/// A multiplexer, which gives the value of the case whose condition holds. Exactly one condition must hold.
fn select(builder: &mut Builder, cases: &[(Lit, Lit)], name: fmt::Arguments<'_>) -> Lit {
    if let Ok(value) = cases.iter().map(|case| case.1).all_equal_value() {
        return value;
    }
    if builder.has_gates() || cases.iter().all(|case| case.1.is_constant()) {
        let terms = cases.iter().map(|&(when, value)| builder.and(&[when, value], name)).collect_vec();
        return builder.or(terms, name);
    }
    let output = builder.fresh(name);
    for &(when, value) in cases {
        builder.clause([!when, !value, output]);
        builder.clause([!when, value, !output]);
    }
    output
}
