//! Reads a certificate a line at a time, so that a huge file costs no more memory than what it has proved.

use std::fmt::Display;
use std::io::{BufRead, Read};
use std::path::Path;
use std::str::FromStr;

use super::statement::{Statement, Version};
use crate::format::Source;
use crate::game::{Board, Cell};
use crate::runtime::{Budget, Error, Halt};

/// A line may take one part in this many of the memory limit, as what is parsed from it is several times larger.
const MEMORY_PARTS: u64 = 32;

/// A line of this many bytes is read under any memory limit.
const SHORT_LINE_BYTES: u64 = 4 << 20;

/// Blank lines are skipped, up to this many in a row.
const MOST_BLANK_LINES: usize = 100;

/// A reason is cut to this many characters, as it may quote the file.
const MOST_REASON_CHARS: usize = 300;

/// Rejects the evidence, with a reason, unless a condition holds.
macro_rules! ensure {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::runtime::Error::Rejected(format!($($reason)+)).into());
        }
    };
}
pub(super) use ensure;

pub(super) fn rejected(reason: impl Display) -> Halt {
    Error::Rejected(reason.to_string()).into()
}

pub(super) struct Records<'a> {
    text: &'a mut dyn BufRead,
    name: &'a Path,
    budget: &'a Budget,
    /// The version that the first line gives.
    version: Version,
    /// A line that has been looked at, and not taken yet.
    ahead: Option<String>,
    lines_read: u64,
    /// The line that a rejection is about.
    at_fault: u64,
}

/// The words of a line after its keyword.
pub(super) struct Fields {
    line: String,
    used: usize,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a mut dyn BufRead, name: &'a Path, budget: &'a Budget) -> Self {
        Self { text, name, budget, version: Version::One, ahead: None, lines_read: 0, at_fault: 1 }
    }

    /// The next line that is not blank, or nothing at the end of the text.
    fn read(&mut self) -> Result<String, Error> {
        let most = (self.budget.memory_bytes() / MEMORY_PARTS).max(SHORT_LINE_BYTES);
        let name = self.name.display();
        for _ in 0..=MOST_BLANK_LINES {
            let mut bytes = Vec::new();
            let read = (&mut self.text).take(most).read_until(b'\n', &mut bytes);
            let length = read.map_err(|error| Error::io("read", self.name)(error))?;
            self.lines_read += 1;
            let number = self.lines_read;
            if length as u64 == most {
                return Err(Error::Limit(format!(
                    "{name}: line {number} has {most} bytes or more, which is too long for the memory limit"
                )));
            }
            if bytes.trim_ascii().contains(&b'\r') {
                let cause =
                    format!("line {number} ends in a bare carriage return; save the file with LF or CRLF");
                return Err(Source::new(name.to_string(), "").error(cause).into());
            }
            if length == 0 || !bytes.trim_ascii().is_empty() {
                let cause =
                    |_| Source::new(name.to_string(), "").error(format!("line {number} is not UTF-8 text"));
                return Ok(String::from_utf8(bytes).map_err(cause)?);
            }
        }
        Err(Error::Limit(format!("{name} has more than {MOST_BLANK_LINES} blank lines in a row")))
    }

    pub(super) fn first_line(&mut self) -> Result<Statement, Error> {
        let (statement, version) =
            Statement::read(&Source::new(self.name.display().to_string(), &self.read()?))?;
        self.version = version;
        Ok(statement)
    }

    /// [`Self::take`] for a keyword that came with this version. A file of an earlier one may not have the line.
    pub(super) fn take_since(&mut self, version: Version, keyword: &str) -> Result<Option<Fields>, Halt> {
        let fields = self.take(keyword)?;
        ensure!(
            fields.is_none() || self.version >= version,
            "`{keyword}` needs version {} of the format",
            version as u64
        );
        Ok(fields)
    }

    /// The next line, if it starts with this keyword.
    pub(super) fn take(&mut self, keyword: &str) -> Result<Option<Fields>, Halt> {
        let line = self.ahead.take().map_or_else(|| self.read(), Ok)?;
        let mut fields = Fields { line, used: 0 };
        if fields.word() != keyword {
            self.ahead = Some(fields.line);
            return Ok(None);
        }
        self.budget.check()?;
        self.at_fault = self.lines_read;
        Ok(Some(fields))
    }

    /// The next line, which must start with this keyword.
    pub(super) fn expect(&mut self, keyword: &str) -> Result<Fields, Halt> {
        self.take(keyword)?.ok_or_else(|| self.lacks(format_args!("`{keyword}`")))
    }

    /// Rejects the line that was last looked at, or the end of the text.
    pub(super) fn lacks(&mut self, wanted: impl Display) -> Halt {
        self.at_fault = self.lines_read;
        match self.ahead.as_deref().unwrap_or_default().split_ascii_whitespace().next() {
            Some(found) => rejected(format_args!("expected {wanted}, and found `{found}`")),
            None => rejected(format_args!("expected {wanted}, but the file is cut short")),
        }
    }

    pub(super) fn finish(&mut self) -> Result<(), Halt> {
        self.expect("end")?.finish()?;
        ensure!(self.read()?.is_empty(), "the file goes on after `end`");
        Ok(())
    }

    /// A reason with its line, made fit for a terminal.
    pub(super) fn locate(&self, reason: &str) -> String {
        let shown = reason.chars().take(MOST_REASON_CHARS).map(|c| if c.is_control() { '?' } else { c });
        format!("line {}: {}", self.at_fault, shown.collect::<String>())
    }
}

impl Fields {
    /// The next word, or nothing at the end of the line.
    pub(super) fn word(&mut self) -> &str {
        let rest = self.line[self.used..].trim_ascii_start();
        let word = rest.split_ascii_whitespace().next().unwrap_or_default();
        self.used = self.line.len() - rest.len() + word.len();
        word
    }

    pub(super) fn is_empty(&self) -> bool {
        self.line[self.used..].trim_ascii_start().is_empty()
    }

    pub(super) fn next<T: FromStr<Err: Display>>(&mut self) -> Result<T, Halt> {
        let word = self.word();
        ensure!(!word.is_empty(), "the line is cut short");
        word.parse().map_err(|cause| rejected(format_args!("{cause}, at `{word}`")))
    }

    pub(super) fn cell(&mut self, board: &Board) -> Result<Cell, Halt> {
        cell(board, self.word())
    }

    /// The one word that is left.
    pub(super) fn last<T: FromStr<Err: Display>>(mut self) -> Result<T, Halt> {
        let value = self.next()?;
        self.finish().map(|()| value)
    }

    pub(super) fn finish(mut self) -> Result<(), Halt> {
        ensure!(self.is_empty(), "the line goes on, with `{}`", self.word());
        Ok(())
    }
}

/// The square of the board that has this name.
pub(super) fn cell(board: &Board, name: &str) -> Result<Cell, Halt> {
    let square = name.parse().map_err(rejected)?;
    board.cell(square).ok_or_else(|| rejected(format_args!("{square} is not on the board")))
}
