//! A statement in a file that has turned out to be false.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::format::Stated;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Mismatch {
    #[serde(skip)]
    pub(crate) file: Option<String>,
    pub(crate) line: Option<usize>,
    stated: String,
    found: String,
}

impl Mismatch {
    pub(super) fn new(stated: &Stated<impl Display>, found: impl Display) -> Self {
        let span = stated.span.as_ref();
        Self {
            file: span.map(|span| span.file.to_string()),
            line: span.map(|span| span.line),
            stated: stated.to_string(),
            found: found.to_string(),
        }
    }
}

impl Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((file, line)) = self.file.as_ref().zip(self.line) {
            write!(f, "{file}:{line}: ")?;
        }
        write!(f, "the file expects `{}`; found: {}", self.stated, self.found)
    }
}
