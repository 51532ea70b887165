//! What a file says about its own answer, and where it says so.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use super::Source;
use crate::runtime::{InputError, NotationError};

/// A part of a file's text.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) file: Arc<str>,
    /// The line on which it starts, from 1.
    pub(crate) line: usize,
    /// Its bytes in [`Source::text`].
    pub(crate) bytes: Range<usize>,
}

/// One statement of a file. Two are equal if they claim the same, wherever they stand.
#[derive(Clone, Debug)]
pub(crate) struct Stated<T> {
    pub(crate) claim: T,
    /// Where the file makes it. A statement that was not read from a file has no span.
    pub(crate) span: Option<Span>,
}

impl<T> From<T> for Stated<T> {
    fn from(claim: T) -> Self {
        Self { claim, span: None }
    }
}

impl<T: PartialEq> PartialEq for Stated<T> {
    fn eq(&self, other: &Self) -> bool {
        self.claim == other.claim
    }
}

impl<T: Eq> Eq for Stated<T> {}

impl<T: fmt::Display> Stated<T> {
    /// The statement with its place, as in ``a.pf:3: `mate yes` ``.
    pub(crate) fn placed(&self) -> String {
        let place = self.span.as_ref().map(|span| format!("{}:{}: ", span.file, span.line));
        format!("{}`{}`", place.unwrap_or_default(), self.claim)
    }

    pub(crate) fn to_text(&self) -> Stated<String> {
        Stated { claim: self.claim.to_string(), span: self.span.clone() }
    }
}

impl<T: fmt::Display> fmt::Display for Stated<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.claim.fmt(f)
    }
}

/// Finds the spans of slices of a source. It counts lines onwards from the previous slice, so slices that come in order
/// take linear time in all.
pub(crate) struct Locator<'a> {
    text: &'a str,
    last: Span,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(source: &'a Source) -> Self {
        Self { text: source.text(), last: Span { file: source.name().into(), line: 1, bytes: 0..0 } }
    }

    /// The statement that `part` makes. It has a span if `part` is a slice of the source's text.
    pub(crate) fn stated<T>(&mut self, claim: T, part: &str) -> Stated<T> {
        Stated { claim, span: self.span(part) }
    }

    pub(super) fn span(&mut self, part: &str) -> Option<Span> {
        let start = (part.as_ptr() as usize).checked_sub(self.text.as_ptr() as usize)?;
        let before = self.text.get(..start)?;
        self.last.line = match before.get(self.last.bytes.start..) {
            Some(since_last) => self.last.line + since_last.matches('\n').count(),
            None => 1 + before.matches('\n').count(),
        };
        self.last.bytes = start..start + part.len();
        Some(self.last.clone())
    }
}

/// The statements of a format that has them in comments, such as `# expect: length 7`.
///
/// What follows `expect:` must be statements. After a near spelling, such as `expected:` or `expect` with no colon,
/// anything else is an ordinary remark.
pub(super) fn in_comments<T: FromStr<Err: ToString>>(source: &Source) -> Result<Vec<Stated<T>>, InputError> {
    let mut locator = Locator::new(source);
    let mut statements = Vec::new();
    for (spelling, rest) in source.text().lines().filter_map(after_keyword) {
        // A spreadsheet puts quotation marks round a comment, and empty cells after it.
        let rest = rest.trim_end_matches(|c: char| c.is_whitespace() || ",;.\"".contains(c));
        for item in rest.split(", ").map(str::trim) {
            match source.parse(item) {
                Ok(claim) => statements.push(locator.stated(claim, item)),
                Err(error) if spelling == Spelling::Exact => return Err(error),
                Err(_) => {}
            }
        }
    }
    Ok(statements)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Exact,
    Near,
}

/// The rest of a line that has the word `expect`, `expects` or `expected`.
fn after_keyword(line: &str) -> Option<(Spelling, &str)> {
    const KEYWORD: &[u8] = b"expect";
    let starts = line.as_bytes().windows(KEYWORD.len()).enumerate();
    let starts = starts.filter(|(_, letters)| letters.eq_ignore_ascii_case(KEYWORD));
    let spellings = starts.filter_map(|(start, _)| {
        // `c` may be joined to the word, as it opens a comment in a formula.
        let before = &line[..start];
        if before.ends_with(char::is_alphabetic) && !before.trim().eq_ignore_ascii_case("c") {
            return None;
        }
        let after = &line[start + KEYWORD.len()..];
        Some(match after.trim_start().strip_prefix(':') {
            Some(rest) => (Spelling::Exact, rest),
            None => {
                let rest = after.trim_start_matches(char::is_alphabetic).trim_start();
                (Spelling::Near, rest.trim_start_matches([':', '=']))
            }
        })
    });
    spellings.min_by_key(|&(spelling, _)| spelling != Spelling::Exact)
}

/// Whether some line has `expect:`.
pub(crate) fn has_keyword(source: &Source) -> bool {
    source.text().lines().filter_map(after_keyword).any(|(spelling, _)| spelling == Spelling::Exact)
}

/// What a formula's file can state: `true` or `false`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Truth(pub(crate) bool);

impl Truth {
    pub(crate) fn stated_in(source: &Source) -> Result<Vec<Stated<Self>>, InputError> {
        in_comments(source)
    }
}

impl FromStr for Truth {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        match text.to_ascii_lowercase().as_str() {
            "true" | "sat" | "satisfiable" => Ok(Self(true)),
            "false" | "unsat" | "unsatisfiable" => Ok(Self(false)),
            _ => Err(NotationError::new(text, "a formula's expected answer: true or false")),
        }
    }
}

impl fmt::Display for Truth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn truths(text: &str) -> Result<Vec<(bool, usize)>, InputError> {
        let stated = Truth::stated_in(&Source::new("formula", text))?;
        Ok(stated.into_iter().map(|stated| (stated.claim.0, stated.span.unwrap().line)).collect())
    }

    #[test]
    fn statements_are_found_as_people_write_them() {
        for line in [
            "c expect: true",
            "C Expect:TRUE",
            "cexpect : true.",
            "c expected: SAT",
            "c expect true",
            "1 0 c we expect this to be hard; expect: true",
            "\"# expect: true\",,",
        ] {
            assert_eq!(truths(&format!("c first\n{line}\np cnf 0 0")), Ok(vec![(true, 2)]), "{line}");
        }
        assert_eq!(truths("c expect: true\n\nc expect: false"), Ok(vec![(true, 1), (false, 3)]));
    }

    #[test]
    fn a_remark_is_no_statement_and_a_misspelt_statement_is_an_error() {
        for line in ["c we expect a long run", "c unexpected: true", "c expected time: 3 s"] {
            assert_eq!(truths(line), Ok(vec![]), "{line}");
        }
        assert_eq!(truths("c\nc expect: ture").unwrap_err().line_and_column(), Some((2, 11)));
        assert!(truths("c expect:").is_err());
    }
}
