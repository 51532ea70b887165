//! Writes a win as a strategy over zones, which are sets of positions that one proof covers.
//!
//! The search over zones has already found the proof, so this only spells out its steps. If there is no such proof, or
//! the checker does not accept it, the caller writes a strategy over single positions instead.

use std::fmt;
use std::io::Read;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Transcript;
use super::patterns::spelled;
use crate::certificate::{self, Aim, Assertion, Duty, Horizon, Statement, Validity};
use crate::direct::search::{GameSearch, TieKind, ZoneProof, ZoneStep};
use crate::game::{Square, Value};
use crate::runtime::{Budget, Halt};

/// If the answer came with no proof over zones, one is searched for only on a board of more than this area.
const SMALL_AREA: usize = 128;

/// The most squares on one line, which keeps it short under any memory limit.
const SQUARES_ON_A_LINE: usize = 1000;

/// Writes a strategy over zones, and says whether there was one. `known` is the proof that came with the answer.
pub(super) fn write(
    statement: &Statement,
    duty: Duty,
    known: Option<&ZoneProof>,
    search: &mut GameSearch,
    transcript: &mut Transcript,
    budget: &Budget,
) -> Result<bool, Halt> {
    let position = &statement.position;
    let (Aim::Win, Horizon::Turns(depth)) = (duty.aim, duty.depth) else { return Ok(false) };
    let depth = u32::try_from(depth).unwrap_or(u32::MAX);
    let (value, claim) = match position.mover() == duty.hero {
        // A mate is one line in a strategy of the other kind.
        true if depth <= 1 => return Ok(false),
        true => (Value::Win(depth), Assertion::WinWithin(depth)),
        false => (Value::Loss(depth), Assertion::LossWithin(depth)),
    };
    let proof = match known.filter(|proof| proof.winner() == duty.hero) {
        None if position.board().area() > SMALL_AREA => search.find_zone_proof(position, value, budget)?,
        known => known.cloned(),
    };
    let Some(proof) = proof else { return Ok(false) };
    let lines = lines(&proof, duty, budget)?;
    // The search can rule out mates in a way that this evidence cannot express. So the checker is tried on the lines
    // before they are written.
    let first_line = Statement { claim, ..statement.clone() }.first_line() + "\n";
    let whole = first_line.as_bytes().chain(lines.as_bytes()).chain(&b"end"[..]);
    match certificate::check(whole, budget)?.validity {
        Validity::Valid(_) => transcript.line(lines.trim_end()).map(|()| true),
        Validity::Invalid(_) => Ok(false),
        Validity::Unknown(stop) => Err(stop.into()),
    }
}

/// The strategy, from its first line to its last.
pub(super) fn lines(proof: &ZoneProof, duty: Duty, budget: &Budget) -> Result<String, Halt> {
    let mut writer = ZoneWriter::default();
    writer.line(format_args!("strategy {}\nzones", duty.title().join(" ")));
    for (number, step) in proof.steps().enumerate() {
        budget.check()?;
        writer.zone(number, step);
    }
    Ok(writer.text)
}

#[derive(Default)]
struct ZoneWriter {
    text: String,
    /// The numbers of the patterns and ties that have been declared.
    patterns: FxHashMap<Vec<Vec<Square>>, usize>,
    ties: FxHashMap<(TieKind, Vec<Square>), usize>,
}

impl ZoneWriter {
    fn line(&mut self, line: fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = fmt::Write::write_fmt(&mut self.text, format_args!("{line}\n"));
    }

    /// A line of rising numbers, unless there are none.
    fn list(&mut self, keyword: &str, numbers: Vec<usize>) {
        if !numbers.is_empty() {
            self.line(format_args!("{keyword} {}", numbers.into_iter().sorted().dedup().format(" ")));
        }
    }

    fn pattern(&mut self, paths: Vec<Vec<Square>>) -> usize {
        self.patterns.get(&paths).copied().unwrap_or_else(|| {
            let number = self.patterns.len();
            self.line(format_args!("pattern {number} mate {}", spelled(&paths)));
            self.patterns.insert(paths, number);
            number
        })
    }

    fn tie(&mut self, tie: (TieKind, Vec<Square>)) -> usize {
        self.ties.get(&tie).copied().unwrap_or_else(|| {
            let number = self.ties.len();
            let (kind, squares) = &tie;
            let word = if *kind == TieKind::Gap { "gap" } else { "pocket" };
            self.line(format_args!("tie {number} {word} {}", squares.iter().format(" ")));
            self.ties.insert(tie, number);
            number
        })
    }

    fn zone(&mut self, number: usize, mut step: ZoneStep) {
        let threats = step.threats.into_iter().map(|paths| self.pattern(paths)).collect();
        let mut ties = Vec::new();
        let mut opened = Vec::new();
        for (kind, squares, is_opened) in step.ties {
            let tie = self.tie((kind, squares));
            ties.push(tie);
            opened.extend(is_opened.then_some(tie));
        }
        self.line(format_args!("zone {number}"));
        self.list("like", step.like.into_iter().collect());
        step.squares.sort_by_key(|&(contents, _)| contents);
        for alike in
            step.squares.chunk_by(|(a, _), (b, _)| a == b).flat_map(|alike| alike.chunks(SQUARES_ON_A_LINE))
        {
            let (contents, _) = alike[0];
            let squares = alike.iter().map(|(_, square)| square);
            self.line(format_args!("squares {} {}", contents, squares.format(" ")));
        }
        self.list("ties", ties);
        match (step.turn, step.next.first()) {
            (Some(paths), Some(next)) => self.line(format_args!("plays {} {next}", spelled(&paths))),
            (Some(paths), None) => self.line(format_args!("plays {}", spelled(&paths))),
            (None, _) => {
                self.list("threats", threats);
                self.list("opens", opened);
                self.list("leads", step.next);
            }
        }
    }
}
