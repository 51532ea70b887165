//! Finds a win in 2 by starting from its push, instead of listing thousands of turns.
//!
//! The push alone fixes where the defender's pieces end up, and so which retreats they have (`retreat.rs`).
//! It also uses up moves: one for each hole in its row, and one to bring the king. The other moves are
//! *spare*. The turn can win only if the mover's pieces then block every retreat.
//!
//! ```text
//! -######-
//! #O..x..#      The push c2-d2 needs one move to bring the king, so one move is spare.
//! #o....Y#      Black's pawn ends on e2, whichever moves White makes.
//! -######-
//! ```
//!
//! To test that cheaply, suppose that a spare move could *add* a piece anywhere. Most pushes fail even so, at
//! the cost of a few masks. For the others, only the moves that end on a blocking square are tried, and each
//! of those turns is tested in full by `escape.rs`.
//!
//! The proof is in `docs/methods/proof-two-moves.md#a-win-in-two-from-its-push`.

use super::escape::{Escape, Escapes, Needs};
use super::retreat::{Side, SideId};
use crate::direct::bits::{Bit, Word};
use crate::direct::layout::Layout;
use crate::direct::search::tuning::ESCAPES_FOR_A_PUSH;
use crate::direct::state::{BitMove, BitTurn, Push, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

type Found = Result<Option<BitTurn>, Stop>;

/// Returns from the function if the search finds a turn.
macro_rules! unless_found {
    ($search:expr) => {
        if let found @ Some(_) = $search? {
            return Ok(found);
        }
    };
}

/// A turn that leaves the opponent no escape. The mover must have no mate.
pub(super) fn find<W: Word>(
    layout: &Layout<W>,
    escapes: &mut Escapes<W>,
    state: &State<W>,
    meter: &mut Meter,
) -> Found {
    meter.spend(20)?;
    let passable = state.holes | state.own;
    let defender = Side { pieces: state.foe, kings: state.kings & state.foe, enemies: state.own.count() };
    let king_area = state.pushers().fill(&passable, layout.stride);
    let area = state.own.fill(&passable, layout.stride);
    let mut search = PushSearch {
        layout,
        escapes,
        start: *state,
        defender,
        king_area,
        area,
        known_escapes: Default::default(),
        escape_count: 0,
    };
    // First come the pushes that shift an enemy piece.
    for direction in Direction::ALL {
        for first in (state.foe & !state.anchor & layout.ahead(&area, direction)).bits() {
            unless_found!(search.rows_from(first, direction, meter));
        }
    }
    // The other pushes leave the defender's pieces where they are, so they cannot win if those are
    // invulnerable.
    if search.escapes.retreats.id_if_vulnerable(defender, meter)?.is_some() {
        for direction in Direction::ALL {
            for first in (area & layout.ahead(&king_area, direction)).bits() {
                unless_found!(search.rows_from(first, direction, meter));
            }
        }
    }
    Ok(None)
}

/// A push, with the squares that must be filled for it and the one that must be empty.
#[derive(Clone, Copy)]
struct PlannedPush<W> {
    push: Push,
    /// The squares of the pieces that are pushed.
    pushed: W,
    /// The hole that the push fills.
    landing: Bit,
    /// The defender's pieces after it.
    side: SideId,
}

struct PushSearch<'a, W> {
    layout: &'a Layout<W>,
    escapes: &'a mut Escapes<W>,
    start: State<W>,
    defender: Side<W>,
    /// The squares that no enemy piece cuts off from the mover's kings.
    king_area: W,
    /// The squares that no enemy piece cuts off from all the mover's pieces.
    area: W,
    /// A ring buffer of the reusable escapes from the present push. Their needs leave out the squares that it
    /// touches.
    known_escapes: [Needs<W>; ESCAPES_FOR_A_PUSH],
    /// How many such escapes have been found.
    escape_count: usize,
}

