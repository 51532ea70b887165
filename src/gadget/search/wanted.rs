//! The contract that a search for a passage is to meet.

use std::path::Path;

use itertools::Itertools;

use crate::format::Source;
use crate::gadget::contract::{Chooser, Contract, Passage};
use crate::gadget::file::{Door, Gadget};
use crate::gadget::machine::Machine;
use crate::gadget::machine::stated::StatedMachine;
use crate::gadget::visits::{known_machine, known_names};
use crate::gadget::way::{Label, NOWHERE, START, StatedWay, WIN};
use crate::game::{Direction, Square};
use crate::runtime::{Budget, Error, Stop};

/// So many visits of a machine are compared before the plain rules are asked.
const VISITS_COMPARED: u32 = 6;

/// A visit between two doors, by their numbers, in which no piece goes out but the king's own pawn.
#[derive(Clone, Copy)]
pub(super) struct CleanVisit {
    pub(super) state: usize,
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) next: usize,
}

/// What [`find_like`](super::find_like) looks for: a passage's doors, and its contract.
#[derive(Clone)]
pub struct Wanted {
    /// Their squares and sides mean nothing.
    pub(super) doors: Vec<Door>,
    pub(super) contract: Passage,
    /// The name that the gadget must be known by.
    pub(super) name: Option<&'static str>,
    /// Each starts in state 0, or in a state that an earlier one leads to.
    pub(super) clean_visits: Vec<CleanVisit>,
    pub(super) states: usize,
    /// For each door, whether the contract lists all the visits from there.
    pub(super) speaks_of: Vec<bool>,
    /// How many visits in a row the contract speaks of, as far as that is worth comparing.
    pub(super) depth: u32,
    /// The squares of the drawing that the contract came with.
    squares: Option<u32>,
}

/// What a file asks a search for.
#[derive(Clone)]
#[non_exhaustive]
pub enum Model {
    /// A gadget that wastes this many moves.
    Wastes(u32),
    /// A passage.
    Passage(Box<Wanted>),
}

impl Model {
    /// Reads a word as the command line does: as a file's name, or else as the name of a known gadget.
    pub fn from_argument(argument: &Path, budget: &Budget) -> Result<Self, Error> {
        if argument.exists() || argument.as_os_str() == "-" {
            return Self::read(argument, budget);
        }
        let unknown = || {
            let names = Wanted::names().join(", ");
            Error::Usage(format!(
                "{}: there is no such file, and the known gadgets are: {names}",
                argument.display()
            ))
        };
        Ok(Self::Passage(argument.to_str().and_then(Wanted::named).ok_or_else(unknown)?.into()))
    }

    /// Reads the contract of a gadget file. A passage that has none stands for its machine, and a file of `transition:`
    /// lines needs no drawing.
    pub fn read(path: impl AsRef<Path>, budget: &Budget) -> Result<Self, Error> {
        let source = Source::read(path.as_ref())?;
        let wanted = match machine_alone(&source)? {
            Some(machine) => Wanted::of_machine(&machine.at(1), budget)?,
            None => {
                let gadget = Gadget::from_source(&source)?;
                if gadget.sizes().count() > 1 {
                    return Err(gadget.fault("it has several sizes, and a search finds a drawing of one"));
                }
                let size = *gadget.sizes().start();
                if let Some(moves) = gadget.wastes(size) {
                    return Ok(Self::Wastes(moves));
                }
                Wanted::like(&gadget, size, budget)?
            }
        };
        match wanted.unmet_need() {
            Some(need) => Err(source
                .error(format!("the search draws only white pawns, and this contract needs {need}"))
                .into()),
            None => Ok(Self::Passage(wanted.into())),
        }
    }
}

/// The machine of a file that has `transition:` lines, and otherwise only comments.
fn machine_alone(source: &Source) -> Result<Option<StatedMachine>, Error> {
    let lines = source
        .text()
        .lines()
        .filter_map(|line| line.split(';').next())
        .filter(|line| !line.trim().is_empty());
    let values = lines.map(|line| {
        line.split_once(':')
            .filter(|(key, _)| key.trim().eq_ignore_ascii_case("transition"))
            .map(|(_, value)| value.trim())
    });
    let Some(values) = values.collect::<Option<Vec<_>>>().filter(|values| !values.is_empty()) else {
        return Ok(None);
    };
    Ok(Some(StatedMachine::read(source, &values, |way| StatedWay::read_alone(source, way))?))
}

