//! Checks a win that is proved for whole *zones* of positions at once.
//!
//! Each zone is shown to be won by the hero from zones that come before it in the file, and the last one must hold
//! the certificate's position. `docs/methods/evidence-zones.md` has the format, and proves the partition lemma.

mod push;
#[cfg(test)]
mod tests;
mod turns;
mod zone;

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::grid::{Filling, Grid};
use super::pattern::{Ending, PatternList};
use super::records::{Records, ensure, rejected};
use super::statement::{Duty, Horizon, Statement};
use crate::game::{Board, Cell};
use crate::runtime::{Halt, Meter};
use turns::TurnAudit;
use zone::{Tie, TieKind, Zone};

/// Bytes for each cell in the arrays that the zones share, and in the first zone.
const CELL_BYTES: u64 = 16;

/// A zone in which the hero wins within a depth.
struct Won {
    zone: Zone,
    depth: u64,
}

struct ZoneAudit<'a> {
    board: &'a Board,
    duty: Duty,
    turns: TurnAudit<'a>,
    patterns: PatternList,
    ties: Vec<Rc<Tie>>,
    won: Vec<Won>,
}

/// Checks the lines after `zones`.
pub(super) fn check(
    statement: &Statement,
    duty: Duty,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let board = statement.position.board();
    meter.budget().reserve(board.cell_count() as u64 * CELL_BYTES)?;
    let mut audit = ZoneAudit {
        board,
        duty,
        turns: TurnAudit::new(statement),
        patterns: PatternList::default(),
        ties: Vec::new(),
        won: Vec::new(),
    };
    loop {
        audit.patterns.read(statement, duty.hero, records)?;
        audit.read_ties(records)?;
        let Some(fields) = records.take("zone")? else { break };
        let number = audit.won.len();
        ensure!(fields.last::<usize>()? == number, "expected `zone {number}`");
        meter.budget().report(format_args!("checking that {} wins: zone {number}", duty.title()[0]));
        let zone = audit.read_zone(records)?;
        let depth = audit.depth(&zone, records, meter)?;
        audit.won.push(Won { zone, depth });
    }
    let last = audit.won.last().ok_or_else(|| records.lacks("`zone`"))?;
    ensure!(
        last.zone.includes(&Grid::new(&statement.position), &[]),
        "the last zone does not hold the position"
    );
    ensure!(Horizon::Turns(last.depth) <= duty.depth, "the last zone is won only within {}", last.depth);
    Ok(())
}

impl ZoneAudit<'_> {
    fn read_ties(&mut self, records: &mut Records) -> Result<(), Halt> {
        while let Some(mut fields) = records.take("tie")? {
            ensure!(fields.next::<usize>()? == self.ties.len(), "expected `tie {}`", self.ties.len());
            let kind = match fields.word() {
                "gap" => TieKind::Gap,
                "pocket" => TieKind::Pocket(Filling::pawn(self.duty.hero.other())),
                _ => return Err(rejected("expected `gap` or `pocket`")),
            };
            let mut cells: Vec<Cell> = Vec::new();
            while cells.is_empty() || !fields.is_empty() {
                let cell = fields.cell(self.board)?;
                ensure!(cells.last() < Some(&cell), "the squares of a tie must be in order");
                cells.push(cell);
            }
            self.ties.push(Rc::new(Tie { kind, cells }));
        }
        Ok(())
    }

    /// Reads the lines that say which positions a zone holds.
    fn read_zone(&self, records: &mut Records) -> Result<Zone, Halt> {
        let mut zone = match records.take("like")? {
            Some(fields) => numbered(&self.won, fields.last()?)?.zone.clone(),
            None => Zone::without_kings(self.board),
        };
        let mut named = FxHashSet::default();
        while let Some(mut fields) = records.take("squares")? {
            let filling = fields.next()?;
            ensure!(!fields.is_empty(), "the line is cut short");
            while !fields.is_empty() {
                let cell = fields.cell(self.board)?;
                ensure!(named.insert(cell), "{} is given twice", self.board.square(cell));
                zone.set(cell, filling);
            }
        }
        let ties = list(records, "ties", &self.ties)?;
        zone.set_ties(ties.into_iter().cloned().collect())?;
        Ok(zone)
    }

    /// Checks the evidence that the hero wins throughout a zone, and gives the depth that it shows.
    fn depth(&mut self, zone: &Zone, records: &mut Records, meter: &mut Meter) -> Result<u64, Halt> {
        if self.turns.enter(zone, meter)? == self.duty.hero {
            let mut fields = records.expect("plays")?;
            let turn: String = fields.next()?;
            let next = if fields.is_empty() { None } else { Some(numbered(&self.won, fields.last()?)?) };
            self.turns.confirm_turn(zone, &turn, next.map(|won| &won.zone))?;
            return Ok(1 + next.map_or(0, |won| won.depth));
        }
        let threats = list(records, "threats", &self.patterns.listed)?;
        ensure!(threats.iter().all(|threat| threat.ending == Ending::Mate), "a threat must be a mate");
        let opened = list(records, "opens", &self.ties)?.into_iter().map(AsRef::as_ref).collect_vec();
        let next = list(records, "leads", &self.won)?;
        self.turns.confirm_loss(
            zone,
            &threats,
            &opened,
            &next.iter().map(|won| &won.zone).collect_vec(),
            meter,
        )?;
        Ok(next.iter().map(|won| won.depth).fold(u64::from(!threats.is_empty()), u64::max))
    }
}

fn numbered<T>(known: &[T], number: usize) -> Result<&T, Halt> {
    known
        .get(number)
        .ok_or_else(|| rejected(format_args!("nothing of that kind has the number {number} yet")))
}

/// The things whose rising numbers follow a keyword. There are none if the line is left out.
fn list<'a, T>(records: &mut Records, keyword: &str, known: &'a [T]) -> Result<Vec<&'a T>, Halt> {
    let mut things = Vec::new();
    let mut previous = None;
    let Some(mut fields) = records.take(keyword)? else { return Ok(things) };
    while things.is_empty() || !fields.is_empty() {
        let number = fields.next()?;
        ensure!(previous.replace(number) < Some(number), "the numbers must rise");
        things.push(numbered(known, number)?);
    }
    Ok(things)
}
