//! A gadget as its file states it.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::contract::{Contract, Leaves, Term};
use super::count::Count;
use super::ruling::Breach;
use super::way::StatedWay;
use crate::format::{Instance, Stated};
use crate::game::{Colour, Direction, MoveLimit, Piece, Square};
use crate::runtime::InputError;

/// The comment that gives a file's version, before the number. A file without it has version 1.
pub(super) const VERSION_COMMENT: &str = "pushfight gadget, version";
/// Version 2 adds `transition:` lines. A file without them is written as version 1, which older releases read.
pub(super) const VERSION: u32 = 2;

/// A drawing with its doors, and perhaps a contract. It parses from a gadget file, and displays as one.
#[derive(Clone, Debug)]
pub struct Gadget {
    /// The file's name, for messages.
    pub(crate) name: String,
    /// The drawing at size 1.
    pub(super) instance: Instance,
    pub(crate) role: Option<Role>,
    /// The columns and the rows that stand n times at size n, each in ascending order.
    pub(super) stretched: [Vec<u32>; 2],
    pub(super) sizes: Option<RangeInclusive<u32>>,
    /// The first column of a right part, which the reduction may set further right.
    pub(super) split: Option<u32>,
    pub(super) doors: Vec<Door>,
    pub(super) contract: Option<Contract>,
    /// Each statement of the contract, with its value as the file spells it.
    pub(super) terms: Vec<(Term, Stated<String>)>,
    /// If no gadget can waste the moves of the file's `moves:` line, why it cannot be judged as a passage.
    pub(super) unwastable: Option<InputError>,
}

/// A boundary edge at which the gadget joins the rest of a board.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Door {
    pub(super) name: String,
    pub(super) square: Square,
    pub(super) side: Direction,
    /// For an outlet, the holes that lie in line with it, further out.
    pub(super) holes: Option<Count>,
}

/// The part that a gadget which the king passes through plays on the Q3SAT board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Existential,
    Universal,
    Bridge,
    Clause,
    Reward,
}

impl Role {
    pub(crate) const ALL: [Self; 5] =
        [Self::Existential, Self::Universal, Self::Bridge, Self::Clause, Self::Reward];
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["existential", "universal", "bridge", "clause", "reward"][*self as usize])
    }
}

impl From<Instance> for Gadget {
    /// A drawing with no door and no contract.
    fn from(instance: Instance) -> Self {
        Self {
            name: "gadget".into(),
            instance,
            role: None,
            stretched: Default::default(),
            sizes: None,
            split: None,
            doors: Vec::new(),
            contract: None,
            terms: Vec::new(),
            unwastable: None,
        }
    }
}

impl Gadget {
    /// The sizes for which the file states its contract. A gadget that does not stretch has only size 1.
    pub fn sizes(&self) -> RangeInclusive<u32> {
        self.sizes.clone().unwrap_or(1..=1)
    }

    /// Size 1, or the nearest that the gadget has.
    pub fn usual_size(&self) -> u32 {
        1.clamp(*self.sizes().start(), *self.sizes().end())
    }

    /// Whether the file names a door.
    pub fn has_door(&self) -> bool {
        !self.doors.is_empty()
    }

    /// Whether the file has `transition:` lines.
    pub fn states_a_machine(&self) -> bool {
        matches!(&self.contract, Some(Contract::Passage(passage)) if passage.machine.is_some())
    }

    /// Whether the file names the part that the gadget plays on the Q3SAT board.
    pub fn has_role(&self) -> bool {
        self.role.is_some()
    }

    /// The drawing at size 1, with what the file states about it as a position.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The statements of the file's contract, each as `wastes 4` or `way: in to out`.
    pub(crate) fn statements(&self) -> impl Iterator<Item = Stated<String>> {
        self.terms.iter().map(|(term, Stated { claim, span })| Stated {
            claim: if *term == Term::Wastes { claim.clone() } else { format!("{}: {claim}", term.key()) },
            span: span.clone(),
        })
    }

    /// The statement that a breach of the file's contract shows to be false.
    pub(crate) fn broken_statement(&self, breach: &Breach) -> Option<Stated<String>> {
        let place = self.terms.iter().position(|(term, _)| Some(*term) == breach.term);
        self.statements().nth(place.unwrap_or(0))
    }

    /// The file's `moves:` line.
    pub(crate) fn moves(&self) -> Option<MoveLimit> {
        self.instance.moves
    }

