//! The summary of a reduction's sweep: how its inputs divide by their answers, and how the boards grow.

use std::collections::BTreeMap;
use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use crate::verify::claim::CensusEntry;

#[derive(Serialize)]
pub(super) struct Census {
    yes: usize,
    no: usize,
    /// The names of the cases that the reduction passed over.
    pub(super) skipped_inputs: Vec<String>,
    /// What the size of an input counts.
    size_unit: &'static str,
    largest: Vec<Largest>,
}

/// The squares of the largest board for the inputs of one size.
#[derive(Serialize)]
struct Largest {
    size: usize,
    squares: usize,
}

impl Census {
    /// From the name and the entry of each case.
    pub(super) fn new<'a>(
        size_unit: &'static str,
        cases: impl Iterator<Item = (&'a str, CensusEntry)>,
    ) -> Self {
        let mut census = Self { yes: 0, no: 0, skipped_inputs: Vec::new(), size_unit, largest: Vec::new() };
        let mut largest = BTreeMap::new();
        for (name, CensusEntry { answer, board, is_skipped }) in cases {
            census.yes += usize::from(answer == Some(true));
            census.no += usize::from(answer == Some(false));
            census.skipped_inputs.extend(is_skipped.then(|| name.to_owned()));
            if let Some((size, squares)) = board {
                largest.entry(size).and_modify(|most| *most = squares.max(*most)).or_insert(squares);
            }
        }
        census.largest = largest.into_iter().map(|(size, squares)| Largest { size, squares }).collect();
        census
    }

    pub(super) fn warning(&self) -> Option<String> {
        let only = match (self.yes, self.no) {
            (1.., 0) => "yes",
            (0, 1..) => "no",
            _ => return None,
        };
        Some(format!("every input that was checked has the answer {only}, so one fixed board would pass too"))
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\ninputs: {} yes, {} no, {} skipped", self.yes, self.no, self.skipped_inputs.len())?;
        if self.largest.is_empty() {
            return Ok(());
        }
        let mut sizes = self.largest.iter().map(|Largest { size, squares }| format!("{squares} for {size}"));
        writeln!(out, "squares of the largest board, by the input's {}: {}", self.size_unit, sizes.join(", "))
    }
}
