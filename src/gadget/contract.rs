//! What a gadget's file says that it does.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::count::Count;
use super::machine::stated::StatedMachine;
use super::way::StatedWay;
use crate::game::Area;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Contract {
    Wastes(Count),
    Passage(Passage),
}

/// One statement of a contract. Ways, `leaves:` and transitions are numbered in the order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Wastes,
    Way(usize),
    Chooser,
    Leaves(usize),
    Transition(usize),
}

impl Term {
    /// The key of its line.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Wastes => "expect",
            Self::Way(_) => "way",
            Self::Chooser => "chooser",
            Self::Leaves(_) => "leaves",
            Self::Transition(_) => "transition",
        }
    }
}

/// The contract of a gadget that the white king passes through.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Passage {
    /// For each door that one of these starts from, they are all the ways from there.
    pub(super) ways: Vec<StatedWay>,
    pub(super) chooser: Chooser,
    /// What holds whenever the king leaves by one of the ways.
    pub(super) leaves: Vec<Leaves>,
    /// What any number of visits can do. The rest speaks of the first visit alone.
    pub(super) machine: Option<StatedMachine>,
}

/// Who decides which way the king takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Chooser {
    /// White can force each way.
    #[default]
    White,
    /// White can always get through, and Black can shut all ways but any one.
    Black,
    /// There is one way, and the king never has a choice of push.
    Nobody,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leaves {
    /// Every square in this part of the drawing holds a white pawn.
    Full(Area),
    /// No black pawn can move.
    BlackShutIn,
}

impl fmt::Display for Chooser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::White => "White",
            Self::Black => "Black",
            Self::Nobody => "nobody",
        })
    }
}

impl fmt::Display for Leaves {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Full(Area { low, high }) => write!(f, "{low} to {high} full"),
            Self::BlackShutIn => f.write_str("Black shut in"),
        }
    }
}

impl Contract {
    /// The contract's lines in a file.
    pub(super) fn lines(&self) -> Vec<String> {
        match self {
            Self::Wastes(moves) => vec![format!("expect: wastes {moves}")],
            Self::Passage(Passage { ways, chooser, leaves, machine }) => {
                let chooser = (!ways.is_empty()).then(|| format!("chooser: {chooser}"));
                let transitions =
                    machine.iter().flat_map(StatedMachine::lines).map(|line| format!("transition: {line}"));
                let ways = ways.iter().map(|way| format!("way: {way}"));
                let leaves = leaves.iter().map(|leaves| format!("leaves: {leaves}"));
                ways.chain(chooser).chain(leaves).chain(transitions).collect()
            }
        }
    }

    /// The contract in a few words.
    pub(super) fn summary(&self, size: u32) -> String {
        match self {
            Self::Wastes(moves) => format!("wastes {}", moves.at(size)),
            Self::Passage(Passage { ways, chooser, machine, .. }) => {
                let ways =
                    (!ways.is_empty()).then(|| format!("{}; {chooser} chooses", ways.iter().join("; ")));
                ways.into_iter().chain(machine.as_ref().map(StatedMachine::summary)).join("; ")
            }
        }
    }
}
