//! The one error type of the library.

use std::fmt;
use std::io;
use std::path::Path;

use crate::runtime::Stop;

/// Why a question could not be asked, or why an answer was refused.
///
/// A question that runs out of time or memory gets an "unknown" answer, which says what was proved so far. It becomes
/// [`Error::Stopped`] only if the caller applies `?` to its [`Stop`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that cannot be read as what it should be.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A request that makes no sense, such as options that exclude each other.
    #[error("{0}")]
    Usage(String),
    /// A size above one of the stated limits.
    #[error("{0}")]
    Limit(String),
    /// A file or program that could not be read, written or started.
    #[error("cannot {action}: {source}")]
    Io {
        /// What was tried, such as `read board.pf`.
        action: String,
        /// The system's reason.
        source: io::Error,
    },
    /// A turn, model or proof that failed its check.
    #[error("{0}")]
    Rejected(String),
    /// Text that does not spell a square, a turn or another short value.
    #[error(transparent)]
    Notation(#[from] NotationError),
    /// Work that ended without an answer.
    #[error("no answer: {0}")]
    Stopped(#[from] Stop),
}

impl Error {
    /// The setting that would let the input be read, if one would.
    ///
    /// ```
    /// use pushfight::format::{PointSet, Remedy};
    ///
    /// let error = "0 0\n1 2.5".parse::<PointSet>().unwrap_err();
    /// assert_eq!(error.remedy(), Some(&Remedy::Scale("10".into())));
    /// ```
    pub fn remedy(&self) -> Option<&Remedy> {
        match self {
            Self::Input(input) => input.remedy.as_deref(),
            _ => None,
        }
    }

    /// Why the work ended, if it was only stopped. That includes a file whose writing was stopped.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Self::Stopped(stop) => Some(*stop),
            Self::Io { source, .. } => source.get_ref()?.downcast_ref().copied(),
            _ => None,
        }
    }

    /// The error on one line, without an excerpt of the file.
    pub fn headline(&self) -> String {
        match self {
            Self::Input(input) => input.headline(),
            other => other.to_string(),
        }
    }

    /// The whole message, with its [remedy](Self::remedy) in the caller's own words.
    pub fn to_string_with(&self, word: impl FnOnce(&Remedy) -> String) -> String {
        match (self, self.remedy()) {
            (Self::Input(input), Some(remedy)) => {
                let cause = format!("{}; {}", input.cause, word(remedy));
                InputError { cause, remedy: None, ..input.clone() }.to_string()
            }
            _ => self.to_string(),
        }
    }

    /// Names the file and what was tried with it, as in `map_err(Error::io("read", path))`.
    pub fn io(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Self + use<> {
        let action = format!("{verb} {}", path.display());
        |source| Self::Io { action, source }
    }
}

/// A setting of the caller's that would mend a fault. A program can word it with its own options.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Remedy {
    /// Multiply the coordinates by this decimal number.
    #[error("a scale of {0} makes every coordinate whole")]
    Scale(String),
    /// Multiply the coordinates by this decimal number, and round them.
    #[error("a scale of {0}, with rounding, gives a board that fits")]
    RoundedScale(String),
    /// Choose one of this many problems.
    #[error("choose one from 1 to {0}")]
    ChooseProblem(usize),
}

/// A fault in a text, with its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    pub(crate) source_name: String,
    pub(crate) place: Option<Place>,
    pub(crate) cause: String,
    pub(crate) remedy: Option<Box<Remedy>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// The part of the line around the fault.
    pub(crate) excerpt: String,
    /// The characters of `excerpt` to underline.
    pub(crate) marked: std::ops::Range<usize>,
}

impl InputError {
    /// The line and column of the fault, from 1, unless it concerns the whole text.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    pub(crate) fn with_remedy(self, remedy: Remedy) -> Self {
        Self { remedy: Some(Box::new(remedy)), ..self }
    }

    /// The place, the cause and the remedy on one line.
    pub(crate) fn headline(&self) -> String {
        let place = self.place.as_ref().map(|place| format!(":{}:{}", place.line, place.column));
        let remedy = self.remedy.as_ref().map(|remedy| format!("; {remedy}"));
        format!(
            "{}{}: {}{}",
            self.source_name,
            place.unwrap_or_default(),
            self.cause,
            remedy.unwrap_or_default()
        )
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        if let Some(Place { excerpt, marked, .. }) = &self.place {
            let underline = "^".repeat(marked.len().max(1));
            write!(f, "\n  | {excerpt}\n  | {}{underline}", " ".repeat(marked.start))?;
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}

/// Text that does not spell the square, turn or other short value that was expected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not {expected}")]
pub struct NotationError {
    text: String,
    expected: &'static str,
}

impl NotationError {
    pub(crate) fn new(text: &str, expected: &'static str) -> Self {
        Self { text: text.chars().take(60).collect(), expected }
    }
}

/// Why an engine returned early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Halt {
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// A solver ended without an answer, for this reason. The question stays open.
    #[error("{0}")]
    GaveUp(String),
    /// The question is too large to encode, as the words say. It stays open.
    #[error("{1}")]
    TooLarge(Stop, String),
    #[error(transparent)]
    Failed(#[from] Error),
}
