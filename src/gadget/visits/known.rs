//! The gadgets that have names in the literature on motion planning.

use std::sync::{Arc, LazyLock};

use itertools::Itertools;

use crate::format::Source;
use crate::gadget::harness::Harness;
use crate::gadget::machine::stated::StatedMachine;
use crate::gadget::machine::{Choice, Machine};
use crate::gadget::way::{Ending, Label, StatedWay};
use crate::game::{Direction, Square};
use crate::runtime::{Budget, Stop};

/// Each name with its transitions. A name that stands twice has two usual forms. `a <> b` is a way in both directions.
const KNOWN: &[(&str, &str)] = &[
    ("wire", "0 -> 0: a <> b"),
    ("diode", "0 -> 0: a to b"),
    ("branching hallway", "0 -> 0: a <> b; 0 -> 0: a <> c; 0 -> 0: b <> c"),
    ("crossover", "0 -> 0: a <> b; 0 -> 0: c <> d"),
    ("directed crossover", "0 -> 0: a to b; 0 -> 0: c to d"),
    ("crumbler", "0 -> 1: a <> b"),
    ("dicrumbler", "0 -> 1: a to b"),
    ("1-toggle", "0 -> 1: a to b; 1 -> 0: b to a"),
    ("2-toggle", "0 -> 1: a to b; 0 -> 1: c to d; 1 -> 0: b to a; 1 -> 0: d to c"),
    ("locking 2-toggle", "0 -> 1: a to b; 1 -> 0: b to a; 0 -> 2: c to d; 2 -> 0: d to c"),
    ("toggle-lock", "0 -> 1: a to b; 1 -> 0: b to a; 0 -> 0: c <> d"),
    ("tripwire-lock", "0 -> 1: a <> b; 1 -> 0: a <> b; 0 -> 0: c <> d"),
    ("tripwire-toggle", "0 -> 1: a <> b; 1 -> 0: a <> b; 0 -> 1: c to d; 1 -> 0: d to c"),
    ("self-closing door", "0 -> 1: a to a; 1 -> 0: c to d"),
    ("self-closing door", "0 -> 1: a to a; 1 -> 1: a to a; 1 -> 0: c to d"),
    ("self-closing door", "0 -> 1: a to b; 1 -> 1: a to b; 1 -> 0: c to d"),
    ("symmetric self-closing door", "0 -> 1: a to b; 1 -> 0: c to d"),
    ("door", "0 -> 1: a to b; 1 -> 1: a to b; 1 -> 1: c to d; 1 -> 0: e to f; 0 -> 0: e to f"),
];

static MACHINES: LazyLock<Vec<(&str, Machine)>> = LazyLock::new(|| {
    let read = |&(name, text): &(&'static str, &str)| {
        let both_ways = |line: &str| match line
            .split_once(": ")
            .and_then(|(states, way)| Some((states, way.split_once(" <> ")?)))
        {
            Some((states, (a, b))) => format!("{states}: {a} to {b}\n{states}: {b} to {a}"),
            None => line.to_owned(),
        };
        let source = Source::new(name, &text.split("; ").map(both_ways).join("\n"));
        let lines = source.text().lines().collect_vec();
        let stated = StatedMachine::read(&source, &lines, |way| StatedWay::read_alone(&source, way));
        (name, stated.expect("a known machine is well formed").at(1))
    };
    KNOWN.iter().map(read).collect()
});

pub(in crate::gadget) fn known_names() -> impl Iterator<Item = &'static str> {
    KNOWN.iter().map(|entry| entry.0).dedup()
}

/// The first form of the gadget with this name. Case and hyphens do not matter.
pub(in crate::gadget) fn known_machine(name: &str) -> Option<(&'static str, &'static Machine)> {
    let plain = |name: &str| name.to_lowercase().replace(['-', '_'], " ");
    MACHINES.iter().find(|entry| plain(entry.0) == plain(name)).map(|entry| (entry.0, &entry.1))
}

/// The name of a merged machine, which may start in any state of the known one.
pub(super) fn name_of(
    machine: &Machine,
    harness: &Harness<'_>,
    budget: &Budget,
) -> Result<Option<&'static str>, Stop> {
    let doors = machine.doors();
    let size = |machine: &Machine| (machine.states(), machine.labels().count(), machine.doors().len());
    let candidates = MACHINES.iter().filter(|entry| size(&entry.1) == size(machine));
    for (name, known) in candidates {
        let own_states = (0..known.states()).collect_vec();
        for (start, names) in (0..known.states()).cartesian_product(doors.iter().permutations(doors.len())) {
            let known_doors = known.doors();
            let renamed = |door: &str| {
                known_doors.iter().position(|&known| known == door).map_or("", |place| names[place])
            };
            let is_placed = !name.ends_with("crossover") || cross(harness, ["a", "b", "c", "d"].map(renamed));
            if is_placed
                && machine.is_bisimilar(&known.quotient(start, &own_states).0.renamed(renamed), budget)?
            {
                return Ok(Some(name));
            }
        }
    }
    Ok(None)
}

impl Machine {
    fn renamed<'a>(&self, name: impl Fn(&str) -> &'a str) -> Self {
        let label = |Label { from, ending }: &Label| {
            Arc::new(Label {
                from: name(from).into(),
                ending: Ending { to: name(&ending.to).into(), ..ending.clone() },
            })
        };
        let choice = |choice: &Choice| choice.iter().map(|(old, next)| (label(old), *next)).collect();
        Self::from_choices(self.choices.iter().map(|choices| choices.iter().map(choice).collect()).collect())
    }
}

/// Whether a way between the first two of these doors must cross one between the last two. That is so if the two pairs
/// alternate along the boundary.
fn cross(harness: &Harness<'_>, names: [&str; 4]) -> bool {
    let all = harness.drawing.gadget.doors.iter().zip(&harness.corridors);
    let ends = names
        .map(|name| all.clone().find(|(door, _)| door.name == name).map(|(door, at)| (at[1], door.side)));
    let Some(start) = ends[0] else { return false };
    let is_outside =
        |square: Square| harness.corridors.iter().any(|corridor| corridor[1..].contains(&square));
    let inside = |square: Square, side| {
        square.neighbour(side).filter(|&next| harness.position.board().contains(next) && !is_outside(next))
    };
    // The next edge of the boundary, clockwise.
    let onward = |&(square, side): &(Square, Direction)| {
        let along = match side {
            Direction::Up => Direction::Right,
            Direction::Right => Direction::Down,
            Direction::Down => Direction::Left,
            Direction::Left => Direction::Up,
        };
        let Some(next) = inside(square, along) else { return Some((square, along)) };
        Some(inside(next, side).map_or((next, side), |corner| (corner, along.opposite())))
    };
    let Some(first) = inside(start.0, start.1.opposite()).map(|square| (square, start.1)) else {
        return false;
    };
    let boundary = std::iter::successors(onward(&first), onward).take_while(|&edge| edge != first);
    let met = boundary.filter_map(|(square, side)| {
        ends.iter().position(|&end| end == square.neighbour(side).zip(Some(side)))
    });
    matches!(met.collect_vec()[..], [_, 1, _])
}
