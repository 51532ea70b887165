//! A gadget's contract, checked at one size.

use itertools::Itertools;

use super::contract::Contract;
use super::file::Gadget;
use super::passage::Visit;
use super::rig::{Joined, Misfit, Rig};
use super::ruling::{Breach, Inspection, Ruling, Tally};
use super::wasting::Duel;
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
        let rig = self.rig(size, self.joined(size)?)?;
        Ok(Tally::new(budget).inspect(|tally| match contract {
            Contract::Wastes(moves) => Duel::new(rig.named(&rig.position), moves.at(size), None).check(tally),
            Contract::Passage(passage) => {
                let mut entrances = passage.ways.iter().map(|way| way.from.as_str()).unique();
                entrances.try_for_each(|from| Visit::explore(&rig, from, tally)?.check(passage))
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
        self.joined(size)?;
        Ok(self.stated()?.summary(size))
    }

    fn stated(&self) -> Result<&Contract, Error> {
        let missing = "it has no contract: add `expect: wastes C`, or a `way:` line for each way through it";
        self.contract.as_ref().ok_or_else(|| self.fault(missing))
    }

    /// The drawing at one of the [sizes](Self::sizes) as it is judged, with a named corridor at each door.
    ///
    /// ```
    /// let gadget: pushfight::gadget::Gadget = "door: a1 left in\n.o.".parse()?;
    /// assert_eq!(gadget.board(1)?.position.board().area(), 4);
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn board(&self, size: u32) -> Result<Instance, Error> {
        let rig = self.rig(size, self.joined(size)?)?;
        let mut board = rig.named(&rig.position);
        board.moves = self.wastes(size).map(|moves| MoveLimit::AtMost(moves.into())).or(board.moves);
        Ok(board)
    }

    /// What the doors are joined to. A drawing with a black king is taken for one that wastes moves.
    pub(super) fn joined(&self, size: u32) -> Result<Joined, Error> {
        let sizes = self.sizes();
        if !sizes.contains(&size) {
            return Err(self.fault(format!(
                "its sizes are {} to {}, not {size}",
                sizes.start(),
                sizes.end()
            )));
        }
        Ok(match self.wastes(size) {
            Some(moves) => Joined::Wasting(moves),
            None if self.kings(Colour::Black) > 0 => Joined::Wasting(0),
            None => Joined::Passage,
        })
    }

    pub(super) fn rig(&self, size: u32, joined: Joined) -> Result<Rig<'_>, Error> {
        Rig::new(self.at(size), joined).map_err(|Misfit(door, cause)| match door {
            Some(door) => self.fault(format!("door {}: {cause}", self.doors[door].name)),
            None => self.fault(cause),
        })
    }

    /// A reason why this gadget cannot be used as asked.
    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::Usage(format!("{}: {cause}", self.name))
    }
}
