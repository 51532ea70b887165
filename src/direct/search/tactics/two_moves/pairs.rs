//! Generates the safe turns of up to two moves, with no hashing.
//!
//! Two moves matter only if two pieces make them. For each ordered pair of pieces and each square for the first,
//! a bitboard holds the squares already tried for the second, so repeats are dropped a whole set at a time.
//!
//! The proof is in `docs/methods/proof-two-moves.md#pairs-of-moves`.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::parry::Parries;
use crate::direct::bits::{Bit, Word};
use crate::direct::kernel;
use crate::direct::layout::Layout;
use crate::direct::search::tactics::traits::{Scope, TurnVisitor};
use crate::direct::state::{Slide, State};
use crate::game::Kind;
use crate::runtime::{Meter, Stop};

#[derive(Default)]
pub(super) struct Pairs<W> {
    tried: Vec<W>,
}

/// A first move, with the index of its piece.
struct FirstMove {
    piece: usize,
    slide: Slide,
    /// Whether there is a threat, which the move does nothing about.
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
        let shunned = if scope == Scope::Sheltered { layout.rim } else { W::default() };
        let mut pushes = |state: &State<W>, slides: &[Slide], work: &mut u64| {
            if state.own.meets(&shunned) {
                return ControlFlow::Continue(());
            }
            *work += 4;
            safe_pushes(layout, state, slides, visit)
        };
        pushes(start, &[], work)?;
        let standing = Parries::find(layout, start);
        let mobile = start.own & start.holes.around(layout.stride).around(layout.stride);
        let pieces: SmallVec<[(Bit, W); 8]> =
            mobile.bits().map(|from| (from, start.reach(layout, from) & !shunned)).collect();
        let mut firsts = SmallVec::<[FirstMove; 96]>::new();
        for (piece, &(from, reach)) in pieces.iter().enumerate() {
            let threat = standing.filter(|parries| !parries.sources.has(from));
            let useful = threat
                .map_or(reach, |parries| if start.kings.has(from) { parries.king } else { parries.pawn });
            for to in reach.bits() {
                let slide = Slide { from, to };
                if useful.has(to) {
                    let mut state = *start;
                    state.slide(slide);
                    pushes(&state, &[slide], work)?;
                }
                firsts.push(FirstMove {
                    piece,
                    slide,
                    is_idle: threat.is_some_and(|parries| !parries.either.has(to)),
                });
            }
        }
        let place =
            |a: usize, b: usize, to: Bit| (a * pieces.len() + b) * layout.behind.len() + to.0 as usize;
        self.tried.clear();
        self.tried.resize(place(pieces.len(), 0, Bit(0)), W::default());
        // The idle moves come last, when most of their pairs have been dealt with in the other order.
        let active = firsts.iter().filter(|first| !first.is_idle);
        let idle = firsts.iter().filter(|first| first.is_idle);
        for &FirstMove { piece: a, slide: first, is_idle } in active.chain(idle) {
            *work += if is_idle { 1 } else { 5 };
            let mut moved = *start;
            moved.slide(first);
            let exposed = moved.own & shunned;
            if exposed != exposed.lowest() {
                continue;
            }
            let parries =
                if is_idle { standing.map(Parries::after_idle_move) } else { Parries::find(layout, &moved) };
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
                    pushes(&state, &[first, Slide { from, to }], work)?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

fn safe_pushes<W: Word>(
    layout: &Layout<W>,
    state: &State<W>,
    slides: &[Slide],
    visit: &mut TurnVisitor<W>,
) -> ControlFlow<()> {
    state.each_push(layout, |push, next| {
        if kernel::mates(layout, next, 2) { ControlFlow::Continue(()) } else { visit(next, slides, push) }
    })
}
