//! Checks the contract of a move-wasting gadget, under the full rules.
//!
//! Suppose that a turn has c moves, that White is to move, and that White always has a push somewhere else. A gadget
//! *wastes c* if both of these hold:
//!
//! 1. Whatever Black does, White can avoid being mated for ever, while making every push somewhere else.
//! 2. Black can play so that he always has a push, and so that he mates at once after any white turn that does not
//!    need all c moves in the gadget.
//!
//! ```text
//! 2  o o o o      The edges left of a1 and right of d1 are open. Black threatens the pawn on d1, and White needs
//! 1  . . Y o      four moves to get it away: b2-b1, c2-b2, d2-c2, d1-d2. Black then pushes left, and makes the
//!    a b c d      same threat on a1. So this gadget wastes 4.
//! ```
//!
//! Each part fails exactly if the other player can force its opposite in a finite number of turns. So the check
//! builds the graph of positions, and computes one attractor for each part.

use super::graph::{Attractor, Graph, Ply, ROOT, TurnRole};
use super::harness::{self, KING};
use super::mate::mating_turn;
use super::ruling::{CheckError, Playthrough, PositionCounter};
use crate::format::Instance;
use crate::game::{Area, Arrangements, Colour, MoveLimit, Position, Square};
use crate::runtime::Stop;

/// The game in a move-wasting gadget, with as much of its graph as has been explored.
pub(crate) struct WastingGame {
    board: Instance,
    moves: u32,
    /// If the board is more than the gadget, the part in which White must spend the moves.
    gadget: Option<Area>,
    /// A white king that is walled in. It takes the anchor when White pushes somewhere else.
    elsewhere: Square,
    graph: Graph,
}

impl WastingGame {
    pub(crate) fn new(mut board: Instance, moves: u32, gadget: Option<Area>) -> Self {
        board.moves = Some(MoveLimit::AtMost(moves.into()));
        let (start, row) = harness::with_strip(&board.position, &[KING]);
        Self { board, moves, gadget, elsewhere: Square::new(0, row), graph: Graph::new(&start) }
    }

    /// Succeeds if the contract holds. The graph is judged each time that it has doubled, so that a short breach is
    /// found without listing every position.
    pub(crate) fn check(&mut self, counter: &mut PositionCounter<'_>) -> Result<(), CheckError> {
        // Most drawings fail on the first turn, which may be far too large to list whole.
        if let Some(ply) = self.quickest_escape(self.moves.checked_sub(1), counter)? {
            return Err(self.breach(self.spare_move_reason(&ply), &[&ply]));
        }
        let mut depth = 0;
        let mut judged_nodes = 0;
        loop {
            let limit = self.board.move_limit();
            let elsewhere = self.elsewhere;
            self.graph.deepen(&mut |position| plies(position, limit, elsewhere, counter))?;
            depth += 1;
            let is_complete = self.graph.is_complete();
            if is_complete || self.graph.nodes.len() >= 2 * judged_nodes {
                judged_nodes = self.graph.nodes.len();
                // A longer line is not reported yet, since a shorter one might pass through nodes that are not
                // expanded.
                self.judge(if is_complete { usize::MAX } else { depth - 1 })?;
            }
            if is_complete {
                return Ok(());
            }
        }
    }

    /// A first turn of White's after which Black has no mate, with the fewest moves and at most `most`.
    pub(super) fn quickest_escape(
        &self,
        most: Option<u32>,
        counter: &mut PositionCounter<'_>,
    ) -> Result<Option<Ply>, Stop> {
        let Some(most) = most else { return Ok(None) };
        let start = &self.graph.nodes[ROOT].position;
        for (position, moves) in Arrangements::new(start, MoveLimit::AtMost(most.into())) {
            counter.count()?;
            let next = harness::anchored(&position, Some(self.elsewhere));
            if mating_turn(&next, self.board.move_limit(), counter)?.is_none() {
                return Ok(Some(Ply { moves, push: None, to: None }));
            }
        }
        Ok(None)
    }

    /// Fails with the shortest line that breaks the contract, if it has at most `longest` turns.
    fn judge(&self, longest: usize) -> Result<(), CheckError> {
        let mated = self.black_mates().line().map(|line| ("Black can force a mate".into(), line));
        let freed = self.white_gets_free(0).line().map(|line| {
            let reason = match line.last() {
                Some(Ply { to: None, .. }) => "White can force a mate".into(),
                Some(Ply { to: Some(to), .. }) if self.graph.nodes[*to].plies().is_empty() => {
                    "White can leave Black with no push".into()
                }
                last => last.map(|ply| self.spare_move_reason(ply)).unwrap_or_default(),
            };
            (reason, line)
        });
        match mated.into_iter().chain(freed).min_by_key(|(_, line)| line.len()) {
            Some((reason, line)) if line.len() <= longest => Err(self.breach(reason, &line)),
            _ => Ok(()),
        }
    }

