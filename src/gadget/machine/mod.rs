//! Machines: what any number of visits can do in a passage. `docs/methods/machines.md` has the definitions, and the
//! proof that machines compose as boards do.
//!
//! [`Machine::unfold`] follows visits until no new content of the drawing
//! appears, `merge` joins like states, and `simulation` compares two machines.

pub(super) mod merge;
pub(super) mod simulation;
pub(super) mod stated;

use std::collections::BTreeMap;
use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Serialize, Serializer};

use super::way::{Ending, Label};
use crate::format::Instance;
use crate::runtime::Stop;

/// A state's number. State 0 is the drawing.
pub(super) type State = usize;

/// A visit, and the state after it.
pub(super) type Outcome<S = State> = (Arc<Label>, S);

/// White can force that a visit has one of these outcomes, and Black picks among them. They all start at one door.
/// Where Black has no say, there is just one.
pub(super) type Choice<S = State> = Vec<Outcome<S>>;

/// What any number of visits can do in a passage. It serialises as `gadget describe --json` prints it.
///
/// ```
/// use pushfight::Budget;
/// use pushfight::gadget::Gadget;
///
/// let bend: Gadget = "door: a1 left in\ndoor: a2 up out\no-\n..".parse()?;
/// let machine = bend.machine(1, &Budget::default())??;
/// assert_eq!(machine.transitions()[0].to_string(), "0 -> 1: in to out");
/// assert_eq!((machine.states(), machine.known_as()), (2, Some("dicrumbler")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// For each state, White's choices in ascending order.
    pub(super) choices: Vec<Vec<Choice>>,
    pub(super) known_as: Option<&'static str>,
    pub(super) leak: Option<String>,
    /// Whether Black can do something that no transition shows.
    pub(super) is_incomplete: bool,
    /// If the states are few, a position in each.
    pub(super) boards: Vec<Instance>,
}

/// A visit that takes a machine from one state to another. It displays as the value of a `transition:` line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Transition {
    /// The state before it.
    pub state: usize,
    /// The door by which the king comes, or `start`.
    pub from: String,
    /// The door or outlet by which it leaves, or `win`.
    pub to: String,
    /// The pieces that go out at each door or outlet, apart from the pawn that the king leaves with.
    pub pushed_out: BTreeMap<String, u32>,
    /// The state after it.
    pub next: usize,
}

impl Transition {
    fn new(state: State, (label, next): &Outcome) -> Self {
        let Label { from, ending: Ending { to, pushed_out } } = Label::clone(label);
        Self { state, from, to, pushed_out, next: *next }
    }

    /// The visit alone, as in `in to out, lower 2`.
    pub fn way(&self) -> String {
        format!("{} {}", self.from, Ending { to: self.to.clone(), pushed_out: self.pushed_out.clone() })
    }
}

impl fmt::Display for Transition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {}: {}", self.state, self.next, self.way())
    }
}

impl Machine {
    /// The number of states.
    pub fn states(&self) -> usize {
        self.choices.len()
    }

    /// Every transition once, in ascending order.
    pub fn transitions(&self) -> Vec<Transition> {
        self.choices().flatten().sorted_unstable().dedup().collect()
    }

    /// White's choices. He can force that a visit is one of a choice's transitions, and Black picks among those.
    pub fn choices(&self) -> impl Iterator<Item = Vec<Transition>> {
        self.choices.iter().enumerate().flat_map(|(state, choices)| {
            choices
                .iter()
                .map(move |choice| choice.iter().map(|outcome| Transition::new(state, outcome)).collect())
        })
    }

    /// The gadget of the literature that it matches, under some naming of the doors.
    pub fn known_as(&self) -> Option<&'static str> {
        self.known_as
    }

    /// Why a board that joins this gadget to others may not behave as their machines say, if it may not.
    pub fn leak(&self) -> Option<&str> {
        self.leak.as_deref()
    }

    /// A position in each state, if there are at most twelve.
    pub fn boards(&self) -> &[Instance] {
        &self.boards
    }

    pub(super) fn from_choices(mut choices: Vec<Vec<Choice>>) -> Self {
        for of_state in &mut choices {
            for choice in of_state.iter_mut() {
                choice.sort_unstable();
                choice.dedup();
            }
            of_state.sort_unstable();
            of_state.dedup();
        }
        Self { choices, ..Self::default() }
    }

    /// The machine whose states are all that `visits` can reach from `start`, and what each of them stands for.
    pub(super) fn unfold<S: Clone + Eq + Hash>(
        start: S,
        mut visits: impl FnMut(&S) -> Result<Vec<Choice<S>>, Stop>,
    ) -> Result<(Self, Vec<S>), Stop> {
        let mut found = vec![start.clone()];
        let mut numbers = FxHashMap::from_iter([(start, 0)]);
        let mut labels: FxHashSet<Arc<Label>> = FxHashSet::default();
        let mut choices = Vec::new();
        while let Some(state) = found.get(choices.len()) {
            let of_state = visits(state)?;
            let mut numbered = |(label, next): Outcome<S>| {
                let number = *numbers.entry(next).or_insert_with_key(|next| {
                    found.push(next.clone());
                    found.len() - 1
                });
                labels.insert(label.clone());
                (labels.get(&label).map_or(label, Arc::clone), number)
            };
            choices.push(
                of_state.into_iter().map(|choice| choice.into_iter().map(&mut numbered).collect()).collect(),
            );
        }
        Ok((Self::from_choices(choices), found))
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = &Label> {
        self.choices.iter().flatten().flatten().map(|(label, _)| &**label)
    }

    /// The names of the doors by which the king comes or leaves, in ascending order.
    pub(super) fn doors(&self) -> Vec<&str> {
        self.labels().flat_map(|label| [&*label.from, &*label.ending.to]).unique().sorted().collect()
    }
}

#[derive(Serialize)]
struct MachineJson<'a> {
    states: usize,
    transitions: Vec<(usize, &'a str, &'a str, usize)>,
    known_as: Option<&'a str>,
    /// For each transition, if any of them pushes a piece out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pushed_out: Vec<&'a BTreeMap<String, u32>>,
    /// The choices that have several transitions, each by its place in the list.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    black_chooses: Vec<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    leak: Option<&'a str>,
}

impl Serialize for Machine {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let all = self.transitions();
        let pushes_out = all.iter().any(|transition| !transition.pushed_out.is_empty());
        let places =
            |choice: Vec<Transition>| choice.iter().flat_map(|each| all.binary_search(each)).collect();
        MachineJson {
            states: self.states(),
            transitions: all.iter().map(|each| (each.state, &*each.from, &*each.to, each.next)).collect(),
            known_as: self.known_as,
            pushed_out: all.iter().filter(|_| pushes_out).map(|each| &each.pushed_out).collect(),
            black_chooses: self.choices().filter(|choice| choice.len() > 1).map(places).collect(),
            leak: self.leak(),
        }
        .serialize(serializer)
    }
}
