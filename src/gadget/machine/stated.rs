//! A machine as a contract states it, in `transition:` lines.
//!
//! ```text
//! transition: shut -> open: key to key       The state before, the state after, and the way.
//! transition: open -> shut: in to out
//! transition: 0 -> 1: in to left | 0 -> 2: in to right       White can force one of these, and Black picks.
//! ```

use std::sync::Arc;

use itertools::Itertools;

use super::{Machine, State};
use crate::format::Source;
use crate::gadget::count::Count;
use crate::gadget::way::{Label, StatedWay};
use crate::runtime::InputError;

/// The value of the one line of a machine that has no transition.
const NONE: &str = "none";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::gadget) struct StatedMachine {
    /// Each state's name. The machine starts in the first.
    states: Vec<String>,
    /// For each line, its state, and each of its ways with the next state.
    lines: Vec<(State, Vec<(StatedWay, State)>)>,
}

impl StatedMachine {
    /// From the values of its lines, which are slices of the source. The machine starts in the state named `0`, or if
    /// there is none, in that of the first line.
    pub(in crate::gadget) fn read(
        source: &Source,
        lines: &[&str],
        read_way: impl Fn(&str) -> Result<StatedWay, InputError>,
    ) -> Result<Self, InputError> {
        if let Some(none) = lines.iter().find(|line| line.eq_ignore_ascii_case(NONE)) {
            return match lines.len() {
                1 => Ok(Self { states: vec!["0".into()], lines: Vec::new() }),
                _ => Err(source.error_at(none, "another line gives a transition")),
            };
        }
        let parts =
            lines.iter().map(|line| line.split('|').map(|text| split(source, text.trim())).try_collect());
        let lines: Vec<Vec<[&str; 3]>> = parts.try_collect()?;
        let names = lines.iter().flatten().flat_map(|[state, next, _]| [*state, *next]);
        let names =
            names.unique_by(|name| name.to_lowercase()).sorted_by_key(|&name| name != "0").collect_vec();
        let states = names.iter().map(|name| name.to_lowercase()).collect_vec();
        let numbers: rustc_hash::FxHashMap<&String, State> = states.iter().zip(0..).collect();
        let number = |name: &str| numbers[&name.to_lowercase()];
        let mut read = Vec::new();
        for parts in &lines {
            let first = number(parts[0][0]);
            let mut ways: Vec<(StatedWay, State)> = Vec::new();
            for &[state, next, way] in parts {
                let way = read_way(way)?;
                if number(state) != first || ways.first().is_some_and(|first| first.0.from != way.from) {
                    return Err(
                        source.error_at(state, "Black picks among visits from one state and one door")
                    );
                }
                ways.push((way, number(next)));
            }
            read.push((first, ways));
        }
        let machine = Self { states: states.clone(), lines: read };
        match machine.first_unreached() {
            Some(state) => Err(source
                .error_at(names[state], format!("no visits lead here from the first state, `{}`", names[0]))),
            None => Ok(machine),
        }
    }

    fn first_unreached(&self) -> Option<State> {
        let by_state = self.lines.iter().into_group_map_by(|line| line.0);
        let mut is_reached = vec![false; self.states.len()];
        let mut pending = vec![0];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_reached[state], true) {
                let lines = by_state.get(&state).into_iter().flatten();
                pending.extend(lines.flat_map(|line| &line.1).map(|(_, next)| *next));
            }
        }
        is_reached.iter().position(|is_reached| !is_reached)
    }

    pub(in crate::gadget) fn of(machine: &Machine) -> Self {
        let way = |Label { from, ending }: &Label| StatedWay {
            from: from.clone(),
            to: ending.to.clone(),
            pushed_out: ending
                .pushed_out
                .iter()
                .map(|(name, &count)| (name.clone(), Count::fixed(count)))
                .collect(),
        };
        let lines = machine.choices.iter().enumerate().flat_map(|(state, choices)| {
            choices
                .iter()
                .map(move |choice| (state, choice.iter().map(|(label, next)| (way(label), *next)).collect()))
        });
        Self {
            states: (0..machine.states()).map(|state| state.to_string()).collect(),
            lines: lines.collect(),
        }
    }

    /// The machine at one of the gadget's sizes.
    pub(in crate::gadget) fn at(&self, size: u32) -> Machine {
        let mut choices = vec![Vec::new(); self.states.len()];
        for (state, ways) in &self.lines {
            choices[*state].push(ways.iter().map(|(way, next)| (Arc::new(way.label(size)), *next)).collect());
        }
        Machine::from_choices(choices)
    }

    /// The value of each line.
    pub(in crate::gadget) fn lines(&self) -> Vec<String> {
        let line = |(state, ways): &(State, Vec<(StatedWay, State)>)| {
            ways.iter()
                .map(|(way, next)| format!("{} -> {}: {way}", self.states[*state], self.states[*next]))
                .join(" | ")
        };
        if self.lines.is_empty() { vec![NONE.into()] } else { self.lines.iter().map(line).collect() }
    }

    pub(in crate::gadget) fn summary(&self) -> String {
        let counted =
            |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let transitions = self.lines.iter().map(|line| line.1.len()).sum();
        format!(
            "a machine of {} and {}",
            counted(self.states.len(), "state"),
            counted(transitions, "transition")
        )
    }

    pub(in crate::gadget) fn name(&self, state: State) -> &str {
        &self.states[state]
    }

    /// The number of the line that says most about a visit in a state: its own, or one from that state, or one to it.
    pub(in crate::gadget) fn line_about(&self, state: State, visit: &Label, size: u32) -> usize {
        let has = |ways: &[(StatedWay, State)]| ways.iter().any(|(way, _)| way.label(size) == *visit);
        let distance = |(from, ways): &(State, Vec<(StatedWay, State)>)| {
            (*from != state, *from == state && !has(ways), ways.iter().all(|way| way.1 != state))
        };
        self.lines.iter().map(distance).position_min().unwrap_or(0)
    }
}

/// A transition's state, its next state and its way.
fn split<'a>(source: &Source, text: &'a str) -> Result<[&'a str; 3], InputError> {
    let expected = || source.error_at(text, "expected a transition such as `0 -> 1: in to out`");
    let (states, way) = text.split_once(':').ok_or_else(expected)?;
    let (state, next) =
        ["->", "→", " to "].iter().find_map(|arrow| states.split_once(arrow)).ok_or_else(expected)?;
    for name in [state.trim(), next.trim()] {
        if name.is_empty() || !name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter)) {
            return Err(source.error_at(name, "a state's name has only letters, digits, `-` and `_`"));
        }
    }
    Ok([state.trim(), next.trim(), way.trim()])
}
