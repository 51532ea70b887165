//! A way through a passage: how it is written in a file, and how the rest of the board sees it.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::count::Count;
use crate::format::Source;
use crate::runtime::InputError;

/// Where a way starts if the drawing has the white king in it.
pub(super) const START: &str = "start";
/// The end of a way on which White pushes a black piece off.
pub(super) const WIN: &str = "win";
/// Says that a door has no way.
pub(super) const NOWHERE: &str = "nowhere";

/// How the king's visit to a gadget ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Ending {
    /// A door's name, or [`WIN`].
    pub(super) to: String,
    /// The pieces that have gone out at each door that has had any, apart from the pawn that the king leaves with.
    pub(super) pushed_out: BTreeMap<String, u32>,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "to {}", self.to)?;
        self.pushed_out.iter().try_for_each(|(name, count)| write!(f, ", {name} {count}"))
    }
}

/// One visit, from its door to its end. It displays as the value of a `way:` line.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Label {
    pub(super) from: String,
    pub(super) ending: Ending,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.from, self.ending)
    }
}

/// A way whose counts may depend on the gadget's size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct StatedWay {
    pub(super) from: String,
    /// A door's name, [`WIN`] or [`NOWHERE`].
    pub(super) to: String,
    /// The pieces that go out at doors and outlets. Those that are not named get none.
    pub(super) pushed_out: Vec<(String, Count)>,
}

impl fmt::Display for StatedWay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", self.from, self.to)?;
        self.pushed_out.iter().try_for_each(|(name, count)| write!(f, ", {name} {count}"))
    }
}

/// The words of a way, as slices of its source.
pub(super) struct WayWords<'a> {
    pub(super) from: &'a str,
    pub(super) to: &'a str,
    /// Each name with its count.
    pub(super) pushed_out: Vec<(&'a str, &'a str)>,
}

impl<'a> WayWords<'a> {
    pub(super) fn split(source: &Source, text: &'a str) -> Result<Self, InputError> {
        let expected = |part| source.error_at(part, "expected a way such as `in to out, lower 2`");
        let mut parts = text.split(',').map(str::trim);
        let (from, to) = match parts.next().unwrap_or(text).split_whitespace().collect_vec()[..] {
            [from, word, to] if word.eq_ignore_ascii_case("to") || word == "->" => (from, to),
            _ => return Err(expected(text)),
        };
        let counted = |part: &'a str| part.split_once(char::is_whitespace).ok_or_else(|| expected(part));
        let pushed_out = parts.map(counted).map_ok(|(name, count)| (name, count.trim())).try_collect()?;
        Ok(Self { from, to, pushed_out })
    }
}

/// A door's name in lower case.
pub(super) fn door_name(source: &Source, name: &str) -> Result<String, InputError> {
    if !name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter)) {
        return Err(source.error_at(name, "a name has only letters, digits, `-` and `_`"));
    }
    Ok(name.to_lowercase())
}

impl StatedWay {
    /// Reads the way of a machine that has no drawing, and so no sizes and no list of doors.
    pub(super) fn read_alone(source: &Source, text: &str) -> Result<Self, InputError> {
        let WayWords { from, to, pushed_out } = WayWords::split(source, text)?;
        if to.eq_ignore_ascii_case(NOWHERE) {
            return Err(source.error_at(to, "a machine lists only the visits that there are"));
        }
        let counted = |(name, count)| {
            Ok::<_, InputError>((door_name(source, name)?, Count::fixed(source.parse(count)?)))
        };
        let pushed_out = pushed_out.into_iter().map(counted).try_collect()?;
        Ok(Self { from: door_name(source, from)?, to: door_name(source, to)?, pushed_out })
    }

    /// The way at one of the gadget's sizes.
    pub(super) fn label(&self, size: u32) -> Label {
        let counts = self.pushed_out.iter().map(|(name, count)| (name.clone(), count.at(size)));
        let ending = Ending { to: self.to.clone(), pushed_out: counts.filter(|entry| entry.1 > 0).collect() };
        Label { from: self.from.clone(), ending }
    }
}
