//! Writes a strategy by which one player, the *hero*, wins or holds out.
//!
//! A strategy is a list of nodes. Each is a *promise* that the hero achieves the aim within some depth, from a position
//! with the opponent to move. To write a node, the opponent's turns are listed exactly as the checker will list them. A
//! turn that no pattern or earlier reply answers is put to the game search. The search's reply becomes a pattern if it
//! achieves the aim at once, and otherwise makes a new promise, which joins the queue. `certificate/strategy.rs` says
//! why such a list is a proof.

use super::advisor::Advisor;
use super::patterns::PatternLibrary;
use super::{Transcript, refuted};
use crate::certificate::grid::{Ball, Grid};
use crate::certificate::ledger::{Ledger, Promise};
use crate::certificate::listing::{Arrangement, Lister, OpenEdges};
use crate::certificate::pattern::Ending;
use crate::certificate::{Aim, Duty, Horizon, Statement, replay};
use crate::game::{Cell, MoveLimit, Piece, Position, Tile, Turn};
use crate::runtime::{Budget, Halt, Meter};

/// If the opponent's pieces can reach more holes than this, they have many turns. It then pays to look for a threat of
/// the hero's, which gives a focus and so shortens the list.
const ROOMY_HOLES: usize = 24;

/// Up to this area, the hero's turns are few enough to be searched for one that leads to an existing promise.
const LISTED_AREA: usize = 64;

pub(super) fn write(
    statement: &Statement,
    duty: Duty,
    mate: Option<&Turn>,
    advisor: &mut dyn Advisor,
    transcript: &mut Transcript,
    budget: &Budget,
) -> Result<(), Halt> {
    transcript.line(format_args!("strategy {}", duty.title().join(" ")))?;
    let is_enough = statement.position.mover() == duty.hero && duty.aim.is_met(duty.depth, Ending::Mate);
    if let Some(turn) = mate.filter(|_| is_enough) {
        return transcript.line(format_args!("first {turn}"));
    }
    let start = &statement.position;
    let moves = statement.moves;
    let ledger = Ledger::new(start, duty.aim);
    let library = PatternLibrary::default();
    Strategist { start, moves, duty, advisor, budget, ledger, library, replies: Vec::new() }.write(transcript)
}

struct Strategist<'a> {
    start: &'a Position,
    moves: MoveLimit,
    duty: Duty,
    advisor: &'a mut dyn Advisor,
    budget: &'a Budget,
    ledger: Ledger,
    library: PatternLibrary,
    /// The `reply` lines of the current node.
    replies: Vec<String>,
}

