//! Finds the ways through a passage from one door, and checks the contract that lists them.
//!
//! The king arrives outside the door, pushing a white pawn that lands on the door's square. It has left when it
//! stands on a door's square with a white pawn just outside. So the way out of one gadget is the way into the next.
//!
//! ```text
//! O[o . .].      The brackets enclose a straight passage of three squares. The king is about to enter it,
//! .[. . O]o      and three pushes later it has left.
//! ```
//!
//! Each claim of a contract is then a question of whether White can force some set of endings.

use itertools::Itertools;

use super::contract::{Chooser, Leaves, Passage, Term};
use super::graph::{Attractor, Graph, NodeId, Ply, ROOT, TurnRole};
use super::harness::{self, Harness, KING, PAWN};
use super::passage_game;
use super::ruling::{CheckError, Playthrough, PositionCounter};
use super::way::{Ending, NOWHERE, StatedWay, WIN};
use crate::format::Instance;
use crate::game::{Area, Colour, Piece, Position, Tile};
use crate::runtime::Stop;

/// Everything that can happen once the king is at one door.
pub(super) struct Visit<'a> {
    harness: &'a Harness<'a>,
    from: &'a str,
    board: Instance,
    pub(super) graph: Graph,
    /// For each node, how the visit ends there. It ends when the king has left, or when White has a mate.
    pub(super) endings: Vec<Option<Ending>>,
}

impl<'a> Visit<'a> {
    /// `from` is a door's name, or `start` for a king in the drawing.
    pub(super) fn explore(
        harness: &'a Harness<'a>,
        from: &'a str,
        counter: &mut PositionCounter<'_>,
    ) -> Result<Self, Stop> {
        let doors = &harness.drawing.gadget.doors;
        let mut setup = harness.position.setup();
        if let Some((_, corridor)) = doors.iter().zip(&harness.corridors).find(|(door, _)| door.name == from)
        {
            if setup.get(corridor[0]) == Tile::Empty {
                setup.set(corridor[0], PAWN);
            }
            setup.set(corridor[1], KING);
        }
        let board = harness.named(&setup.build().expect("the king adds no anchor"));
        let has_left = |position: &Position| exit(harness, position).is_some();
        let graph = passage_game::explore(&board.position, board.move_limit(), &has_left, counter)?;
        let endings = graph.nodes.iter().map(|node| match node.mover {
            Colour::White => node.mates().then(|| ending(harness, &node.position, None)),
            Colour::Black => {
                exit(harness, &node.position).map(|door| ending(harness, &node.position, Some(door)))
            }
        });
        Ok(Self { harness, from, board, endings: endings.collect(), graph })
    }

    /// Whether White can force one of the ends that `is_goal` accepts.
    pub(super) fn attractor<'b>(&'b self, is_goal: impl Fn(NodeId, &Ending) -> bool + 'b) -> Attractor<'b> {
        let goals = self.endings.iter().enumerate();
        let goals = goals.map(|(id, ending)| ending.as_ref().map(|ending| is_goal(id, ending))).collect_vec();
        self.graph.attractor(Colour::White, move |id, ply| {
            match ply
                .to
                .map_or(goals[id], |to| goals[to].filter(|_| self.graph.nodes[id].mover == Colour::White))
            {
                Some(true) => TurnRole::Goal,
                Some(false) => TurnRole::Barred,
                None => TurnRole::Neutral,
            }
        })
    }

    pub(super) fn play_through(&self, line: &[&Ply]) -> Playthrough {
        harness::play_through(&self.board, Colour::Black, line)
    }

    /// The node in which a line ends, or from which it mates.
    pub(super) fn last_node(line: &[&Ply]) -> NodeId {
        line.iter().rev().find_map(|ply| ply.to).unwrap_or(ROOT)
    }

    /// A shortest line to a position in which the king has more than one push, or none.
    pub(super) fn first_choice(&self) -> Option<(Vec<&Ply>, NodeId)> {
        let nodes = &self.graph.nodes;
        self.graph.nearest(&|_| true, &|id| nodes[id].mover == Colour::White && nodes[id].plies().len() != 1)
    }

