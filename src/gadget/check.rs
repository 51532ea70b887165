//! A gadget's contract, checked at one size.
//!
//! A drawing may have rows and columns that stretch, and its *size* is how often they are repeated. This file puts the
//! drawing on its `harness`, which is a small board with a corridor at each door. `wasting` or `passage` then solves
//! the game on that board.

use itertools::Itertools;

use super::contract::Contract;
use super::file::Gadget;
use super::harness::{CorridorKind, Harness, HarnessError};
use super::passage::Visit;
use super::ruling::{Breach, Inspection, PositionCounter, Ruling};
use super::wasting::WastingGame;
use crate::format::Instance;
use crate::game::{Colour, MoveLimit};
use crate::runtime::{Budget, Error, Halt};

impl Gadget {
    /// Checks the contract at one of the [sizes](Self::sizes), in every position that can arise.
    ///
    /// ```
    /// use pushfight::Budget;
    /// use pushfight::gadget::{Gadget, Ruling};
    ///
    /// let corridor: Gadget = "door: a1 left in\ndoor: c1 right out\nway: in to out\n...".parse()?;
    /// assert!(matches!(corridor.check(1, &Budget::default())?.ruling, Ruling::Holds));
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn check(&self, size: u32, budget: &Budget) -> Result<Inspection, Error> {
        let contract = self.stated()?;
        let harness = self.harness(size, self.corridor_kind(size)?)?;
        Ok(PositionCounter::new(budget).inspect(|counter| match contract {
            Contract::Wastes(moves) => {
                WastingGame::new(harness.named(&harness.position), moves.at(size), None).check(counter)
            }
            Contract::Passage(passage) => {
                passage.machine.iter().try_for_each(|machine| machine.check(&harness, counter))?;
                let mut entrances = passage.ways.iter().map(|way| way.from.as_str()).unique();
                entrances.try_for_each(|from| Visit::explore(&harness, from, counter)?.check(passage))
            }
        }))
    }

    /// The first size at which the contract fails, with the breach.
    pub(crate) fn first_breach(&self, budget: &Budget) -> Result<Option<(u32, Box<Breach>)>, Halt> {
        for size in self.sizes() {
            match self.check(size, budget)?.ruling {
                Ruling::Holds => {}
                Ruling::Broken(breach) => return Ok(Some((size, breach))),
                Ruling::Unknown(stop) => return Err(stop.into()),
            }
        }
        Ok(None)
    }

    /// The contract at one of the [sizes](Self::sizes) in a few words, or an error if the file states none.
    pub fn contract(&self, size: u32) -> Result<String, Error> {
        self.corridor_kind(size)?;
        Ok(self.stated()?.summary(size))
    }

    fn stated(&self) -> Result<&Contract, Error> {
        self.check_rules()?;
        let missing = "it has no contract: add `expect: wastes C`, or a `way:` line for each way through it";
        self.contract.as_ref().ok_or_else(|| self.fault(missing))
    }

    /// Fails for a passage whose file states rules under which it cannot be judged.
    pub(super) fn check_rules(&self) -> Result<(), Error> {
        self.unwastable.clone().filter(|_| self.is_passage()).map_or(Ok(()), |error| Err(error.into()))
    }

    /// Whether the drawing is a passage. One with a black king is taken to waste moves, unless its file says otherwise.
    pub fn is_passage(&self) -> bool {
        match self.contract {
            Some(Contract::Wastes(_)) => false,
            Some(Contract::Passage(_)) => true,
            None => {
                self.kings(Colour::Black) == 0
                    || self.role.is_some()
                    || self.moves() == Some(MoveLimit::AtMost(0))
                    || self.doors.iter().any(|door| door.holes.is_some())
            }
        }
    }

    /// The drawing at one of the [sizes](Self::sizes) as it is judged, with a named corridor at each door.
    ///
    /// ```
    /// let gadget: pushfight::gadget::Gadget = "door: a1 left in\n.o.".parse()?;
    /// assert_eq!(gadget.board(1)?.position.board().area(), 4);
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn board(&self, size: u32) -> Result<Instance, Error> {
        let harness = self.harness(size, self.corridor_kind(size)?)?;
        let mut board = harness.named(&harness.position);
        board.moves = self.wastes(size).map(|moves| MoveLimit::AtMost(moves.into())).or(board.moves);
        Ok(board)
    }

    /// What the corridors at the doors hold at this size.
    pub(super) fn corridor_kind(&self, size: u32) -> Result<CorridorKind, Error> {
        let sizes = self.sizes();
        if !sizes.contains(&size) {
            return Err(self.fault(format!(
                "its sizes are {} to {}, not {size}",
                sizes.start(),
                sizes.end()
            )));
        }
        Ok(match self.wastes(size) {
            Some(moves) => CorridorKind::Wasting(moves),
            None if self.is_passage() => CorridorKind::Passage,
            None => CorridorKind::Wasting(0),
        })
    }

    pub(super) fn harness(&self, size: u32, corridor_kind: CorridorKind) -> Result<Harness<'_>, Error> {
        Harness::new(self.at(size), corridor_kind).map_err(|HarnessError(door, cause)| match door {
            Some(door) => self.fault(format!("door {}: {cause}", self.doors[door].name)),
            None => self.fault(cause),
        })
    }

    /// A reason why this gadget cannot be used as asked.
    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::Usage(format!("{}: {cause}", self.name))
    }
}
