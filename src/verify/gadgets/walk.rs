//! The game that the move-wasting gadget leaves: White only pushes, and Black only moves pawns.

use rustc_hash::FxHashMap;

use super::turns::arrangements;
use super::{Checked, Doubt, Tally, require};
use crate::game::{Area, Colour, Piece, Position, Setup, Square, Step, Tile};

pub(super) const PAWN: Tile = Tile::Piece(Piece::pawn(Colour::White));
pub(super) const KING: Tile = Tile::Piece(Piece::king(Colour::White));

/// Finishes a test board, with the white king about to push the pawn that precedes it into a gadget.
pub(super) fn entering(mut setup: Setup, king: Square, pawn: Square) -> Checked<Position> {
    setup.set(king, KING);
    setup.set(pawn, PAWN);
    setup.build().map_err(|cause| Doubt::Refuted(cause.to_string()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Black {
    Moves,
    Waits,
}

/// A position with White to push.
pub(super) struct State {
    pub(super) position: Position,
    pub(super) king: Square,
    /// Whether the walk ends here.
    pub(super) is_end: bool,
    /// Each push that drops no piece, with the states that Black's replies give.
    pub(super) pushes: Vec<(Step, Vec<usize>)>,
}

/// Every state that can be reached, the start first.
pub(super) struct Walk {
    pub(super) states: Vec<State>,
}

impl Walk {
    pub(super) fn explore(
        start: &Position,
        black: Black,
        tally: &mut Tally<'_>,
        is_end: impl Fn(&Position, Square, &mut Tally<'_>) -> Checked<bool>,
    ) -> Checked<Self> {
        let mut places = FxHashMap::from_iter([(start.clone(), 0)]);
        let mut found = vec![start.clone()];
        let mut states = Vec::new();
        while let Some(position) = found.get(states.len()).cloned() {
            tally.count()?;
            let king = position.pushers().next().ok_or_else(|| Doubt::Refuted("White has no king".into()))?;
            let king = position.board().square(king);
            let is_end = is_end(&position, king, tally)?;
            let mut pushes = Vec::new();
            for (push, played) in
                position.legal_pushes().into_iter().filter(|push| !is_end && push.1.fallen.is_none())
            {
                let moves_pawn = |position: &Position, step: Step| {
                    black == Black::Moves && position.piece(step.from) == Some(Piece::pawn(Colour::Black))
                };
                let replies =
                    arrangements(&played.position, moves_pawn, tally)?.into_iter().map(|(reply, _)| {
                        *places.entry(without_anchor(&reply, push.to)).or_insert_with_key(|new| {
                            found.push(new.clone());
                            found.len() - 1
                        })
                    });
                pushes.push((push, replies.collect()));
            }
            states.push(State { position, king, is_end, pushes });
        }
        Ok(Self { states })
    }

    /// The walk through a gadget up to the king's last square in it, which is its only way out.
    pub(super) fn through(
        gadget: Area,
        exit: Square,
        start: &Position,
        tally: &mut Tally<'_>,
    ) -> Checked<Self> {
        let walk = Self::explore(start, Black::Waits, tally, |_, king, _| Ok(king == exit))?;
        for State { king, .. } in walk.states.iter().filter(|state| state.king != walk.states[0].king) {
            require(gadget.contains(*king), || {
                format!("the king escapes to {king} on this board:\n{start}")
            })?;
        }
        Ok(walk)
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = &State> {
        self.states.iter().filter(|state| state.is_end)
    }

    /// For each state, whether White can reach an end that `is_goal` accepts, whatever Black does.
    pub(super) fn forced(&self, is_goal: impl Fn(&State) -> bool) -> Vec<bool> {
        let mut won: Vec<bool> = self.states.iter().map(|state| state.is_end && is_goal(state)).collect();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (place, state) in self.states.iter().enumerate().rev() {
                if !won[place]
                    && state.pushes.iter().any(|(_, replies)| replies.iter().all(|&reply| won[reply]))
                {
                    (won[place], grew) = (true, true);
                }
            }
        }
        won
    }
}

/// Lifts the anchor from the white king, as Black's push in the move-wasting gadget does.
fn without_anchor(position: &Position, king: Square) -> Position {
    let mut setup = position.setup();
    setup.set(king, KING);
    setup.build().expect("a position stays valid without its anchor")
}
