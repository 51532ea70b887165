//! Lists the safe turns of up to two moves, without a hash table of the arrangements that have been seen.
//!
//! Two moves by one piece can be replaced by one, so a pair of moves is taken to move two different pieces.
//! Most pairs can be made in either order, and two pieces of one kind can swap their goals, so an arrangement
//! turns up as many as four times. For each ordered pair of pieces and each goal of the first, a bitboard
//! holds the goals of the second that have been dealt with. One mask then drops all the repeats.
//!
//! If the mover is under a threat, the moves that cannot parry it (`parry.rs`) are skipped as well.
//!
//! The proof is in `docs/methods/proof-two-moves.md#pairs-of-moves`.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::parry::Parries;
use crate::direct::bits::{Bit, Word};
use crate::direct::kernel;
use crate::direct::layout::Layout;
use crate::direct::search::tactics::traits::{Scope, TurnVisitor};
use crate::direct::state::{BitMove, State};
use crate::game::Kind;
use crate::runtime::{Meter, Stop};

#[derive(Default)]
pub(super) struct Pairs<W> {
    /// The bitboards of goals that have been dealt with. They are kept between calls only to save an
    /// allocation.
    tried: Vec<W>,
}

/// A first move, with the index of its piece.
struct FirstMove {
    piece: usize,
    step: BitMove,
    /// Whether there is a threat and this move does nothing about it, so that the second move must.
    is_idle: bool,
}

impl<W: Word> Pairs<W> {
    pub(super) fn each_safe_turn(
        &mut self,
        layout: &Layout<W>,
        start: &State<W>,
        scope: Scope,
        meter: &mut Meter,
        visit: &mut TurnVisitor<W>,
    ) -> Result<(), Stop> {
        let mut work = 0;
        let _ = self.generate(layout, start, scope, &mut work, visit);
        meter.spend(work)
    }

    fn generate(
        &mut self,
        layout: &Layout<W>,
        start: &State<W>,
        scope: Scope,
        work: &mut u64,
        visit: &mut TurnVisitor<W>,
    ) -> ControlFlow<()> {
        // No piece may be on these squares after the moves.
        let shunned = if scope == Scope::OffRim { layout.rim } else { W::default() };
        let mut pushes = |state: &State<W>, moves: &[BitMove], work: &mut u64| {
            if state.own.meets(&shunned) {
                return ControlFlow::Continue(());
            }
            *work += 4;
            safe_pushes(layout, state, moves, visit)
        };
        pushes(start, &[], work)?;
        let parries_at_start = Parries::find(layout, start);
        // A piece that moves is beside a hole, or beside a piece that moves first.
        let mobile = start.own & start.holes.around(layout.stride).around(layout.stride);
        let pieces: SmallVec<[(Bit, W); 8]> =
            mobile.bits().map(|from| (from, start.reach(layout, from) & !shunned)).collect();
        // Visit the turns of one move, and note every first move for the pairs.
        let mut firsts = SmallVec::<[FirstMove; 96]>::new();
        for (piece, &(from, reach)) in pieces.iter().enumerate() {
            let threat = parries_at_start.filter(|parries| !parries.sources.has(from));
            let useful = threat
                .map_or(reach, |parries| if start.kings.has(from) { parries.king } else { parries.pawn });
            for to in reach.bits() {
                let step = BitMove { from, to };
                if useful.has(to) {
                    let mut state = *start;
                    state.make_move(step);
                    pushes(&state, &[step], work)?;
                }
                firsts.push(FirstMove {
                    piece,
                    step,
                    is_idle: threat.is_some_and(|parries| !parries.either.has(to)),
                });
            }
        }
        // This is the index in `tried` of the goals of piece `b`, after piece `a` has gone to `to`.
        let place =
            |a: usize, b: usize, to: Bit| (a * pieces.len() + b) * layout.behind.len() + to.0 as usize;
        self.tried.clear();
        self.tried.resize(place(pieces.len(), 0, Bit(0)), W::default());
        // The idle moves come last, when most of their pairs have been dealt with in the other order.
        let active = firsts.iter().filter(|first| !first.is_idle);
        let idle = firsts.iter().filter(|first| first.is_idle);
        for &FirstMove { piece: a, step: first, is_idle } in active.chain(idle) {
            *work += if is_idle { 1 } else { 5 };
            let mut moved = *start;
            moved.make_move(first);
            let exposed = moved.own & shunned;
            // The second move can take only one more piece off the shunned squares.
            if exposed != exposed.lowest() {
                continue;
            }
            let parries = if is_idle {
                parries_at_start.map(Parries::after_idle_move)
            } else {
                Parries::find(layout, &moved)
            };
            for (b, &(from, alone)) in pieces.iter().enumerate().filter(|entry| entry.0 != a) {
                let mut lifted = moved;
                let kind = lifted.take(from);
                if lifted.own.meets(&shunned) {
                    continue;
                }
                let threat = parries.filter(|parries| !parries.sources.has(from));
                let useful = threat.map_or(layout.squares, |parries| {
                    if kind == Kind::King { parries.king } else { parries.pawn }
                });
                let mut targets = moved.holes & !shunned & !self.tried[place(a, b, first.to)];
                let alike = start.kings.has(from) == start.kings.has(first.from);
                // If the second piece could go to the first one's goal by itself, that one move does what
                // this pair would.
                if alike && alone.has(first.to) {
                    targets.remove(first.from);
                }
                if is_idle {
                    targets = targets & useful;
                }
                if targets.is_empty() {
                    continue;
                }
                for to in (moved.reach(layout, from) & targets).bits() {
                    self.tried[place(b, a, to)].insert(first.to);
                    if alike {
                        self.tried[place(a, b, to)].insert(first.to);
                        self.tried[place(b, a, first.to)].insert(to);
                    }
                    if !useful.has(to) {
                        continue;
                    }
                    let mut state = lifted;
                    state.put(to, kind);
                    pushes(&state, &[first, BitMove { from, to }], work)?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

/// Visits the pushes from this arrangement that drop nothing and leave the opponent no mate.
fn safe_pushes<W: Word>(
    layout: &Layout<W>,
    state: &State<W>,
    moves: &[BitMove],
    visit: &mut TurnVisitor<W>,
) -> ControlFlow<()> {
    state.each_push(layout, |push, next| {
        if kernel::mates(layout, next, 2) { ControlFlow::Continue(()) } else { visit(next, moves, push) }
    })
}
