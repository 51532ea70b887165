//! Tells what kind of file something is.
//!
//! The content decides. The file's name is only a hint: it says which reader to try first, and whose error to report if
//! none accepts the file.

use std::fmt;
use std::path::Path;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::format::{Source, Truth, points, standard, stated};
use crate::runtime::output::ending;

/// The endings of prose, code and reports. Such a file often quotes part of a position or a formula, and must not be
/// reported as a damaged one.
const QUOTING_ENDINGS: &str =
    "md rst adoc html htm tex tikz svg xml log snap rs py sh js ts ipynb yml yaml toml diff patch";

/// The keys that show a text to be meant as a position or a gadget.
const POSITION_KEYS: [&str; 5] = ["expect", "moves", "way", "door", "rail"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Position,
    /// A position with a gadget's lines.
    Gadget,
    Points,
    Formula,
    Certificate,
    Table,
}

impl Kind {
    /// The kind that a file's name promises.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        match ending(path).as_str() {
            "pf" => Some(Self::Position),
            "stp" | "tsp" => Some(Self::Points),
            "qdimacs" | "dimacs" | "cnf" => Some(Self::Formula),
            "cert" => Some(Self::Certificate),
            "table" => Some(Self::Table),
            _ => None,
        }
    }

    /// The kind of a file that can be too large to be read whole, from its start.
    pub(super) fn of_opening(opening: &str) -> Option<Self> {
        let first_line = opening.trim_start().lines().next()?;
        let first_key = first_line.strip_prefix('{').and_then(|fields| fields.split('"').nth(1));
        if first_line.starts_with("pushfight table ")
            && first_line.ends_with(|last: char| last.is_ascii_digit())
            && first_line.split(' ').count() == 3
        {
            return Some(Self::Table);
        }
        let is_certificate = matches!(first_key, Some("certificate" | "position" | "claim"))
            && first_line.contains("\"certificate\"");
        is_certificate.then_some(Self::Certificate)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Position => "position",
            Self::Gadget => "gadget",
            Self::Points => "points",
            Self::Formula => "formula",
            Self::Certificate => "certificate",
            Self::Table => "table",
        })
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The kinds that a text may have.
pub(super) struct Candidates {
    /// The likeliest comes first.
    pub(super) kinds: Vec<Kind>,
    /// Whether the text is meant to have the first kind. If no reader takes it, it is then damaged, and not just
    /// some other file.
    pub(super) is_meant: bool,
}

impl Candidates {
    pub(super) fn of(source: &Source, path: &Path) -> Self {
        let text = source.text().trim();
        let may_quote = QUOTING_ENDINGS.split(' ').contains(&ending(path).as_str());
        let named = Kind::of_name(path).filter(|kind| ![Kind::Certificate, Kind::Table].contains(kind));
        let is_named_json = ending(path) == "json";
        if text.starts_with('{') || (is_named_json && text.contains("\"rows\"")) {
            let is_hinted = named.is_some() || is_named_json || text.contains("\"rows\"");
            return Self {
                kinds: vec![Kind::Position],
                is_meant: is_hinted && !may_quote && !is_other_json(source),
            };
        }
        if let Some(kind) = declared(source) {
            return Self { kinds: vec![kind], is_meant: !may_quote };
        }
        let by_statement = stated::has_keyword(source).then(|| {
            let is_formula = Truth::stated_in(source).is_ok() || text.starts_with("c ");
            if is_formula { Kind::Formula } else { Kind::Points }
        });
        let hinted = named.into_iter().chain(by_statement);
        // A lone number could be the index of a standard position, and a formula without a header is any list of
        // numbers. Neither is assumed without a hint.
        let guessed = [Kind::Position, Kind::Points].into_iter().filter(|_| !standard::is_index(text));
        Self {
            is_meant: !may_quote && hinted.clone().next().is_some(),
            kinds: hinted.chain(guessed).unique().collect(),
        }
    }
}

/// The kind that a line of the text leaves no doubt about.
fn declared(source: &Source) -> Option<Kind> {
    let by_line = source.text().lines().find_map(|line| {
        let mut words = line.split_whitespace().map(str::to_ascii_lowercase);
        if words.next()? == "p" && words.next()? == "cnf" {
            return Some(Kind::Formula);
        }
        let (key, _) = line.split_once(':')?;
        let key = key.trim();
        POSITION_KEYS.iter().any(|known| known.eq_ignore_ascii_case(key)).then_some(Kind::Position)
    });
    by_line.or_else(|| points::has_sections(source).then_some(Kind::Points))
}

/// Whether a text is sound JSON that does not try to be a position, or several JSON values. A damaged position must
/// stay an error.
pub(crate) fn is_other_json(source: &Source) -> bool {
    let values = serde_json::Deserializer::from_str(source.text()).into_iter::<serde_json::Value>();
    let is_position =
        |value: &serde_json::Value| ["rows", "expect"].iter().any(|key| value.get(key).is_some());
    values
        .collect::<Result<Vec<_>, _>>()
        .is_ok_and(|values| !values.is_empty() && !values.iter().any(is_position))
}
