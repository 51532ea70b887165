//! Reads the steps of a proof one at a time.

use std::io::{BufRead, ErrorKind, Read};

use super::Fault;
use super::form::{self, Calculus, Form, Notation};
use crate::encode::cnf::Lit;
use crate::runtime::{Budget, Meter};

/// So much of a word that is no number is shown.
const MOST_SHOWN_BYTES: usize = 20;

/// A line is read in pieces of this size, so that the budget also stops one that never ends.
const PIECE_BYTES: u64 = 1 << 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Action {
    #[default]
    Add,
    Delete,
}

#[derive(Debug, Default)]
pub(super) struct Step {
    pub(super) action: Action,
    /// In LRAT, the id of the new clause.
    pub(super) id: i64,
    /// The clause, unless this is a deletion in LRAT.
    pub(super) literals: Vec<Lit>,
    /// In LRAT, the hints, or the ids of the clauses to delete.
    pub(super) ids: Vec<i64>,
}

impl Step {
    pub(super) fn adds_empty_clause(&self) -> bool {
        self.action == Action::Add && self.literals.is_empty()
    }
}

pub(super) struct Reader<'a, R> {
    input: R,
    form: Form,
    meter: Meter<'a>,
    /// The line of a text that is being read, and how much of it has been.
    line: Vec<u8>,
    column: usize,
    /// The number of that line, or in a binary proof of the step, from 1.
    place: u64,
}

fn invalid<T>(cause: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Invalid(cause.into()))
}

fn cut_off<T>() -> Result<T, Fault> {
    invalid("the proof ends within this step; was it cut off?")
}

impl<'a, R: BufRead> Reader<'a, R> {
    pub(super) fn new(input: R, form: Form, budget: &'a Budget) -> Self {
        Self { input, form, meter: Meter::new(budget), line: Vec::new(), column: 0, place: 0 }
    }

    /// Adds the current place to a fault, with the form that the proof was taken to have.
    pub(super) fn with_place(&self, fault: Fault) -> Fault {
        let Fault::Invalid(cause) = fault else { return fault };
        let calculus = if self.form.calculus == Calculus::Drat { "DRAT" } else { "LRAT" };
        Fault::Invalid(match self.form.notation {
            Notation::Text => format!("line {}, read as {calculus}: {cause}", self.place),
            Notation::Binary => format!("step {}, read as binary {calculus}: {cause}", self.place),
        })
    }

    /// Reads the next step, and says whether there was one.
    pub(super) fn read(&mut self, step: &mut Step) -> Result<bool, Fault> {
        step.literals.clear();
        step.ids.clear();
        let has_step = match self.form.notation {
            Notation::Text => self.start_text_step(step)?,
            Notation::Binary => self.start_binary_step(step)?,
        };
        if !has_step {
            return Ok(false);
        }
        let is_lrat = self.form.calculus == Calculus::Lrat;
        if !is_lrat || step.action == Action::Add {
            while let Some(number) = self.list_entry()? {
                let Some(literal) = i32::try_from(number).ok().and_then(Lit::from_dimacs) else {
                    return invalid(format!("{number} is too large for a literal"));
                };
                step.literals.push(literal);
            }
        }
        while is_lrat && let Some(id) = self.list_entry()? {
            step.ids.push(id);
        }
        Ok(true)
    }

    /// The next number of a list, which ends in 0.
    fn list_entry(&mut self) -> Result<Option<i64>, Fault> {
        self.meter.spend(1)?;
        let number = match self.form.notation {
            Notation::Text => self.text_number()?,
            Notation::Binary => self.binary_number()?,
        };
        Ok((number != 0).then_some(number))
    }

    fn start_text_step(&mut self, step: &mut Step) -> Result<bool, Fault> {
        if !self.find_word()? {
            return Ok(false);
        }
        if self.form.calculus == Calculus::Lrat {
            step.id = self.text_number()?;
        }
        let deletes = self.find_word()? && self.word() == b"d";
        self.column += usize::from(deletes);
        step.action = if deletes { Action::Delete } else { Action::Add };
        Ok(true)
    }

    /// Goes to the start of the next word, and says whether there is one.
    fn find_word(&mut self) -> Result<bool, Fault> {
        loop {
            self.column = self.line.len() - self.line[self.column..].trim_ascii_start().len();
            if self.column < self.line.len() {
                return Ok(true);
            }
            self.read_line()?;
            if self.line.is_empty() {
                return Ok(false);
            }
            self.place += 1;
            if form::is_remark(self.line.trim_ascii_start()) {
                self.column = self.line.len();
            }
        }
    }

    fn read_line(&mut self) -> Result<(), Fault> {
        self.line.clear();
        self.column = 0;
        loop {
            let count = self.input.by_ref().take(PIECE_BYTES).read_until(b'\n', &mut self.line)?;
            self.meter.spend(1 + count as u64 / 16)?;
            if count == 0 || self.line.ends_with(b"\n") {
                return Ok(());
            }
        }
    }

    fn word(&self) -> &[u8] {
        self.line[self.column..].split(u8::is_ascii_whitespace).next().unwrap_or_default()
    }

    fn text_number(&mut self) -> Result<i64, Fault> {
        if !self.find_word()? {
            return cut_off();
        }
        let word = self.word();
        if word == b"o" {
            return invalid(
                "`o` starts a step of FRAT, as cryptominisat writes it; convert the proof to LRAT",
            );
        }
        let Some(number) = str::from_utf8(word).ok().and_then(|word| word.parse().ok()) else {
            let shown = word[..word.len().min(MOST_SHOWN_BYTES)].escape_ascii();
            return invalid(format!("`{shown}` is no number; is this a DRAT or LRAT proof?"));
        };
        self.column += word.len();
        Ok(number)
    }

    fn start_binary_step(&mut self, step: &mut Step) -> Result<bool, Fault> {
        let Some(mark) = self.byte()? else { return Ok(false) };
        self.place += 1;
        step.action = match mark {
            b'a' => Action::Add,
            b'd' => Action::Delete,
            _ => {
                return invalid(format!("it starts with `{}`, and not with `a` or `d`", mark.escape_ascii()));
            }
        };
        if self.form.calculus == Calculus::Lrat && step.action == Action::Add {
            step.id = self.binary_number()?;
        }
        Ok(true)
    }

    fn byte(&mut self) -> Result<Option<u8>, Fault> {
        let byte = loop {
            match self.input.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                buffer => break buffer?.first().copied(),
            }
        };
        self.input.consume(usize::from(byte.is_some()));
        Ok(byte)
    }

    /// The lowest seven bits come first, and the high bit of a byte says that more follow. The very lowest is the sign.
    fn binary_number(&mut self) -> Result<i64, Fault> {
        let mut number = 0;
        for shift in (0..i64::BITS - 1).step_by(7) {
            let Some(byte) = self.byte()? else { return cut_off() };
            number |= i64::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                return Ok(if number & 1 == 0 { number >> 1 } else { -(number >> 1) });
            }
        }
        invalid("a number has more than 63 bits")
    }
}
