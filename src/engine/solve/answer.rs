//! The answer to a game question, and its JSON form.

use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::engine::workings::Workings;
use crate::engine::{Basis, Engine};
use crate::game::{Turn, Value};
use crate::runtime::{Outcome, Stop};

/// The result of [`solve`](crate::solve). It serialises as `pushfight solve --json` prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SolveAnswer {
    /// The value for the mover, or `None` if the budget ran out first.
    pub value: Option<Value>,
    /// For a win or loss, a legal game that ends in it.
    pub line: Vec<Turn>,
    /// The engine that gave the answer.
    pub engine: Engine,
    /// What the answer rests on, unless it is unknown.
    pub basis: Option<Basis>,
    /// Why the checker did not finish, if it was to be given this answer.
    pub unchecked: Option<Stop>,
    /// Why there is no value.
    pub stop: Option<Stop>,
    /// What a solver said on giving up.
    pub note: Option<String>,
    /// If there is no value: neither side wins within this depth.
    pub ruled_out: Option<u32>,
    /// If there is no value: a win or loss that is proved, though not at its least depth.
    pub proved: Option<Value>,
    pub(in crate::engine) workings: Arc<Workings>,
}

impl Outcome for SolveAnswer {
    fn stopped(&self) -> Option<Stop> {
        self.value.is_none().then(|| self.stop.unwrap_or(Stop::SolverGaveUp))
    }
}

impl SolveAnswer {
    pub(super) fn new(engine: Engine) -> Self {
        Self {
            value: None,
            line: Vec::new(),
            engine,
            basis: None,
            unchecked: None,
            stop: None,
            note: None,
            ruled_out: None,
            proved: None,
            workings: Arc::default(),
        }
    }
}

#[derive(Serialize)]
struct Bounds {
    lower: u32,
    upper: Option<u32>,
    proved: Option<&'static str>,
}

impl Serialize for SolveAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("answer", self.value.map_or("unknown", Value::name))?;
        map.serialize_entry("depth", &self.value.and_then(Value::depth))?;
        map.serialize_entry("line", &self.line)?;
        map.serialize_entry("engine", &self.engine)?;
        map.serialize_entry("basis", &self.basis)?;
        self.unchecked.iter().try_for_each(|stop| map.serialize_entry("unchecked", stop))?;
        if let Some(stop) = &self.stop {
            map.serialize_entry("reason", stop)?;
            self.note.iter().try_for_each(|note| map.serialize_entry("note", note))?;
            let upper = self.proved.and_then(Value::depth);
            let proved = self.proved.map(Value::name);
            map.serialize_entry(
                "bounds",
                &Bounds { lower: self.ruled_out.map_or(0, |depth| depth + 1), upper, proved },
            )?;
        }
        map.end()
    }
}
