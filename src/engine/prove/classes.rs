//! Builds a *closed set* of classes: one that holds every class that a step of the king leads to from any of its
//! members.
//!
//! If such a set holds the start and no class that allows a mate, then no number of moves lets that king mate. The set
//! is built by a breadth-first search, and `certificate/classes.rs` checks it.

use std::collections::VecDeque;
use std::fmt::Write;

use itertools::Itertools;

use super::Transcript;
use crate::certificate::classes::{CLASS_WORK, ClassGraph, Listed, Placement, Span, covers};
use crate::game::{Cell, Direction};
use crate::runtime::{Halt, Meter, Stop};

pub(super) struct ClosedSet<'a> {
    graph: &'a ClassGraph<'a>,
    /// For each square of the king, the classes that the set holds.
    set: Vec<Listed>,
}

impl<'a> ClosedSet<'a> {
    pub(super) fn new(graph: &'a ClassGraph<'a>) -> Self {
        Self { graph, set: vec![Listed::new(); graph.parts.board.cell_count()] }
    }

    /// Adds the classes of a placement and of all that it leads to. If any placement on the way is not `allowed`, the
    /// set is left as it was and the result is false.
    pub(super) fn extend(
        &mut self,
        start: Placement,
        meter: &mut Meter,
        allowed: &mut dyn FnMut(&Placement) -> bool,
    ) -> Result<bool, Stop> {
        let mut queue = VecDeque::from([start]);
        let mut undo_log = Vec::new();
        while let Some(placement) = queue.pop_front() {
            meter.spend(CLASS_WORK)?;
            if !allowed(&placement) {
                undo_log
                    .into_iter()
                    .rev()
                    .for_each(|(king, before): (Cell, _)| self.set[king.index()] = before);
                return Ok(false);
            }
            for class in placement.classes() {
                let listed = &mut self.set[placement.king.index()];
                if !covers(listed, class) {
                    undo_log.push((placement.king, listed.clone()));
                    insert(listed, class);
                    queue.extend(self.graph.steps(placement.king, class, placement.total));
                }
            }
        }
        Ok(true)
    }

    /// Writes a line for each run of squares in a row that have the same classes.
    pub(super) fn write(&self, transcript: &mut Transcript) -> Result<(), Halt> {
        let board = self.graph.parts.board;
        let listed = board.cells().filter(|cell| !self.set[cell.index()].is_empty()).map(|cell| (cell, 1));
        let runs = listed.coalesce(|(first, length), (next, one)| {
            let goes_on =
                first.index() + length == next.index() && self.set[first.index()] == self.set[next.index()];
            if goes_on { Ok((first, length + 1)) } else { Err(((first, length), (next, one))) }
        });
        for (first, length) in runs {
            let mut line = format!("class {} {length}", board.square(first));
            for &(part, Span { least, most }) in &self.set[first.index()] {
                // Writing to a string cannot fail.
                let _ = write!(line, " {} {least} {most}", Direction::ALL[usize::from(part)]);
            }
            transcript.line(line)?;
        }
        Ok(())
    }
}

/// Adds a span, joined with those that it overlaps or touches, and keeps the list in order.
fn insert(listed: &mut Listed, (part, mut span): (u8, Span)) {
    listed.retain(|&mut (known, old)| {
        let joins = known == part && old.least <= span.most + 1 && span.least <= old.most + 1;
        if joins {
            span = Span { least: span.least.min(old.least), most: span.most.max(old.most) };
        }
        !joins
    });
    listed.insert(
        listed.partition_point(|&(known, old)| (known, old.least) < (part, span.least)),
        (part, span),
    );
}
