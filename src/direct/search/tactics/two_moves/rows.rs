//! Finds a win in two by starting from the push, instead of listing thousands of turns.
//!
//! The row that is pushed fixes where the defender's pieces end up, and so which retreats they have. It also
//! uses up a move for each of its squares that is empty, and one to bring the king. The turn can win only if
//! the mover's pieces then block every retreat. Supposing that the spare moves *add* a piece anywhere, most
//! rows fall short, at the cost of a few masks. For the others, only the moves to blocking squares are tried.
//!
//! The proof is in `docs/methods/proof-two-moves.md#a-win-in-two-from-its-push`.

use super::escape::{Escape, Escapes, Needs};
use super::retreat::{Side, SideId};
use crate::direct::bits::{Bit, Word};
use crate::direct::layout::Layout;
use crate::direct::search::tuning::ANSWERS_FOR_A_ROW;
use crate::direct::state::{Play, Push, Slide, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

type Found = Result<Option<Play>, Stop>;

/// Returns from the function if the search finds a turn.
macro_rules! unless_found {
    ($search:expr) => {
        if let found @ Some(_) = $search? {
            return Ok(found);
        }
    };
}

pub(super) fn win_in_two<W: Word>(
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
    let mut search = RowSearch {
        layout,
        escapes,
        start: *state,
        defender,
        king_area,
        area,
        answers: Default::default(),
        answered: 0,
    };
    for direction in Direction::ALL {
        for first in (state.foe & !state.anchor & layout.ahead(&area, direction)).bits() {
            unless_found!(search.rows_from(first, direction, meter));
        }
    }
    if search.escapes.retreats.unless_calm(defender, meter)?.is_some() {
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
struct Row<W> {
    push: Push,
    pushed: W,
    landing: Bit,
    /// The defender's pieces after it.
    side: SideId,
}

struct RowSearch<'a, W> {
    layout: &'a Layout<W>,
    escapes: &'a mut Escapes<W>,
    start: State<W>,
    defender: Side<W>,
    /// All the squares that the mover's kings, or any of the mover's pieces, might get to.
    king_area: W,
    area: W,
    /// The last general escapes from the row in hand, and how many were found. Their squares are outside the row.
    answers: [Needs<W>; ANSWERS_FOR_A_ROW],
    answered: usize,
}

impl<W: Word> RowSearch<'_, W> {
    /// Tries the rows whose first enemy piece is on `first`; or, if it holds none, the rows of the mover's own
    /// pieces that begin there.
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
            let Some(side) = self.escapes.retreats.unless_calm(side, meter)? else { continue };
            let mut king = layout.beside(first, direction.opposite());
            let mut pushed = pushed;
            while self.area.has(king) && (pushed & start.holes).count() <= 2 {
                if self.king_area.has(king) {
                    let row = Row { push: Push { king, direction }, pushed, landing: last, side };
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

    /// Tries the turns that end with this push, unless a retreat is sure to answer them.
    fn turns_for(&mut self, row: Row<W>, meter: &mut Meter) -> Found {
        let layout = self.layout;
        let start = self.start;
        let king = W::single(row.push.king);
        let missing = row.pushed & start.holes | king & !start.pushers();
        let Some(spare) = 2u32.checked_sub(missing.count()) else { return Ok(None) };
        meter.spend(1)?;
        self.answered = 0;
        let moving = row.pushed | king;
        let landing = W::single(row.landing);
        let blocked =
            start.own & !moving & !landing | layout.ahead(&(moving & !start.foe), row.push.direction);
        let free = self.area & start.holes & !moving & !landing;
        let anywhere = self.area & !landing;
        let retreats = &mut self.escapes.retreats;
        if spare == 0 {
            let one = missing.lowest();
            let other = missing & !missing.lowest();
            let answered = retreats.past(row.side, blocked, meter)?.is_some();
            return if answered { Ok(None) } else { self.moves_to(row, one, other, meter) };
        }
        if spare == 1 {
            let spoilers = retreats.spoilers(row.side, blocked, free, meter)?;
            return self.moves_to(row, missing, spoilers.unwrap_or(anywhere), meter);
        }
        let needs = retreats.past(row.side, blocked, meter)?;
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

    /// Tries the turns in which one move ends on `one`, and the other, if there is one, on one of `others`.
    /// The square `one` itself among `others` king_area for no other move.
    fn moves_to(&mut self, row: Row<W>, one: W, others: W, meter: &mut Meter) -> Found {
        let layout = self.layout;
        let start = self.start;
        let Some(to) = one.bits().next().filter(|_| !others.is_empty()) else { return Ok(None) };
        meter.spend(3)?;
        let suited = |to: Bit| if to == row.push.king { start.pushers() } else { start.own };
        let movers = |holes: W| one.fill(&holes, layout.stride).around(layout.stride) & suited(to) & !one;
        let direct = movers(start.holes);
        for from in direct.bits() {
            let first = Slide { from, to };
            let mut moved = start;
            moved.slide(first);
            if others.has(to) {
                unless_found!(self.test(row, &moved, &[first], meter));
            }
            let targets = others & moved.holes;
            let helpers = targets.fill(&moved.holes, layout.stride).around(layout.stride) & moved.own & !one;
            for from in (helpers & self.second_movers(row, &moved)).bits() {
                let others = moved.own & !W::single(from);
                let mut targets = targets & self.unanswered(others);
                if !targets.is_empty() {
                    targets = targets & moved.reach(layout, from);
                }
                while let Some(to) = targets.bits().next() {
                    let second = Slide { from, to };
                    let mut state = moved;
                    state.slide(second);
                    unless_found!(self.test(row, &state, &[first, second], meter));
                    targets = targets & !W::single(to) & self.unanswered(others);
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
                let first = Slide { from: helper, to: target };
                let mut moved = start;
                moved.slide(first);
                for from in (movers(moved.holes) & candidates).bits() {
                    let second = Slide { from, to };
                    let mut state = moved;
                    state.slide(second);
                    unless_found!(self.test(row, &state, &[first, second], meter));
                }
            }
        }
        Ok(None)
    }

    /// The squares on which one more piece, with these, gets in the way of all the escapes that they leave.
    #[inline]
    fn unanswered(&self, pieces: W) -> W {
        let open = |needs: &&Needs<W>| (needs.absent & pieces | needs.present & !pieces).is_empty();
        self.answers
            .iter()
            .take(self.answered)
            .filter(open)
            .fold(!W::default(), |all, needs| all & needs.absent)
    }

    /// The pieces that could make the last move, if the row is to be ready after it.
    #[inline]
    fn second_movers(&self, row: Row<W>, state: &State<W>) -> W {
        if state.own.has(row.landing) {
            W::single(row.landing)
        } else {
            state.own & !(row.pushed | W::single(row.push.king))
        }
    }

    /// The turn, if the row is ready after these moves, and its push wins.
    #[inline]
    fn test(&mut self, row: Row<W>, state: &State<W>, slides: &[Slide], meter: &mut Meter) -> Found {
        if !state.pushers().has(row.push.king)
            || row.pushed.meets(&state.holes)
            || !state.holes.has(row.landing)
        {
            return Ok(None);
        }
        if self.unanswered(state.own) != !W::default() {
            return Ok(None);
        }
        let next = state.after_push(self.layout, row.push).expect("the row is ready");
        match self.escapes.find(row.side, &next, meter)? {
            Escape::None => return Ok(Some(Play::new(slides, row.push))),
            Escape::Particular => {}
            Escape::General(Needs { absent, present }) => {
                let outside = !(row.pushed | W::single(row.push.king) | W::single(row.landing));
                self.answers[self.answered % ANSWERS_FOR_A_ROW] =
                    Needs { absent: absent & outside, present: present & outside };
                self.answered += 1;
            }
        }
        Ok(None)
    }
}