impl<W: Word> PushSearch<'_, W> {
    /// Tries every push whose first enemy piece is on `first`. If that square has no enemy, it tries every
    /// push of only the mover's own pieces whose row begins there. The outer loop chooses the landing, and
    /// the inner one the king's square.
    fn rows_from(&mut self, first: Bit, direction: Direction, meter: &mut Meter) -> Found {
        let layout = self.layout;
        let start = self.start;
        let fillable = if start.foe.has(first) { self.area | start.foe & !start.anchor } else { self.area };
        let mut pushed = W::default();
        let mut last = first;
        while fillable.has(last) {
            pushed.insert(last);
            last = layout.beside(last, direction);
            if (pushed & start.holes).count() > 2 || !layout.squares.has(last) {
                break;
            }
            if start.foe.has(last) {
                continue;
            }
            let moved = |set: W| set & !pushed | layout.ahead(&(set & pushed), direction);
            let side = Side {
                pieces: moved(self.defender.pieces),
                kings: moved(self.defender.kings),
                ..self.defender
            };
            let Some(side) = self.escapes.retreats.id_if_vulnerable(side, meter)? else { continue };
            let mut king = layout.beside(first, direction.opposite());
            let mut pushed = pushed;
            while self.area.has(king) && (pushed & start.holes).count() <= 2 {
                if self.king_area.has(king) {
                    let row = PlannedPush { push: Push { king, direction }, pushed, landing: last, side };
                    unless_found!(self.turns_for(row, meter));
                }
                if !start.foe.has(first) {
                    break;
                }
                pushed.insert(king);
                king = layout.beside(king, direction.opposite());
            }
        }
        Ok(None)
    }

    /// Tries the turns that end with this push, except those that a retreat is sure to answer.
    fn turns_for(&mut self, row: PlannedPush<W>, meter: &mut Meter) -> Found {
        let layout = self.layout;
        let start = self.start;
        let king = W::single(row.push.king);
        // A move must end on each of these squares.
        let missing = row.pushed & start.holes | king & !start.pushers();
        let Some(spare) = 2u32.checked_sub(missing.count()) else { return Ok(None) };
        meter.spend(1)?;
        self.escape_count = 0;
        let moving = row.pushed | king;
        let landing = W::single(row.landing);
        // The mover's pieces end on these squares, or on those where a spare move puts them.
        let blocked =
            start.own & !moving & !landing | layout.ahead(&(moving & !start.foe), row.push.direction);
        let free = self.area & start.holes & !moving & !landing;
        let anywhere = self.area & !landing;
        let retreats = &mut self.escapes.retreats;
        if spare == 0 {
            let one = missing.lowest();
            let other = missing & !missing.lowest();
            let answered = retreats.avoiding(row.side, blocked, meter)?.is_some();
            return if answered { Ok(None) } else { self.moves_to(row, one, other, meter) };
        }
        if spare == 1 {
            let spoilers = retreats.spoilers(row.side, blocked, free, meter)?;
            return self.moves_to(row, missing, spoilers.unwrap_or(anywhere), meter);
        }
        // Both moves are spare. If there is a retreat, one of them must end on its needs.
        let needs = retreats.avoiding(row.side, blocked, meter)?;
        if needs.is_none() {
            unless_found!(self.test(row, &start, &[], meter));
        }
        // With no retreat left to block, any first move may do, and it ends on a hole.
        let mut done = W::default();
        for one in needs.map_or(start.holes & self.area, |needs| needs & free).bits().map(W::single) {
            let spoilers = match needs {
                Some(_) => self.escapes.retreats.spoilers(row.side, blocked | one, free, meter)?,
                None => None,
            };
            unless_found!(self.moves_to(row, one, spoilers.unwrap_or(self.area) & !done, meter));
            done = done | one;
        }
        Ok(None)
    }

    /// Tries the turns in which one move ends on the square `one`, and the other on a square of `others`. If
    /// `others` holds `one` itself, the turns with no other move are tried too.
    fn moves_to(&mut self, row: PlannedPush<W>, one: W, others: W, meter: &mut Meter) -> Found {
        let layout = self.layout;
        let start = self.start;
        let Some(to) = one.bits().next().filter(|_| !others.is_empty()) else { return Ok(None) };
        meter.spend(3)?;
        let suited = |to: Bit| if to == row.push.king { start.pushers() } else { start.own };
        let movers = |holes: W| one.fill(&holes, layout.stride).around(layout.stride) & suited(to) & !one;
        let direct = movers(start.holes);
        // First come the turns that begin with the move to `one`.
        for from in direct.bits() {
            let first = BitMove { from, to };
            let mut moved = start;
            moved.make_move(first);
            if others.has(to) {
                unless_found!(self.test(row, &moved, &[first], meter));
            }
            let targets = others & moved.holes;
            let helpers = targets.fill(&moved.holes, layout.stride).around(layout.stride) & moved.own & !one;
            for from in (helpers & self.second_movers(row, &moved)).bits() {
                let others = moved.own & !W::single(from);
                let mut targets = targets & self.blocking_squares(others);
                if !targets.is_empty() {
                    targets = targets & moved.reach(layout, from);
                }
                while let Some(to) = targets.bits().next() {
                    let second = BitMove { from, to };
                    let mut state = moved;
                    state.make_move(second);
                    unless_found!(self.test(row, &state, &[first, second], meter));
                    targets = targets & !W::single(to) & self.blocking_squares(others);
                }
            }
        }
        // The other order gives something new only if its first move opens the way for the second, or if the
        // second would have closed the way for the first.
        for helper in (start.own
            & (others & start.holes).fill(&start.holes, layout.stride).around(layout.stride))
        .bits()
        {
            let candidates = movers(start.holes | W::single(helper)) & !W::single(helper);
            if candidates.is_empty() {
                continue;
            }
            let mut targets = start.reach(layout, helper) & others & !one;
            if candidates.within(&direct) {
                targets = targets & !layout.reach(&W::single(helper), &(start.holes & !one));
            }
            for target in targets.bits() {
                let first = BitMove { from: helper, to: target };
                let mut moved = start;
                moved.make_move(first);
                for from in (movers(moved.holes) & candidates).bits() {
                    let second = BitMove { from, to };
                    let mut state = moved;
                    state.make_move(second);
                    unless_found!(self.test(row, &state, &[first, second], meter));
                }
            }
        }
        Ok(None)
    }

    /// Takes the known escapes that work against these pieces, and returns the squares on which one more
    /// piece would block them all. If none works, that is every square.
    #[inline]
    fn blocking_squares(&self, pieces: W) -> W {
        let open = |needs: &&Needs<W>| (needs.absent & pieces | needs.present & !pieces).is_empty();
        self.known_escapes
            .iter()
            .take(self.escape_count)
            .filter(open)
            .fold(!W::default(), |all, needs| all & needs.absent)
    }

    /// The pieces that could make the last move, if the row is to be ready after it.
    #[inline]
    fn second_movers(&self, row: PlannedPush<W>, state: &State<W>) -> W {
        if state.own.has(row.landing) {
            W::single(row.landing)
        } else {
            state.own & !(row.pushed | W::single(row.push.king))
        }
    }

    /// Returns the turn if its push is possible after these moves, and wins. A reusable escape from it is
    /// remembered.
    #[inline]
    fn test(&mut self, row: PlannedPush<W>, state: &State<W>, moves: &[BitMove], meter: &mut Meter) -> Found {
        if !state.pushers().has(row.push.king)
            || row.pushed.meets(&state.holes)
            || !state.holes.has(row.landing)
        {
            return Ok(None);
        }
        // A known escape answers this turn too.
        if self.blocking_squares(state.own) != !W::default() {
            return Ok(None);
        }
        let next = state.after_push(self.layout, row.push).expect("the row is ready");
        match self.escapes.find(row.side, &next, meter)? {
            Escape::None => return Ok(Some(BitTurn::new(moves, row.push))),
            Escape::OnlyHere => {}
            Escape::Reusable(Needs { absent, present }) => {
                let outside = !(row.pushed | W::single(row.push.king) | W::single(row.landing));
                self.known_escapes[self.escape_count % ESCAPES_FOR_A_PUSH] =
                    Needs { absent: absent & outside, present: present & outside };
                self.escape_count += 1;
            }
        }
        Ok(None)
    }
}
