//! What a drawing does, worked out without its contract.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::contract::Chooser;
use super::file::Gadget;
use super::graph::ROOT;
use super::harness::{CorridorKind, Harness};
use super::passage::Visit;
use super::ruling::{CheckError, Playthrough, PositionCounter};
use super::wasting::WastingGame;
use super::way::{Ending, START};
use crate::game::Colour;
use crate::runtime::{Budget, Error, Halt, Stop};

/// What a drawing does. One with a black king is tried as a move-wasting gadget, and any other as a passage.
/// One that may be either, having a black king, several doors and no contract, is tried as both.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Behaviour {
    /// For a drawing with a black king.
    #[serde(flatten)]
    pub wasting: Option<Waste>,
    /// Each door, or the white king's own square if the drawing has one.
    pub entrances: Vec<Entrance>,
    /// The positions that were examined.
    pub positions: u64,
}

/// How many of White's moves a drawing takes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Waste {
    /// The least c for which the drawing wastes c, if it is within `moves_tried`.
    pub wastes: Option<u32>,
    /// The most moves a turn that were tried.
    pub moves_tried: u32,
    /// The fewest moves with which White escapes mate on the first turn, unless `moves_tried` are too few.
    pub forced_moves: Option<u32>,
    /// If it wastes moves: how many of his own Black can keep free on every turn.
    pub black_spare_moves: Option<u32>,
    /// If it does not: why it does not waste `forced_moves`.
    pub reason: Option<String>,
    /// The play until a position comes again, or else the line that shows the reason.
    #[serde(flatten)]
    pub play: Option<Playthrough>,
}

/// What can happen once the king is at one door.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Entrance {
    /// The door's name, or `start`.
    pub door: String,
    /// `None` if White cannot force a way through, or if the way depends on both players.
    pub chooser: Option<Chooser>,
    /// Every way that the king can take, with Black's help or without.
    pub ways: Vec<Way>,
}

/// One way through a gadget. It displays as the value of a `way:` line.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Way {
    /// The door by which the king comes, or `start`.
    pub from: String,
    /// The door or outlet by which it leaves, or `win`.
    pub to: String,
    /// The pieces that go out at each other door or outlet.
    pub pushed_out: BTreeMap<String, u32>,
    /// Whether White can take this way whatever Black does.
    pub white_can_force: bool,
    /// Whether White can always get through, and Black can leave him no other way than this.
    pub black_can_force: bool,
    /// White's turns in `play`.
    pub pushes: usize,
    /// Those of them in which the king has no other push.
    pub forced_pushes: usize,
    /// A shortest line along the way.
    #[serde(flatten)]
    pub play: Playthrough,
}

impl Behaviour {
    /// The line of a drawing with a black king, or else that of each way.
    pub fn plays(&self) -> impl Iterator<Item = &Playthrough> {
        let ways = self.entrances.iter().flat_map(|entrance| &entrance.ways);
        self.wasting.iter().flat_map(|waste| &waste.play).chain(ways.map(|way| &way.play))
    }
}

impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ending = Ending { to: self.to.clone(), pushed_out: self.pushed_out.clone() };
        write!(f, "{} {ending}", self.from)
    }
}

