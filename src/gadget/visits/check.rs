//! A drawing's machine, and the check of a contract that states one.

use itertools::Itertools;

use super::plain::Visits;
use super::{known, quick};
use crate::gadget::contract::Term;
use crate::gadget::harness::{self, CorridorKind, Harness};
use crate::gadget::machine::Machine;
use crate::gadget::machine::simulation::Simulation;
use crate::gadget::machine::stated::StatedMachine;
use crate::gadget::way::Label;
use crate::gadget::{CheckError, Gadget, PositionCounter};
use crate::game::{Colour, Position};
use crate::runtime::{Budget, Error, Stop};

/// With more states than this, a machine comes with no position for each.
const MOST_BOARDS: usize = 12;

impl Gadget {
    /// Works out the machine of a passage at one of the [sizes](Self::sizes), unless the budget stops it.
    pub fn machine(&self, size: u32, budget: &Budget) -> Result<Result<Machine, Stop>, Error> {
        self.corridor_kind(size)?;
        self.check_rules()?;
        Ok(Machine::of(&self.harness(size, CorridorKind::Passage)?, &mut PositionCounter::new(budget)))
    }
}

impl Machine {
    fn of(harness: &Harness<'_>, counter: &mut PositionCounter<'_>) -> Result<Self, Stop> {
        if let Some((unmerged, position)) = quick::unfold(harness, counter)? {
            return unmerged.finished(harness, None, |state| Some(position(state)), counter.budget);
        }
        Self::by_plain_rules(harness, counter)
    }

    pub(super) fn by_plain_rules(
        harness: &Harness<'_>,
        counter: &mut PositionCounter<'_>,
    ) -> Result<Self, Stop> {
        let mut visits = Visits::new(harness);
        let (unmerged, contents) = visits.unfold(counter)?;
        let position = |state: usize| contents[state].as_ref().map(|content| visits.on_harness(content));
        unmerged.finished(harness, visits.omission, position, counter.budget)
    }

    /// Merges the states, and adds what a description tells of them.
    fn finished(
        &self,
        harness: &Harness<'_>,
        omission: Option<&str>,
        position: impl Fn(usize) -> Option<Position>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (mut machine, olds) = self.merged(budget)?;
        let doors = &harness.drawing.gadget.doors;
        let is_outlet = |name: &String| doors.iter().any(|door| door.name == *name && door.holes.is_some());
        let leak = |label: &Label| match label.ending.pushed_out.keys().find(|&name| !is_outlet(name)) {
            Some(door) => Some(format!("the visit `{label}` leaves a piece outside the door `{door}`")),
            None => is_outlet(&label.ending.to)
                .then(|| format!("the visit `{label}` takes the king into an outlet")),
        };
        machine.is_incomplete = omission.is_some();
        machine.leak = omission.map(String::from).or_else(|| machine.labels().find_map(leak));
        if machine.leak.is_none() {
            machine.known_as = known::name_of(&machine, harness, budget)?;
        }
        if olds.len() <= MOST_BOARDS {
            let boards = olds.into_iter().map_while(position).map(|position| harness.named(&position));
            machine.boards = boards.collect();
        }
        Ok(machine)
    }

    /// The machine as a contract, unless Black can do something that no transition shows.
    pub(in crate::gadget) fn as_contract(&self) -> Option<StatedMachine> {
        (!self.is_incomplete).then(|| StatedMachine::of(self))
    }
}

impl StatedMachine {
    /// Succeeds if the drawing and this machine are each as good for White as the other.
    pub(in crate::gadget) fn check(
        &self,
        harness: &Harness<'_>,
        counter: &mut PositionCounter<'_>,
    ) -> Result<(), CheckError> {
        let budget = counter.budget;
        let size = harness.drawing.size;
        let mut visits = Visits::new(harness);
        let (unmerged, contents) = visits.unfold(counter)?;
        if let Some(omission) = visits.omission {
            let play = harness::play_through::<()>(&harness.named(&harness.position), Colour::Black, &[]);
            return Err(CheckError::broken_at(
                Some(Term::Transition(0)),
                format!("{omission}, which no machine states"),
                play,
            ));
        }
        let firsts = unmerged.first_alike(budget)?;
        let (drawn, olds) = unmerged.quotient(0, &firsts);
        let stated = self.at(size);
        if drawn.is_bisimilar(&stated, budget)? {
            return Ok(());
        }
        let extra = Simulation::new(&drawn, &stated, budget)?.refutation().map(|refutation| (refutation, 0));
        let missing =
            Simulation::new(&stated, &drawn, budget)?.refutation().map(|refutation| (refutation, 1));
        // `side` says which of the two outcomes of each shared visit is the drawing's.
        let Some((refutation, side)) =
            extra.into_iter().chain(missing).min_by_key(|entry| entry.0.shared.len())
        else {
            return Ok(());
        };
        let reached = refutation.shared.iter().fold(0, |state, outcomes| {
            let (label, next) = outcomes[side];
            let mut own = unmerged.choices[state].iter().flatten();
            own.find(|own| own.0 == *label && firsts[own.1] == olds[*next]).map_or(olds[*next], |own| own.1)
        });
        let state = refutation.shared.last().map_or(0, |outcomes| outcomes[1 - side].1);
        let last = refutation.unmatched.iter().map(|(label, _)| label).dedup().join(" | ");
        let shared = refutation.shared.iter().map(|outcomes| outcomes[0].0.to_string()).collect_vec();
        let when = match shared.is_empty() {
            true => "on the first visit".to_owned(),
            false => format!("after {}", shared.iter().map(|visit| format!("`{visit}`")).join(", ")),
        };
        let name = self.name(state);
        let reason = match side {
            0 => {
                format!("{when}, White can force `{last}`, which the contract does not allow in state {name}")
            }
            _ => format!("{when}, White cannot force `{last}`, which the contract allows in state {name}"),
        };
        let visit = &refutation.unmatched[0].0;
        let (position, line) = match &contents[reached] {
            Some(content) => visits.line(content, visit, counter)?,
            None => (harness.position.clone(), Vec::new()),
        };
        let play = harness::play_as_far_as_legal(
            &harness.named(&position),
            Colour::Black,
            &line.iter().collect_vec(),
        );
        let term = Term::Transition(self.line_about(state, visit, size));
        Err(CheckError::broken_at(Some(term), reason, play).after_visits([shared, vec![last]].concat()))
    }
}