    /// Succeeds if the contract holds for this door.
    pub(super) fn check(&self, contract: &Passage) -> Result<(), CheckError> {
        let ways = contract.ways.iter().enumerate().filter(|(_, way)| way.from == self.from);
        let first_way = ways.clone().next().map_or(Term::Chooser, |(number, _)| Term::Way(number));
        let (terms, listed): (Vec<_>, Vec<_>) =
            ways.filter_map(|(number, way)| Some((Term::Way(number), self.possible(way)?))).unzip();
        let fault = |id: NodeId| contract.leaves.iter().position(|&leaves| !self.is_left(id, leaves));
        let is_listed = |id, ending: &Ending| listed.contains(ending) && fault(id).is_none();
        let broken = |term: Term, reason: String, line: &[&Ply]| {
            Err(CheckError::broken_at(Some(term), reason, self.play_through(line)))
        };
        let way = |ending: &Ending| format!("the way `{} {ending}`", self.from);
        let way_of =
            |line: &[&Ply]| self.endings[Self::last_node(line)].as_ref().map(way).unwrap_or_default();

        // Whoever chooses, Black must be able to prevent every ending that is not listed.
        if let Some(line) = self.attractor(|id, ending| !is_listed(id, ending)).line() {
            let end = Self::last_node(&line);
            let (term, how) = match fault(end)
                .filter(|_| self.endings[end].iter().any(|end| listed.contains(end)))
            {
                Some(number) => (Term::Leaves(number), format!(" and not leave {}", contract.leaves[number])),
                None => (first_way, ", which is not in the contract".into()),
            };
            return broken(term, format!("White can take {}{how}", way_of(&line)), &line);
        }
        if contract.chooser == Chooser::Black {
            let through = self.attractor(is_listed);
            if !listed.is_empty() && !through.succeeds() {
                return broken(
                    first_way,
                    "White cannot force any of the ways".into(),
                    &self.dead_end(&through),
                );
            }
        }
        // The chooser must be able to force each listed way. Black does so by preventing all the others.
        for (&term, wanted) in terms.iter().zip(&listed) {
            let is_wanted = |id, ending: &Ending| ending == wanted && fault(id).is_none();
            if contract.chooser == Chooser::Black {
                if let Some(line) = self.attractor(|id, ending| !is_wanted(id, ending)).line() {
                    return broken(Term::Chooser, format!("Black cannot force {}", way(wanted)), &line);
                }
                continue;
            }
            let attempt = self.attractor(is_wanted);
            if !attempt.succeeds() {
                return broken(term, format!("White cannot force {}", way(wanted)), &self.dead_end(&attempt));
            }
        }
        // If nobody chooses, the king must always have exactly one push.
        match self.first_choice().filter(|_| contract.chooser == Chooser::Nobody && !listed.is_empty()) {
            Some((line, id)) => broken(
                Term::Chooser,
                format!("the king has {} pushes, not one", self.graph.nodes[id].plies().len()),
                &line,
            ),
            None => Ok(()),
        }
    }

    /// The end of a stated way, unless it needs more holes than an outlet has at this size.
    fn possible(&self, way: &StatedWay) -> Option<Ending> {
        let gadget = self.harness.drawing.gadget;
        let size = self.harness.drawing.size;
        (way.to != NOWHERE && gadget.has_room_for(way, size)).then(|| way.label(size).ending)
    }

    /// Whether a `leaves:` line holds in this node. It asks nothing of a visit that ends in a mate.
    fn is_left(&self, id: NodeId, leaves: Leaves) -> bool {
        let position = &self.graph.nodes[id].position;
        let board = position.board();
        match leaves {
            _ if self.graph.nodes[id].mates() => true,
            Leaves::Full(Area { low, high }) => {
                let area = Area { low: self.harness.place(low), high: self.harness.place(high) };
                area.squares().all(|square| matches!(position.tile(square), PAWN | Tile::Off))
            }
            Leaves::BlackShutIn => {
                let mut black =
                    board.cells().filter(|&cell| position.at(cell) == Some(Piece::pawn(Colour::Black)));
                !black.any(|pawn| board.neighbours(pawn).any(|cell| position.is_hole(cell)))
            }
        }
    }

    /// A shortest line on which Black foils an attempt: until the king is stuck or mated, or else until any other end.
    fn dead_end(&self, attempt: &Attractor<'_>) -> Vec<&Ply> {
        let is_foiled = |id: NodeId| attempt.turns[id].is_none() || self.endings[id].is_some();
        let is_lost = |id: NodeId| {
            let node = &self.graph.nodes[id];
            self.endings[id].is_none() && (node.plies().is_empty() || node.mates())
        };
        let stuck = self.graph.nearest(&|id| attempt.turns[id].is_none(), &is_lost).map(|(mut line, id)| {
            line.extend(self.graph.nodes[id].plies().iter().find(|ply| ply.to.is_none()));
            (line, id)
        });
        let end = stuck.or_else(|| self.graph.nearest(&is_foiled, &|id| self.endings[id].is_some()));
        end.map(|(line, _)| line).unwrap_or_default()
    }
}

/// The index of the door or outlet by which the king has left with its last push, if it has.
fn exit(harness: &Harness<'_>, position: &Position) -> Option<usize> {
    let king = position.anchor()?;
    harness.drawing.gadget.doors.iter().zip(&harness.corridors).position(|(door, corridor)| {
        match door.holes {
            None => king == corridor[0] && position.tile(corridor[1]) == PAWN,
            Some(_) => king == corridor[1],
        }
    })
}

fn ending(harness: &Harness<'_>, position: &Position, exit: Option<usize>) -> Ending {
    let doors = &harness.drawing.gadget.doors;
    let others = doors.iter().zip(&harness.corridors).enumerate().filter(|&(number, _)| Some(number) != exit);
    let pushed_out = others.map(|(_, (door, corridor))| {
        let holes = corridor.iter().skip(1).filter(|&&square| harness.position.piece(square).is_none());
        let filled =
            holes.filter(|&&square| position.piece(square).is_some_and(|piece| Tile::Piece(piece) != KING));
        (door.name.clone(), filled.count() as u32)
    });
    let to = exit.map_or(WIN, |door| &doors[door].name).to_owned();
    Ending { to, pushed_out: pushed_out.filter(|entry| entry.1 > 0).collect() }
}
