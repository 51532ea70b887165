//! Proposes a true contract for a drawing, from what the drawing does, for `test --update` and `gadget describe`.
//!
//! The proposal is only a guess from the last two sizes. The caller must check it at every size.

use itertools::{EitherOrBoth, Itertools};

use super::behaviour::{Behaviour, Entrance, Way};
use super::contract::{Chooser, Contract, Passage, Term};
use super::count::Count;
use super::file::{Door, Gadget};
use super::machine::Machine;
use super::ruling::Ruling;
use super::way::{NOWHERE, StatedWay};
use crate::format::rewrite::Edit;
use crate::format::{Instance, Source};
use crate::game::{MoveLimit, Setup, Tile};
use crate::runtime::{Budget, Error, Halt};

impl Gadget {
    /// The drawing at one of its [sizes](Self::sizes), with the [machine](Self::machine) of that size as its contract.
    pub fn with_machine(&self, size: u32, machine: &Machine) -> Result<Self, Error> {
        let cannot =
            || self.fault(format!("no contract states what it does: {}", machine.leak().unwrap_or_default()));
        let passage =
            Passage { machine: Some(machine.as_contract().ok_or_else(cannot)?), ..Passage::default() };
        Ok(Self { contract: Some(Contract::Passage(passage)), ..self.drawn_at(size)? })
    }

    /// The drawing at one of its [sizes](Self::sizes), with the contract that it wastes this many moves.
    pub fn with_waste(&self, size: u32, moves: u32) -> Result<Self, Error> {
        let mut gadget =
            Self { contract: Some(Contract::Wastes(Count::fixed(moves))), ..self.drawn_at(size)? };
        gadget.instance.moves =
            gadget.instance.moves.filter(|&stated| stated == MoveLimit::AtMost(moves.into()));
        Ok(gadget)
    }

    /// The drawing and its doors, with nothing that stretches and no contract.
    fn drawn_at(&self, size: u32) -> Result<Self, Error> {
        self.corridor_kind(size)?;
        if self.sizes.is_none() {
            return Ok(Self { contract: None, terms: Vec::new(), ..self.clone() });
        }
        let drawing = self.at(size);
        let mut setup = Setup::new(drawing.width(), drawing.height(), Tile::Off);
        drawing.tiles().for_each(|(square, tile)| setup.set(square, tile));
        for (square, _) in drawing.tiles() {
            drawing.open_sides(square).for_each(|side| setup.open(square, side));
        }
        let mut instance = Instance::from(setup.build().map_err(|cause| self.fault(cause))?);
        instance.comments =
            [self.instance.comments.clone(), vec![format!("It is drawn for n = {size}.")]].concat();
        instance.moves = self.instance.moves;
        let door = |door: &Door| Door {
            square: drawing.place(door.square),
            holes: door.holes.map(|holes| Count::fixed(holes.at(size))),
            ..door.clone()
        };
        Ok(Self { doors: self.doors.iter().map(door).collect(), ..Self::from(instance) })
    }

    /// The values of true `transition:` lines, if the file has some: its own if they hold, or else those of the last size.
    fn true_transitions(&self, budget: &Budget) -> Result<Vec<String>, Halt> {
        let Some(Contract::Passage(Passage { machine: machine @ Some(_), .. })) = &self.contract else {
            return Ok(Vec::new());
        };
        let contract = Some(Contract::Passage(Passage { machine: machine.clone(), ..Passage::default() }));
        let size = *self.sizes().end();
        let observed = match (Self { contract, ..self.clone() }).check(size, budget)?.ruling {
            Ruling::Holds => None,
            _ => self.machine(size, budget)??.as_contract(),
        };
        let own = self.terms.iter().filter(|(term, _)| matches!(term, Term::Transition(_)));
        Ok(observed
            .map_or_else(|| own.map(|(_, stated)| stated.claim.clone()).collect(), |machine| machine.lines()))
    }

