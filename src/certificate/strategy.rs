//! Checks a strategy, to win or to hold out.
//!
//! Each node is a promise about a position with the opponent to move. It is kept if the opponent has no mate, and
//! each turn that drops no piece is answered: by a pattern, or by a reply that leads to another promise. In a
//! win the depth falls from each promise to the next, so the game ends. In a defence it falls by at most one, so the
//! defence lasts as long as was promised.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::ledger::{Ledger, Promise};
use super::listing::{Lister, OpenEdges};
use super::pattern::{Ending, PatternList, Repertoire};
use super::premise::Premise;
use super::records::{Fields, Records, ensure, rejected};
use super::replay::replay;
use super::statement::{Aim, Duty, Horizon, Statement, Version};
use super::zones;
use crate::game::{MoveLimit, Played, Position};
use crate::runtime::{Halt, Meter};

/// Bytes for each cell in the arrays of a strategy, before any promise.
const CELL_BYTES: u64 = 16;

impl Aim {
    /// Whether a turn of the hero's that ends so keeps a promise of this depth.
    pub(crate) fn is_met(self, depth: Horizon, ending: Ending) -> bool {
        match ending {
            Ending::Mate => depth > Horizon::Turns(0),
            Ending::Quiet => (self, depth) == (Self::Hold, Horizon::Turns(1)),
        }
    }
}

pub(super) fn check(
    statement: &Statement,
    duty: Duty,
    records: &mut Records,
    trusts: &mut BTreeSet<Premise>,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let start = &statement.position;
    let [hero, aim] = duty.title();
    let mut title = records.expect("strategy")?;
    ensure!(title.word() == hero && title.word() == aim, "expected `strategy {hero} {aim}`");
    title.finish()?;
    if duty.aim == Aim::Win
        && let Some(fields) = records.take_since(Version::Two, "zones")?
    {
        fields.finish()?;
        trusts.extend([Premise::Components, Premise::Zones, Premise::Patterns, Premise::Partition]);
        return zones::check(statement, duty, records, meter);
    }
    meter.budget().reserve(start.board().cell_count() as u64 * CELL_BYTES)?;
    let ledger = Ledger::new(start, duty.aim);
    let lister = Lister::new(start.board());
    let open_edges = OpenEdges::new(start.board());
    let mut audit = StrategyAudit {
        duty,
        moves: statement.moves,
        ledger,
        lister,
        open_edges,
        patterns: PatternList::default(),
    };
    if start.mover() == duty.hero {
        audit.first_turn(start, records.expect("first")?, meter)?;
    } else {
        audit.ledger.promise(start.clone(), duty.depth);
    }
    for number in 0u64.. {
        let Some(promise) = audit.ledger.open.pop_front() else { break };
        trusts.extend([Premise::Components, Premise::Zones, Premise::Patterns]);
        meter.budget().report(format_args!("checking that {hero} {aim}: node {number}"));
        audit.patterns.read(statement, duty.hero, records)?;
        ensure!(records.expect("node")?.last::<u64>()? == number, "expected `node {number}`");
        let repertoire = audit.repertoire(promise.depth, records)?;
        while let Some(reply) = records.take("reply")? {
            audit.reply(&promise, reply, meter)?;
        }
        audit.examine(&promise, repertoire, meter)?;
    }
    Ok(())
}

struct StrategyAudit {
    duty: Duty,
    moves: MoveLimit,
    ledger: Ledger,
    lister: Lister,
    open_edges: OpenEdges,
    patterns: PatternList,
}

impl StrategyAudit {
    fn first_turn(&mut self, start: &Position, mut fields: Fields, meter: &Meter) -> Result<(), Halt> {
        let played = replay(start, &fields.next()?, self.moves, meter)?;
        if played.winner() == Some(self.duty.hero) && self.duty.aim.is_met(self.duty.depth, Ending::Mate) {
            return fields.finish();
        }
        self.go_on(played, self.duty.depth, fields).map(drop)
    }

    /// Reads the depth after a turn of the hero's that is to keep a promise of `depth`, and opens the next promise.
    fn go_on(&mut self, played: Played, depth: Horizon, fields: Fields) -> Result<Horizon, Halt> {
        ensure!(played.fallen.is_none(), "the turn may not drop that piece here");
        let next = fields.last()?;
        ensure!(self.duty.aim.is_kept(depth, next), "a depth of {next} cannot follow one of {depth}");
        self.ledger.promise(played.position, next);
        Ok(next)
    }

    fn repertoire(&self, depth: Horizon, records: &mut Records) -> Result<Repertoire, Halt> {
        let mut repertoire = Repertoire::default();
        let mut used = FxHashSet::default();
        let Some(mut fields) = records.take("uses")? else { return Ok(repertoire) };
        while !fields.is_empty() {
            let number: usize = fields.next()?;
            let pattern = self
                .patterns
                .listed
                .get(number)
                .filter(|pattern| self.duty.aim.is_met(depth, pattern.ending));
            let pattern = pattern.filter(|_| used.insert(number));
            repertoire.add(
                pattern.ok_or_else(|| rejected(format_args!("pattern {number} is of no use here")))?.clone(),
            );
        }
        Ok(repertoire)
    }

    fn reply(&mut self, promise: &Promise, mut fields: Fields, meter: &Meter) -> Result<(), Halt> {
        let played = replay(&promise.position, &fields.next()?, self.moves, meter)?;
        ensure!(played.fallen.is_none(), "the turn that is replied to ends the game");
        let reply = replay(&played.position, &fields.next()?, self.moves, meter)?;
        let next = self.go_on(reply, promise.depth, fields)?;
        ensure!(self.ledger.note(&played.position, next), "that position has a reply already");
        Ok(())
    }

    fn examine(
        &mut self,
        promise: &Promise,
        mut repertoire: Repertoire,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.lister.rule_out_mates(&promise.position, &self.open_edges, self.moves, meter)?;
        self.lister.list(&promise.position, self.moves, meter, &mut |grid, at, reach, meter| {
            for push @ (king, direction) in at.pushes() {
                let before = grid.now();
                if grid.push(king, direction) {
                    let answered = repertoire.answers(grid) || self.ledger.has_reply(grid, promise.depth);
                    ensure!(answered, "the node has no answer to {}", at.turn(grid, push));
                    grid.take_back(before);
                }
            }
            Ok(repertoire.focus(grid, at, reach, meter)?)
        })
    }
}