impl Gadget {
    /// Works out what the drawing does at one of the [sizes](Self::sizes), unless the budget stops it.
    ///
    /// ```
    /// use pushfight::Budget;
    /// use pushfight::gadget::{Chooser, Gadget};
    ///
    /// let bend: Gadget = "door: a1 left in\ndoor: b3 up out\n-.\n-o\n...".parse()?;
    /// let behaviour = bend.describe(1, &Budget::default())??;
    /// assert_eq!(behaviour.entrances[0].ways[0].to_string(), "in to out");
    /// assert_eq!(behaviour.entrances[0].chooser, Some(Chooser::Nobody));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn describe(&self, size: u32, budget: &Budget) -> Result<Result<Behaviour, Stop>, Error> {
        let corridor_kind = self.corridor_kind(size)?;
        self.check_rules()?;
        let mut counter = PositionCounter::new(budget);
        let wastes = matches!(corridor_kind, CorridorKind::Wasting(_));
        let is_passed =
            !wastes || (self.contract.is_none() && self.doors.len() > 1 && self.unwastable.is_none());
        let harness = is_passed.then(|| self.harness(size, CorridorKind::Passage)).transpose()?;
        let found = wastes.then(|| self.waste(size, &mut counter)).transpose().and_then(|wasting| {
            let entrances = harness.map(|harness| self.entrances(&harness, &mut counter)).transpose()?;
            Ok((wasting, entrances.unwrap_or_default()))
        });
        match found {
            Ok((wasting, entrances)) => {
                Ok(Ok(Behaviour { wasting, entrances, positions: counter.positions }))
            }
            Err(Halt::Failed(error)) => Err(error),
            Err(Halt::Stopped(stop) | Halt::TooLarge(stop, _)) => Ok(Err(stop)),
            Err(Halt::GaveUp(_)) => Ok(Err(Stop::SolverGaveUp)),
        }
    }

    /// Finds the least number of moves that the drawing wastes, by checking each number up to that of its squares.
    fn waste(&self, size: u32, counter: &mut PositionCounter<'_>) -> Result<Waste, Halt> {
        let game = |moves| {
            self.harness(size, CorridorKind::Wasting(moves))
                .map(|harness| WastingGame::new(harness.named(&harness.position), moves, None))
        };
        let most = (self.at(size).tiles().count() as u32).max(self.wastes(size).unwrap_or(0));
        let mut breaches = Vec::new();
        for moves in 1..=most {
            counter.budget.report(format_args!("{moves} moves a turn"));
            let mut game = game(moves)?;
            match game.check(counter) {
                Err(CheckError::Stopped(stop)) => return Err(stop.into()),
                Err(CheckError::Broken(breach)) => breaches.push(breach),
                Ok(()) => {
                    return Ok(Waste {
                        wastes: Some(moves),
                        moves_tried: moves,
                        forced_moves: Some(moves),
                        black_spare_moves: Some(game.blacks_spare_moves()),
                        reason: None,
                        play: Some(game.cycle()),
                    });
                }
            }
        }
        let forced_moves =
            game(most)?.quickest_escape(Some(most), counter)?.map(|ply| ply.moves.len() as u32);
        let breach = breaches.into_iter().nth(forced_moves.unwrap_or(most).saturating_sub(1) as usize);
        let (reason, play) = breach.map(|breach| (breach.reason, breach.play)).unzip();
        Ok(Waste { wastes: None, moves_tried: most, forced_moves, black_spare_moves: None, reason, play })
    }

    fn entrances(
        &self,
        harness: &Harness<'_>,
        counter: &mut PositionCounter<'_>,
    ) -> Result<Vec<Entrance>, Halt> {
        let doors = self.doors.iter().filter(|door| door.holes.is_none()).map(|door| door.name.as_str());
        let names = if self.kings(Colour::White) > 0 { vec![START] } else { doors.collect() };
        if names.is_empty() {
            return Err(self.fault("it has no king and no door; add a line such as `door: a1 left`").into());
        }
        let entrance = |name| Ok(entrance(name, &Visit::explore(harness, name, counter)?, counter.budget)?);
        names.into_iter().map(entrance).collect()
    }
}

/// Describes each way from one door, and works out who chooses among them.
fn entrance(door: &str, visit: &Visit<'_>, budget: &Budget) -> Result<Entrance, Stop> {
    let graph = &visit.graph;
    let mut ways = Vec::new();
    let gets_through = visit.attractor(|_, _| true).succeeds();
    for wanted in visit.endings.iter().flatten().unique().sorted() {
        budget.check()?;
        let forced = visit.attractor(|_, ending| ending == wanted).line();
        let white_can_force = forced.is_some();
        let helped = || {
            let (mut line, end) =
                graph.nearest(&|_| true, &|id| visit.endings[id].as_ref() == Some(wanted))?;
            line.extend(graph.nodes[end].plies());
            Some(line)
        };
        let line = forced.or_else(helped).unwrap_or_default();
        let whites = [ROOT].into_iter().chain(line.iter().filter_map(|ply| ply.to)).step_by(2);
        ways.push(Way {
            from: door.into(),
            to: wanted.to.clone(),
            pushed_out: wanted.pushed_out.clone(),
            white_can_force,
            black_can_force: gets_through && !visit.attractor(|_, ending| ending != wanted).succeeds(),
            pushes: line.len().div_ceil(2),
            forced_pushes: whites.filter(|&id| graph.nodes[id].plies().len() == 1).count(),
            play: visit.play_through(&line),
        });
    }
    ways.sort_by_key(|way| !(way.white_can_force || way.black_can_force));
    // A player is the chooser if White can always take one of the ways that this player can force, and Black can
    // prevent all the others.
    let chooses = |can_force: fn(&Way) -> bool| {
        let own =
            ways.iter().filter(|way| can_force(way)).map(|way| (&way.to, &way.pushed_out)).collect_vec();
        let is_own = |ending: &Ending| own.contains(&(&ending.to, &ending.pushed_out));
        visit.attractor(|_, ending| is_own(ending)).succeeds()
            && !visit.attractor(|_, ending| !is_own(ending)).succeeds()
    };
    let chooser = match chooses(|way| way.white_can_force) {
        true if visit.first_choice().is_none() => Some(Chooser::Nobody),
        true => Some(Chooser::White),
        false => chooses(|way| way.black_can_force).then_some(Chooser::Black),
    };
    Ok(Entrance { door: door.into(), chooser, ways })
}