impl Wanted {
    /// The names that [`Self::named`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        known_names()
    }

    /// A gadget of the literature, such as `1-toggle`.
    pub fn named(name: &str) -> Option<Self> {
        let (name, machine) = known_machine(name)?;
        Some(Self { name: Some(name), ..Self::of_machine(machine, &Budget::default()).ok()? })
    }

    /// The most squares to search, unless the user says otherwise: 10, or up to 14 if the contract came with such a drawing.
    pub fn usual_squares(&self) -> u32 {
        self.squares.unwrap_or(0).clamp(10, 14)
    }

    fn of_machine(machine: &Machine, budget: &Budget) -> Result<Self, Stop> {
        let spilled =
            machine.transitions().into_iter().flat_map(|transition| transition.pushed_out.into_keys());
        let names = machine.doors().into_iter().map(String::from).chain(spilled).unique();
        let door = |name| Door { name, square: Square::new(0, 0), side: Direction::Up, holes: None };
        let contract = Passage { machine: Some(StatedMachine::of(machine)), ..Passage::default() };
        Self::new(names.map(door).collect(), contract, budget)
    }

    fn like(gadget: &Gadget, size: u32, budget: &Budget) -> Result<Self, Error> {
        gadget.check_rules()?;
        let contract = match &gadget.contract {
            Some(Contract::Passage(passage)) => passage.clone(),
            _ if gadget.doors.is_empty() || !gadget.is_passage() => {
                return Err(gadget.fault("it has no contract, and is no passage with doors"));
            }
            _ => {
                let machine = gadget.machine(size, budget)??;
                let cannot =
                    || gadget.fault(format!("no contract states it: {}", machine.leak().unwrap_or_default()));
                Passage { machine: Some(machine.as_contract().ok_or_else(cannot)?), ..Passage::default() }
            }
        };
        if !contract.leaves.is_empty() || gadget.sizes() != (1..=1) {
            return Err(gadget
                .fault("its `leaves:` and `sizes:` lines speak of this drawing, so no other can keep them"));
        }
        let squares = Some(gadget.instance.position.board().area() as u32);
        Ok(Self { squares, ..Self::new(gadget.doors.clone(), contract, budget)? })
    }

    fn new(doors: Vec<Door>, contract: Passage, budget: &Budget) -> Result<Self, Stop> {
        let machine = match &contract.machine {
            Some(stated) => stated.at(1).merged(budget)?.0,
            None => {
                let ways = contract.ways.iter().filter(|way| way.to != NOWHERE);
                Machine::from_choices(vec![
                    ways.map(|way| vec![(way.label(1).into(), 1)]).collect(),
                    Vec::new(),
                ])
            }
        };
        let door = |name: &str| doors.iter().position(|door| door.name == name && door.holes.is_none());
        let mut clean_visits = Vec::new();
        let mut reached = vec![0];
        let mut expanded = 0;
        while let Some(&state) = reached.get(expanded) {
            for (label, next) in machine.choices[state].iter().flatten() {
                let Label { from, ending } = &**label;
                if let Some((from, to)) =
                    door(from).zip(door(&ending.to)).filter(|_| ending.pushed_out.is_empty())
                {
                    clean_visits.push(CleanVisit { state, from, to, next: *next });
                    reached.extend(Some(*next).filter(|next| !reached.contains(next)));
                }
            }
            expanded += 1;
        }
        let is_machine = contract.machine.is_some();
        let is_listed = |door: &Door| is_machine || contract.ways.iter().any(|way| way.from == door.name);
        Ok(Self {
            speaks_of: doors.iter().map(|door| door.holes.is_none() && is_listed(door)).collect(),
            depth: if is_machine { VISITS_COMPARED } else { 1 },
            states: machine.states(),
            name: None,
            squares: None,
            clean_visits,
            doors,
            contract,
        })
    }

    pub(super) fn is_machine(&self) -> bool {
        self.contract.machine.is_some()
    }

    /// What the contract needs that white pawns cannot give.
    fn unmet_need(&self) -> Option<&'static str> {
        let machine = self.contract.machine.as_ref().map(|stated| stated.at(1)).unwrap_or_default();
        let ends = self
            .contract
            .ways
            .iter()
            .flat_map(|way| [&*way.from, &*way.to])
            .chain(machine.doors())
            .collect_vec();
        let black_picks =
            self.contract.chooser == Chooser::Black || machine.choices().any(|choice| choice.len() > 1);
        let needs =
            [(black_picks || ends.contains(&WIN), "a black piece"), (ends.contains(&START), "a white king")];
        needs.into_iter().find_map(|(is_needed, need)| is_needed.then_some(need))
    }
}