    /// The edits that put such a contract in the gadget's file, or `None` if no contract says what the drawing does.
    ///
    /// A file with ways keeps to the doors that they start from. Its `leaves:` lines stay as they are.
    pub(crate) fn correction(&self, source: &Source, budget: &Budget) -> Result<Option<Vec<Edit>>, Halt> {
        let transitions = self.true_transitions(budget)?;
        let has_only_a_machine =
            !transitions.is_empty() && self.terms.iter().all(|(term, _)| matches!(term, Term::Transition(_)));
        let mut lines = match self.observed_contract(budget)? {
            _ if has_only_a_machine => Vec::new(),
            None => return Ok(None),
            Some(Contract::Wastes(moves)) => vec![(Term::Wastes, format!("wastes {moves}"))],
            Some(Contract::Passage(Passage { ways, chooser, .. })) => {
                let mut lines = (0..).map(Term::Way).zip(ways.iter().map(StatedWay::to_string)).collect_vec();
                let has_chooser = self.terms.iter().any(|(term, _)| *term == Term::Chooser);
                if has_chooser || chooser != Chooser::default() {
                    lines.push((Term::Chooser, chooser.to_string()));
                }
                lines
            }
        };
        lines.extend((0..).map(Term::Transition).zip(transitions));
        let mut edits = Vec::new();
        let mut added = Vec::new();
        for key in [Term::Wastes, Term::Way(0), Term::Chooser, Term::Transition(0)].map(Term::key) {
            let new = lines.iter().filter(|(term, _)| term.key() == key).map(|(_, value)| value);
            let old = self.terms.iter().filter(|(term, _)| term.key() == key).map(|(_, stated)| stated);
            let missing =
                new.clone().filter(|new| !old.clone().any(|old| old.claim.eq_ignore_ascii_case(new)));
            let wrong = old.clone().filter(|old| !new.clone().any(|new| old.claim.eq_ignore_ascii_case(new)));
            for pair in wrong.filter_map(|stated| stated.span.clone()).zip_longest(missing) {
                match pair {
                    EitherOrBoth::Both(span, value) => edits.push(Edit::Replace(span.bytes, value.clone())),
                    EitherOrBoth::Left(span) => edits.push(Edit::RemoveLine(span.bytes)),
                    EitherOrBoth::Right(value) => added.push(format!("{key}: {value}")),
                }
            }
        }
        edits.push(match self.terms.first().and_then(|(_, stated)| stated.span.as_ref()) {
            Some(first) => Edit::InsertLines(first.bytes.start, added),
            None => Edit::after_opening_comments(source, &[";"], added),
        });
        Ok(Some(edits))
    }

    /// The contract that the drawing is seen to keep. If the drawing stretches, each count is the linear function
    /// that fits its last two sizes.
    fn observed_contract(&self, budget: &Budget) -> Result<Option<Contract>, Halt> {
        let size = *self.sizes().end();
        let last = self.describe(size, budget)??;
        let before = match size.checked_sub(1).filter(|before| self.sizes().contains(before)) {
            Some(before) => self.describe(before, budget)??,
            None => last.clone(),
        };
        Ok(match (&before.wasting, &last.wasting) {
            (Some(before), Some(waste)) if waste.wastes.is_some() || last.entrances.is_empty() => {
                let moves = before.wastes.zip(waste.wastes);
                moves.and_then(|(before, last)| Count::through(before, last, size)).map(Contract::Wastes)
            }
            _ => self.observed_passage(&before, &last, size).map(Contract::Passage),
        })
    }

    fn observed_passage(&self, before: &Behaviour, last: &Behaviour, size: u32) -> Option<Passage> {
        let stated = match &self.contract {
            Some(Contract::Passage(passage)) => passage.clone(),
            _ => Passage::default(),
        };
        let is_wanted = |entrance: &&Entrance| {
            stated.ways.is_empty() || stated.ways.iter().any(|way| way.from == entrance.door)
        };
        let choosers =
            last.entrances.iter().filter(is_wanted).filter_map(|entrance| entrance.chooser).collect_vec();
        let chooser = if choosers.contains(&Chooser::Black) {
            Chooser::Black
        } else if stated.chooser == Chooser::Nobody && !choosers.contains(&Chooser::White) {
            Chooser::Nobody
        } else {
            Chooser::White
        };
        let is_forced =
            |way: &&Way| if chooser == Chooser::Black { way.black_can_force } else { way.white_can_force };
        let mut ways = Vec::new();
        for (before, last) in before.entrances.iter().zip(&last.entrances).filter(|(_, last)| is_wanted(last))
        {
            if !last.ways.iter().any(|way| is_forced(&way)) {
                ways.push(StatedWay { from: last.door.clone(), to: NOWHERE.into(), pushed_out: Vec::new() });
            }
            for pair in before.ways.iter().filter(is_forced).zip_longest(last.ways.iter().filter(is_forced)) {
                let (before, last) = pair.both()?;
                ways.push(fitted_way(before, last, size)?);
            }
        }
        Some(Passage { ways, chooser, ..stated })
    }
}

fn fitted_way(before: &Way, last: &Way, size: u32) -> Option<StatedWay> {
    let fitted = |(name, &count): (&String, &u32)| {
        let count_before = before.pushed_out.get(name).copied().unwrap_or(0);
        Some((name.clone(), Count::through(count_before, count, size)?))
    };
    let pushed_out = last.pushed_out.iter().map(fitted).collect::<Option<_>>()?;
    Some(StatedWay { from: last.from.clone(), to: last.to.clone(), pushed_out })
}