impl Strategist<'_> {
    fn write(mut self, transcript: &mut Transcript) -> Result<(), Halt> {
        let board = self.start.board();
        let meter = &mut Meter::new(self.budget);
        if self.start.mover() != self.duty.hero {
            self.ledger.promise(self.start.clone(), self.duty.depth);
        } else {
            match self.choose(self.start, self.duty.depth, meter)? {
                (turn, Some(next)) => transcript.line(format_args!("first {turn} {next}"))?,
                (turn, None) => transcript.line(format_args!("first {turn}"))?,
            }
        }
        let mut lister = Lister::new(board);
        let open_edges = OpenEdges::new(board);
        let [hero, aim] = self.duty.title();
        for number in 0.. {
            let Some(promise) = self.ledger.open.pop_front() else { break };
            let depth = promise.depth;
            let waiting = self.ledger.open.len();
            self.budget.report(format_args!(
                "proving that {hero} {aim}: node {number}, depth {depth}, {waiting} waiting"
            ));
            lister.rule_out_mates(&promise.position, &open_edges, self.moves, meter)?;
            let mut is_roomy = None;
            lister.list(&promise.position, self.moves, meter, &mut |grid, at, ball, meter| {
                self.answer_pushes(&promise, grid, at, meter)?;
                if at.moves_left > 0 && self.duty.aim.is_met(depth, Ending::Mate) {
                    if let focus @ Some(_) = self.library.repertoire.threat_focus(grid, at, ball, meter)? {
                        return Ok(focus);
                    }
                    if is_roomy.is_none() {
                        is_roomy = Some(holes_in_reach(grid, ball, meter)? > ROOMY_HOLES);
                    }
                    if is_roomy == Some(true) {
                        self.find_threat(&promise, grid, at, ball, meter)?;
                    }
                }
                Ok(self.library.repertoire.focus(grid, at, ball, meter)?)
            })?;
            self.library.write_node(number, transcript)?;
            self.replies.drain(..).try_for_each(|line| transcript.line(line))?;
        }
        Ok(())
    }

    /// Makes sure that the node answers each quiet push of the opponent's from this arrangement.
    fn answer_pushes(
        &mut self,
        promise: &Promise,
        grid: &mut Grid,
        at: &Arrangement,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let aim = self.duty.aim;
        let depth = promise.depth;
        for push @ (king, direction) in at.pushes() {
            let before = grid.now();
            if grid.push(king, direction) {
                if !self.library.repertoire.answers(grid)
                    && !self.ledger.has_reply(grid, depth)
                    && !self.library.recall(grid, |ending| aim.is_met(depth, ending))
                {
                    self.answer(promise, &at.turn(grid, push), meter)?;
                }
                grid.take_back(before);
            }
        }
        Ok(())
    }

    /// Asks for a reply to a turn of the opponent's, and records it as a `reply` line or as a pattern.
    fn answer(&mut self, promise: &Promise, turn: &Turn, meter: &mut Meter) -> Result<(), Halt> {
        let position = replay(&promise.position, turn, self.moves, meter)?.position;
        match self.choose(&position, promise.depth, meter)? {
            (reply, Some(next)) if !self.duty.aim.is_met(promise.depth, Ending::Quiet) => {
                self.ledger.note(&position, next);
                self.replies.push(format!("reply {turn} {reply} {next}"));
                Ok(())
            }
            (reply, _) => self.library.learn(&position, &reply),
        }
    }

    /// Chooses and replays a turn of the hero's that keeps a promise of this depth. Unless the turn mates, it makes a
    /// new promise, whose depth is returned with it.
    fn choose(
        &mut self,
        position: &Position,
        depth: Horizon,
        meter: &mut Meter,
    ) -> Result<(Turn, Option<Horizon>), Halt> {
        let cause = || refuted(format_args!("{} has no good turn at depth {depth}", position.mover()));
        let (turn, next) = self.advice(position, depth, meter)?.ok_or_else(cause)?;
        let played = replay(position, &turn, self.moves, meter)?;
        match played.winner() {
            Some(winner) if winner == self.duty.hero => Ok((turn, None)),
            Some(_) => Err(cause()),
            None => {
                self.ledger.promise(played.position, next);
                Ok((turn, Some(next)))
            }
        }
    }

    /// A turn of the hero's that should achieve the aim within a depth, and the depth that is left after it.
    fn advice(
        &mut self,
        position: &Position,
        depth: Horizon,
        meter: &mut Meter,
    ) -> Result<Option<(Turn, Horizon)>, Halt> {
        let capped = |turns: u64| u32::try_from(turns).unwrap_or(u32::MAX);
        if self.duty.aim.is_met(depth, Ending::Quiet)
            && let Some((push, _)) = position.legal_pushes().find(|(_, played)| played.fallen.is_none())
        {
            // Any quiet turn will do. One with no moves gives the pattern with the fewest squares.
            return Ok(Some((Turn::new(Vec::new(), push), Horizon::Turns(0))));
        }
        Ok(match (self.duty.aim, depth) {
            (_, Horizon::Turns(0)) => None,
            _ if let Some(mate) = self.advisor.mate(position, self.budget)? => Some((mate, depth)),
            (Aim::Win, Horizon::Turns(turns)) => {
                let attack = self.advisor.attack(position, capped(turns), self.budget)?;
                attack.map(|(turn, within)| (turn, Horizon::Turns(u64::from(within).saturating_sub(1))))
            }
            (Aim::Hold, Horizon::Turns(turns)) => {
                let defence = self.advisor.defence(position, capped(turns - 1), self.budget)?;
                defence.map(|turn| (turn, Horizon::Turns(turns - 1)))
            }
            (_, Horizon::Forever) => match self.turn_to_known_promise(position, meter)? {
                Some(turn) => Some((turn, depth)),
                None => self.advisor.lasting_defence(position, self.budget)?.map(|turn| (turn, depth)),
            },
        })
    }

    /// A turn to a position that has a promise already. Preferring those keeps the proof of an endless defence small.
    fn turn_to_known_promise(&self, position: &Position, meter: &mut Meter) -> Result<Option<Turn>, Halt> {
        let mut found = None;
        if position.board().area() <= LISTED_AREA {
            Lister::new(position.board()).list(position, self.moves, meter, &mut |grid, at, _, _| {
                for push @ (king, direction) in at.pushes() {
                    let before = grid.now();
                    if found.is_none() && grid.push(king, direction) && self.ledger.depth(grid).is_some() {
                        found = Some(at.turn(grid, push));
                    }
                    grid.take_back(before);
                }
                // An empty focus ends the listing.
                Ok(found.as_ref().map(|_| Vec::new()))
            })?;
        }
        Ok(found)
    }

    /// Looks for a threat, which is a mate that the hero would have if the opponent passed, and adds it to the node. It
    /// tries earlier patterns until one gives a focus, and otherwise asks the search.
    fn find_threat(
        &mut self,
        promise: &Promise,
        grid: &Grid,
        at: &Arrangement,
        ball: &mut Ball,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        while self.library.recall(grid, |ending| self.duty.aim.is_met(promise.depth, ending)) {
            if self.library.repertoire.threat_focus(grid, at, ball, meter)?.is_some() {
                return Ok(());
            }
        }
        if let Some(passed) = after_a_pass(&promise.position, grid, at)
            && let Some(mate) = self.advisor.mate(&passed, self.budget)?
        {
            self.library.learn(&passed, &mate)?;
        }
        Ok(())
    }
}

fn holes_in_reach(grid: &Grid, ball: &mut Ball, meter: &mut Meter) -> Result<usize, Halt> {
    let pieces: Vec<Cell> = grid.own_cells().collect();
    ball.measure(grid, &pieces, 1, meter)?;
    Ok(ball.members.len() - pieces.len())
}

/// The position as if the mover had made these moves and then passed: the anchor is on one of the mover's kings, so the
/// other side is to move.
fn after_a_pass(start: &Position, grid: &Grid, at: &Arrangement) -> Option<Position> {
    let mut position = start.clone();
    at.steps(grid).into_iter().try_for_each(|step| position.make_move(step)).ok()?;
    let mut setup = position.setup();
    if let Some(anchor) = position.anchor() {
        setup.set(anchor, Tile::Piece(Piece::king(grid.mover.other())));
    }
    setup.set(grid.board.square(*at.kings.first()?), Tile::Anchored(grid.mover));
    setup.build().ok()
}