    /// The moves that the contract says are wasted at one of the sizes.
    pub(crate) fn wastes(&self, size: u32) -> Option<u32> {
        match self.contract {
            Some(Contract::Wastes(moves)) => Some(moves.at(size)),
            _ => None,
        }
    }

    /// Whether the outlets have the holes that a way needs at a size. A door has one.
    pub(super) fn has_room_for(&self, way: &StatedWay, size: u32) -> bool {
        way.pushed_out.iter().all(|(name, count)| {
            let holes = self.doors.iter().find(|door| door.name == *name).and_then(|door| door.holes);
            count.at(size) <= holes.map_or(1, |holes| holes.at(size))
        })
    }

    pub(super) fn kings(&self, colour: Colour) -> usize {
        let position = &self.instance.position;
        position.board().squares().filter(|&at| position.piece(at) == Some(Piece::king(colour))).count()
    }

    /// Whether the two have the same squares, pieces and doors at every size.
    pub(crate) fn is_drawn_as(&self, other: &Self) -> bool {
        (&self.instance.position, &self.stretched, self.split, &self.doors)
            == (&other.instance.position, &other.stretched, other.split, &other.doors)
    }

    /// This drawing, held to the contract, sizes and holes of a model whose place it takes. Only the squares that
    /// must be left full stay its own, since they are named in the drawing.
    pub(crate) fn standing_in_for(&self, model: &Self) -> Result<Self, String> {
        let mut doors = Vec::new();
        for wanted in &model.doors {
            let matches = |door: &&Door| door.name == wanted.name && door.side == wanted.side;
            let key = if wanted.holes.is_some() { "an outlet" } else { "a door" };
            let missing = || format!("it needs {key} named `{}` that faces {}", wanted.name, wanted.side);
            doors.push(Door {
                holes: wanted.holes,
                ..self.doors.iter().find(matches).ok_or_else(missing)?.clone()
            });
        }
        if self.split.is_some() != model.split.is_some() {
            return Err(format!(
                "it {} `split:` line",
                if self.split.is_some() { "may have no" } else { "needs a" }
            ));
        }
        if self.kings(Colour::White) + self.kings(Colour::Black) > 0 {
            return Err("it may hold no king".into());
        }
        let mut contract = model.contract.clone();
        if let Some(Contract::Passage(passage)) = &mut contract {
            passage.leaves.retain(|&leaves| leaves == Leaves::BlackShutIn);
            if let Some(Contract::Passage(own)) = &self.contract {
                passage.leaves.extend(own.leaves.iter().filter(|&&leaves| leaves != Leaves::BlackShutIn));
            }
        }
        let mut instance = self.instance.clone();
        instance.moves = model.instance.moves;
        Ok(Self { instance, doors, contract, sizes: model.sizes.clone(), ..self.clone() })
    }
}

impl fmt::Display for Gadget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let column = |column| Square::new(column, 0).column_name();
        let [columns, rows] = &self.stretched;
        let columns = columns.iter().map(|&index| format!("column {}", column(index)));
        let stretched = columns.chain(rows.iter().map(|row| format!("row {}", row + 1))).join(", ");
        let mut lines =
            vec![format!("; {VERSION_COMMENT} {}", if self.states_a_machine() { VERSION } else { 1 })];
        let comments = self.instance.comments.iter().flat_map(|comment| comment.split(['\n', '\r']));
        lines.extend(comments.map(|comment| format!("; {comment}").trim_end().to_owned()));
        lines.extend(self.role.map(|role| format!("role: {role}")));
        lines.extend((!stretched.is_empty()).then(|| format!("stretch: {stretched}")));
        lines.extend(self.sizes.iter().map(|sizes| format!("sizes: {} to {}", sizes.start(), sizes.end())));
        lines.extend(self.split.map(|split| format!("split: {}", column(split))));
        lines.extend(self.contract.iter().flat_map(Contract::lines));
        lines.extend(self.doors.iter().map(|Door { name, square, side, holes }| match holes {
            Some(holes) => format!("outlet: {square} {side} {name}, {holes} holes"),
            None if *name == square.to_string() => format!("door: {square} {side}"),
            None => format!("door: {square} {side} {name}"),
        }));
        lines.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        let mut drawing = self.instance.clone();
        drawing.comments.clear();
        drawing.fmt(f)
    }
}
