//! The answer to a mate question, and its JSON form.

use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::engine::workings::Workings;
use crate::engine::{Basis, Engine};
use crate::game::Turn;
use crate::runtime::{Outcome, Stop};

/// Whether the mover mates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The answer has a turn that does.
    Yes,
    /// No turn within the limit does.
    No,
    /// The budget ran out first, or the engine could not tell.
    Unknown,
}

/// The result of [`mate`](crate::mate). It serialises as `pushfight mate --json` prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MateAnswer {
    /// Yes, no or unknown.
    pub verdict: Verdict,
    /// A mating turn within the limit. If the verdict is unknown, it may not have the fewest moves.
    pub turn: Option<Turn>,
    /// The engine that gave the answer.
    pub engine: Engine,
    /// What the answer rests on, unless it is unknown.
    pub basis: Option<Basis>,
    /// Why the checker did not finish, if it was to be given this answer.
    pub unchecked: Option<Stop>,
    /// Why the verdict is unknown.
    pub stop: Option<Stop>,
    /// What a solver said on giving up.
    pub note: Option<String>,
    /// If the verdict is unknown: no mate has fewer moves than this.
    pub at_least: Option<u32>,
    /// If the verdict is unknown: a mate with this many moves is known.
    pub at_most: Option<u32>,
    /// The number of moves whose formula has a checked or written refutation.
    pub refuted: Option<u32>,
    /// Whether a refutation passed the checker, if that was asked for.
    pub certified: Option<bool>,
    /// Whether the answer is true only if a lower bound is.
    pub(in crate::engine) rests_on_bound: bool,
    pub(in crate::engine) workings: Arc<Workings>,
}

impl Outcome for MateAnswer {
    fn stopped(&self) -> Option<Stop> {
        (self.verdict == Verdict::Unknown).then(|| self.stop.unwrap_or(Stop::SolverGaveUp))
    }
}

impl MateAnswer {
    pub(crate) fn new(verdict: Verdict, engine: Engine) -> Self {
        Self {
            verdict,
            turn: None,
            engine,
            basis: None,
            unchecked: None,
            stop: None,
            note: None,
            at_least: None,
            at_most: None,
            refuted: None,
            certified: None,
            rests_on_bound: false,
            workings: Workings::none(),
        }
    }

    /// The turn's number of moves, not counting the push.
    pub fn moves(&self) -> Option<u32> {
        self.turn.as_ref().map(Turn::move_count)
    }
}

#[derive(Serialize)]
struct Bounds {
    lower: u32,
    upper: Option<u32>,
}

impl Serialize for MateAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("answer", &self.verdict)?;
        map.serialize_entry("turn", &self.turn)?;
        map.serialize_entry("moves", &self.moves())?;
        map.serialize_entry("engine", &self.engine)?;
        map.serialize_entry("basis", &self.basis)?;
        self.unchecked.iter().try_for_each(|stop| map.serialize_entry("unchecked", stop))?;
        self.stop.iter().try_for_each(|stop| map.serialize_entry("reason", stop))?;
        self.note.iter().try_for_each(|note| map.serialize_entry("note", note))?;
        if let Some(lower) = self.at_least {
            map.serialize_entry("bounds", &Bounds { lower, upper: self.at_most })?;
        }
        self.refuted.iter().try_for_each(|moves| map.serialize_entry("refuted_moves", moves))?;
        self.certified.iter().try_for_each(|checked| map.serialize_entry("certified", checked))?;
        map.end()
    }
}
