//! The lines of a contract.

use itertools::Itertools;

use super::keys::GadgetReader;
use crate::format::stated::Locator;
use crate::gadget::contract::{Chooser, Contract, Leaves, Passage, Term};
use crate::gadget::harness::MOST_PLACES;
use crate::gadget::machine::stated::StatedMachine;
use crate::gadget::way::{NOWHERE, START, StatedWay, WIN, WayWords};
use crate::game::{Area, Colour, MoveLimit, Square};
use crate::runtime::InputError;

impl GadgetReader<'_> {
    pub(super) fn read_contract(&mut self) -> Result<(), InputError> {
        let of_passage = ["way", "chooser", "leaves", "transition", "outlet", "role"]
            .iter()
            .flat_map(|key| self.values(key))
            .next();
        self.gadget.contract = match (self.single("expect")?, of_passage) {
            (Some(_), Some(text)) => {
                return Err(self
                    .source
                    .error_at(text, "a gadget that wastes moves is not one that the king passes"));
            }
            (Some(text), None) => Some(self.wastes(text)?),
            (None, _) => self.passage()?.map(Contract::Passage),
        };
        self.locate_terms();
        Ok(())
    }

    fn locate_terms(&mut self) {
        let wastes = self.values("expect").into_iter().map(|text| (Term::Wastes, text));
        let ways = (0..).map(Term::Way).zip(self.values("way"));
        let choosers = self.values("chooser").into_iter().map(|text| (Term::Chooser, text));
        let leaves = (0..).map(Term::Leaves).zip(self.items("leaves"));
        let transitions = (0..).map(Term::Transition).zip(self.values("transition"));
        let mut locator = Locator::new(self.source);
        let terms = wastes.chain(ways).chain(choosers).chain(leaves).chain(transitions);
        self.gadget.terms = terms.map(|(term, text)| (term, locator.stated(text.to_owned(), text))).collect();
    }

    /// A passage is judged with White's moves used up elsewhere. A gadget that does so has a square for each move.
    pub(super) fn unwastable_moves(&self) -> Option<InputError> {
        let limit = self.gadget.instance.moves.filter(|limit| limit.allows(MOST_PLACES + 1))?;
        let lines = self.source.text().lines().filter_map(|line| line.split_once(':'));
        let mut values =
            lines.filter(|(key, _)| key.trim().eq_ignore_ascii_case("moves")).map(|(_, value)| value.trim());
        let cause = format!(
            "a passage is judged with White only pushing, while another gadget wastes his moves, and nothing can waste \
             {limit} moves; with them the king could simply walk, so give a small number here, or solve the whole board"
        );
        Some(self.source.error_at(values.next().unwrap_or_default(), cause))
    }

    fn wastes(&self, text: &str) -> Result<Contract, InputError> {
        let expected = || self.source.error_at(text, "expected a number of moves, as in `wastes 4`");
        let moves = self.count(text.split_once(char::is_whitespace).ok_or_else(expected)?.1.trim())?;
        let limits = self.gadget.sizes().map(|size| MoveLimit::AtMost(moves.at(size).into()));
        match self.gadget.instance.moves.filter(|&stated| limits.clone().any(|limit| limit != stated)) {
            Some(stated) => Err(self.source.error_at(text, format!("the file also says `moves: {stated}`"))),
            None => Ok(Contract::Wastes(moves)),
        }
    }

    fn passage(&self) -> Result<Option<Passage>, InputError> {
        let ways: Vec<StatedWay> = self.values("way").into_iter().map(|text| self.way(text)).try_collect()?;
        let chooser = self.single("chooser")?.map(|text| {
            let mut all = [Chooser::White, Chooser::Black, Chooser::Nobody].into_iter();
            let chooser = all.find(|chooser| chooser.to_string().eq_ignore_ascii_case(text));
            chooser.ok_or_else(|| self.source.error_at(text, "the chooser is White, Black or nobody"))
        });
        let chooser = chooser.transpose()?.unwrap_or_default();
        let leaves = self.items("leaves").into_iter().map(|text| self.leaves(text)).try_collect()?;
        for (way, text) in ways.iter().zip(self.values("way")) {
            if way.to == NOWHERE && ways.iter().any(|other| other.from == way.from && other.to != NOWHERE) {
                return Err(self.source.error_at(text, "another line gives a way from this door"));
            }
        }
        let transitions = Some(self.values("transition")).filter(|lines| !lines.is_empty());
        let machine = transitions
            .map(|lines| StatedMachine::read(self.source, &lines, |way| self.visit(way)))
            .transpose()?;
        match ["chooser", "leaves"].iter().flat_map(|key| self.values(key)).next() {
            Some(text) if ways.is_empty() => Err(self.source.error_at(text, "this needs a `way:` line")),
            _ => Ok((!ways.is_empty() || machine.is_some()).then_some(Passage {
                ways,
                chooser,
                leaves,
                machine,
            })),
        }
    }

    /// The value of a `way:` line.
    fn way(&self, text: &str) -> Result<StatedWay, InputError> {
        let starts =
            if self.gadget.kings(Colour::White) > 0 { vec![START] } else { self.entrances().collect() };
        let way = self.between(text, &starts, &[WIN, NOWHERE], false)?;
        if !self.gadget.sizes().any(|size| self.gadget.has_room_for(&way, size)) {
            return Err(self.source.error_at(text, "at no size are there enough holes for this way"));
        }
        Ok(way)
    }

    /// The way of a transition.
    fn visit(&self, text: &str) -> Result<StatedWay, InputError> {
        let starts =
            self.entrances().chain((self.gadget.kings(Colour::White) > 0).then_some(START)).collect_vec();
        self.between(text, &starts, &[WIN], true)
    }

    fn entrances(&self) -> impl Iterator<Item = &str> {
        self.gadget.doors.iter().filter(|door| door.holes.is_none()).map(|door| door.name.as_str())
    }

    /// A way from one of `starts` to a door, an outlet or one of `ends`. Only a wire has room for further pieces at the
    /// door by which the king leaves.
    fn between(
        &self,
        text: &str,
        starts: &[&str],
        ends: &[&str],
        has_wires: bool,
    ) -> Result<StatedWay, InputError> {
        let words = WayWords::split(self.source, text)?;
        let all = self.gadget.doors.iter().map(|door| door.name.as_str()).collect_vec();
        let from = self.name(words.from, starts, "a way starts at")?;
        let to = self.name(words.to, &[&all[..], ends].concat(), "a way ends at")?;
        let mut others = all.into_iter().filter(|&name| has_wires || name != to).collect_vec();
        let mut pushed_out = Vec::new();
        for (name, count) in words.pushed_out {
            let name = self.name(name, &others, "pieces can still go out at")?;
            others.retain(|&other| other != name);
            pushed_out.push((name, self.count(count)?));
        }
        Ok(StatedWay { from, to, pushed_out })
    }

    fn name(&self, text: &str, names: &[&str], what: &str) -> Result<String, InputError> {
        let name = Some(text.to_lowercase()).filter(|name| names.contains(&name.as_str()));
        name.ok_or_else(|| match names {
            [] => self.source.error_at(text, "no `door:` line has this name"),
            _ => self.source.error_at(text, format!("{what} one of these: {}", names.join(", "))),
        })
    }

    fn leaves(&self, text: &str) -> Result<Leaves, InputError> {
        let words = text.split_whitespace().collect_vec();
        let lower = text.to_ascii_lowercase();
        let (a, b) = match lower.split_whitespace().collect_vec()[..] {
            ["black", "shut", "in"] => return Ok(Leaves::BlackShutIn),
            [_, "full"] => (self.square(words[0])?, self.square(words[0])?),
            [_, "to", _, "full"] => (self.square(words[0])?, self.square(words[2])?),
            _ => {
                return Err(self
                    .source
                    .error_at(text, "expected `Black shut in`, or squares as in `c1 to c5 full`"));
            }
        };
        let low = Square::new(a.column().min(b.column()), a.row().min(b.row()));
        let high = Square::new(a.column().max(b.column()), a.row().max(b.row()));
        Ok(Leaves::Full(Area { low, high }))
    }
}