    fn spare_move_reason(&self, ply: &Ply) -> String {
        match ply.moves.len() as u32 {
            spent if spent < self.moves => format!("White escapes mate with {spent} of {} moves", self.moves),
            _ => "White escapes mate with a move outside the gadget".into(),
        }
    }

    fn breach(&self, reason: String, line: &[&Ply]) -> CheckError {
        CheckError::broken(reason, self.play_through(line))
    }

    fn play_through(&self, line: &[&Ply]) -> Playthrough {
        harness::play_through(&self.board, Colour::White, line)
    }

    /// The positions in which part 1 of the contract fails: Black can force a mate, if White never pushes in the
    /// gadget.
    fn black_mates(&self) -> Attractor<'_> {
        self.graph.attractor(Colour::Black, |id, ply| match self.graph.nodes[id].mover {
            Colour::White if ply.push.is_some() => TurnRole::Barred,
            Colour::Black if ply.to.is_none() => TurnRole::Goal,
            _ => TurnRole::Neutral,
        })
    }

    /// The positions in which part 2 of the contract fails, if Black must keep `spare` moves free in each turn that
    /// does not mate.
    fn white_gets_free(&self, spare: u32) -> Attractor<'_> {
        self.graph.attractor(Colour::White, move |id, ply| match (self.graph.nodes[id].mover, ply.to) {
            (Colour::White, None) => TurnRole::Goal,
            (Colour::White, Some(to)) => {
                let next = &self.graph.nodes[to];
                let is_free = next.is_expanded() && !next.mates() && !self.is_wasted(ply);
                if is_free { TurnRole::Goal } else { TurnRole::Neutral }
            }
            (Colour::Black, Some(_)) if ply.moves.len() as u32 + spare > self.moves => TurnRole::Barred,
            (Colour::Black, _) => TurnRole::Neutral,
        })
    }

    /// Whether a white turn needs all its moves, and changes nothing outside the gadget. A ply has the fewest
    /// moves that lead to its arrangement.
    fn is_wasted(&self, ply: &Ply) -> bool {
        let mut ends = ply.moves.iter().flat_map(|step| [step.from, step.to]);
        ply.moves.len() as u32 == self.moves
            && self.gadget.is_none_or(|area| ends.all(|end| area.contains(end)))
    }

    /// For a contract that holds: the most moves that Black can keep free on every turn.
    pub(crate) fn blacks_spare_moves(&self) -> u32 {
        (1..=self.moves).take_while(|&spare| !self.white_gets_free(spare).succeeds()).count() as u32
    }

    /// For a contract that holds: fails unless Black can keep a move free on every turn.
    pub(crate) fn check_spare_move(&self) -> Result<(), CheckError> {
        match self.white_gets_free(1).line() {
            Some(line) => {
                Err(self.breach("Black has no move to spare for a universal variable".into(), &line))
            }
            None => Ok(()),
        }
    }

    /// For a contract that holds: a line in which both players keep to it, until a position repeats.
    pub(super) fn cycle(&self) -> Playthrough {
        let mated = self.black_mates();
        let freed = self.white_gets_free(self.blacks_spare_moves());
        let mut visited = Vec::new();
        let mut line = Vec::new();
        let mut id = ROOT;
        while !visited.contains(&id) || self.graph.nodes[id].mover == Colour::Black {
            visited.push(id);
            let node = &self.graph.nodes[id];
            let options = node.plies().iter().filter(|ply| node.mover == Colour::Black || ply.push.is_none());
            let mut sound = options.filter_map(|ply| Some((ply, ply.to?)));
            let Some((ply, to)) = sound.find(|&(_, to)| mated.turns[to].or(freed.turns[to]).is_none()) else {
                break;
            };
            line.push(ply);
            id = to;
        }
        self.play_through(&line)
    }
}

/// The turns that do not drop the mover's own piece, fewest moves first. If Black has a mate, that is the only turn
/// listed for him.
fn plies(
    start: &Position,
    limit: MoveLimit,
    elsewhere: Square,
    counter: &mut PositionCounter<'_>,
) -> Result<Vec<Ply<Position>>, Stop> {
    let mover = start.mover();
    if mover == Colour::Black
        && let Some(mate) = mating_turn(start, limit, counter)?
    {
        return Ok(vec![mate]);
    }
    let mut plies = Vec::new();
    for (position, moves) in Arrangements::new(start, limit) {
        counter.count()?;
        if mover == Colour::White {
            plies.push(Ply {
                moves: moves.clone(),
                push: None,
                to: Some(harness::anchored(&position, Some(elsewhere))),
            });
        }
        plies.extend(Ply::pushes(&position, &moves));
    }
    Ok(plies)
}
