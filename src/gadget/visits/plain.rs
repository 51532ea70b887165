//! Visits to any passage, by the plain rules.
//!
//! The board is the gadget's harness, which has one hole outside each door. A wire is longer than that, so a piece that
//! White pushes into that hole is taken off the board and noted. A walled-in white king stands for the rest of the
//! board: it holds the anchor while the visiting king is away.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::gadget::PositionCounter;
use crate::gadget::graph::Ply;
use crate::gadget::harness::{self, Harness, KING, PAWN};
use crate::gadget::machine::merge::least;
use crate::gadget::machine::{Choice, Machine, Outcome};
use crate::gadget::passage_game::{blacks_plies, whites_plies};
use crate::gadget::way::{Ending, Label, START, WIN};
use crate::game::{Colour, MoveLimit, Position, Square, Step, Tile};
use crate::runtime::Stop;

/// The drawing between two visits, or `None` once White has won.
pub(super) type Content = Option<Position>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Moment {
    position: Position,
    /// For each piece that has gone out by a door: that door, and whether the piece is a white pawn.
    spilled: Vec<(usize, bool)>,
}

/// What the mover can do at a moment.
enum Sequel {
    /// Play goes on at the node with this number.
    Node(Ply<()>, usize),
    /// The visit ends, with the outcome that has this number. Only a mate is a turn of its own.
    End(Option<Ply<()>>, usize),
    /// Black mates.
    Loss,
    /// Black brings a piece out by a door.
    Escape,
}

/// All that can happen in one visit. The first nodes are the positions in which Black can have the king arrive.
#[derive(Default)]
struct VisitGraph {
    moments: Vec<Moment>,
    numbers: FxHashMap<Moment, usize>,
    roots: usize,
    sequels: Vec<Vec<Sequel>>,
    outcomes: Vec<Outcome<Content>>,
}

impl VisitGraph {
    fn node(&mut self, moment: Moment) -> usize {
        *self.numbers.entry(moment).or_insert_with_key(|moment| {
            self.moments.push(moment.clone());
            self.moments.len() - 1
        })
    }

    fn end(&mut self, ply: Option<Ply<()>>, outcome: Outcome<Content>) -> Sequel {
        let known = self.outcomes.iter().position(|other| *other == outcome);
        let number = known.unwrap_or(self.outcomes.len());
        self.outcomes.extend(known.is_none().then_some(outcome));
        Sequel::End(ply, number)
    }

    /// The least sets of outcomes of which White can force one. An escape of Black's foils White, or else is barred.
    ///
    /// At White's turn these are the sets of any sequel, and at Black's the unions of one set from each sequel. The
    /// sets start empty and grow until nothing changes, so play that goes on for ever forces nothing.
    fn forced(&self, escape_foils: bool, counter: &mut PositionCounter<'_>) -> Result<Vec<Vec<usize>>, Stop> {
        let mut forced: Vec<Vec<Vec<usize>>> = vec![Vec::new(); self.moments.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (node, sequels) in self.sequels.iter().enumerate().rev() {
                counter.budget.check()?;
                let options = sequels.iter().filter_map(|sequel| match *sequel {
                    Sequel::Node(_, next) => Some(forced[next].clone()),
                    Sequel::End(_, outcome) => Some(vec![vec![outcome]]),
                    Sequel::Loss => Some(Vec::new()),
                    Sequel::Escape => escape_foils.then(Vec::new),
                });
                let sets = match self.moments[node].position.mover() {
                    Colour::White => least_sets(options.flatten()),
                    Colour::Black => unions(options, counter)?,
                };
                has_changed |= sets != forced[node];
                forced[node] = sets;
            }
        }
        if self.roots == 0 { Ok(Vec::new()) } else { unions(forced.into_iter().take(self.roots), counter) }
    }
}

fn least_sets(sets: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    least(sets.sorted_unstable().dedup().collect(), |small, large| {
        small.iter().all(|member| large.contains(member))
    })
}

/// The least unions of one set from each list.
fn unions(
    mut lists: impl Iterator<Item = Vec<Vec<usize>>>,
    counter: &mut PositionCounter<'_>,
) -> Result<Vec<Vec<usize>>, Stop> {
    let first = lists.next().unwrap_or_default();
    lists.try_fold(first, |sets, others| {
        counter.budget.check()?;
        let union = |(a, b): (&Vec<usize>, &Vec<usize>)| a.iter().merge(b).dedup().copied().collect();
        Ok(least_sets(sets.iter().cartesian_product(&others).map(union)))
    })
}

pub(super) struct Visits<'a> {
    harness: &'a Harness<'a>,
    limit: MoveLimit,
    /// The drawing, with the king that stands for the rest of the board on the square `elsewhere`.
    start: Position,
    elsewhere: Square,
    /// Something that Black can do, and that no transition shows.
    pub(super) omission: Option<&'static str>,
}

impl<'a> Visits<'a> {
    pub(super) fn new(harness: &'a Harness<'a>) -> Self {
        let (start, row) = harness::with_strip(&harness.position, &[KING]);
        let limit = harness.drawing.gadget.instance.move_limit();
        Self { harness, limit, start, elsewhere: Square::new(0, row), omission: None }
    }

    /// The unmerged machine, and the content of each of its states.
    pub(super) fn unfold(
        &mut self,
        counter: &mut PositionCounter<'_>,
    ) -> Result<(Machine, Vec<Content>), Stop> {
        Machine::unfold(Some(self.start.clone()), |content| {
            content.as_ref().map_or(Ok(Vec::new()), |content| self.choices(content, counter))
        })
    }

    /// The position on the harness alone.
    pub(super) fn on_harness(&self, position: &Position) -> Position {
        let squares = self.harness.position.board().squares();
        let anchor = position.anchor().filter(|&anchor| anchor != self.elsewhere);
        self.harness.position.with_pieces(squares.map(|square| (square, position.piece(square))), anchor)
    }

    /// The doors, each with its number, the square inside it and the one outside.
    fn doors(&self) -> impl Iterator<Item = (usize, Square, Square)> + use<'a> {
        let all = self.harness.drawing.gadget.doors.iter().zip(&self.harness.corridors).enumerate();
        all.filter(|(_, (door, _))| door.holes.is_none())
            .map(|(door, (_, corridor))| (door, corridor[0], corridor[1]))
    }

    fn name(&self, door: usize) -> &'a str {
        &self.harness.drawing.gadget.doors[door].name
    }

    /// A visit starts with the drawing's own white king while it has one, and otherwise at a door.
    fn entrances(&self, content: &Position) -> Vec<&'a str> {
        let has_king = self.harness.position.board().squares().any(|square| content.tile(square) == KING);
        if has_king { vec![START] } else { self.doors().map(|(door, ..)| self.name(door)).collect() }
    }

    fn choices(
        &mut self,
        content: &Position,
        counter: &mut PositionCounter<'_>,
    ) -> Result<Vec<Choice<Content>>, Stop> {
        let mut choices = Vec::new();
        for from in self.entrances(content) {
            let graph = self.explore(content, from, counter)?;
            let sets = graph.forced(true, counter)?;
            let can_escape = graph.sequels.iter().flatten().any(|sequel| matches!(sequel, Sequel::Escape));
            if can_escape && sets != graph.forced(false, counter)? {
                self.omission = Some("Black can bring a piece out by a door during a visit");
            }
            choices.extend(
                sets.iter().map(|set| set.iter().map(|&outcome| graph.outcomes[outcome].clone()).collect()),
            );
        }
        Ok(choices)
    }

    /// The positions that Black can bring about while the king is away, however many turns that takes.
    fn preparations(
        &mut self,
        content: &Position,
        counter: &mut PositionCounter<'_>,
    ) -> Result<Vec<Position>, Stop> {
        let mut graph = VisitGraph::default();
        let moment = |position: &Position| Moment {
            position: harness::anchored(position, Some(self.elsewhere)),
            spilled: Vec::new(),
        };
        graph.node(moment(content));
        let mut expanded = 0;
        while let Some(next) = graph.moments.get(expanded) {
            for ply in blacks_plies(&next.position, self.limit, counter)? {
                match ply.to {
                    None => self.omission = Some("Black can mate while the king is away"),
                    Some(to) if self.has_escaped(&to) => {
                        self.omission = Some("Black can bring a piece out by a door while the king is away");
                    }
                    Some(to) => _ = graph.node(moment(&to)),
                }
            }
            expanded += 1;
        }
        Ok(graph.moments.into_iter().map(|moment| moment.position).collect())
    }

    fn has_escaped(&self, position: &Position) -> bool {
        self.doors()
            .any(|(_, _, outside)| position.piece(outside).is_some_and(|piece| Tile::Piece(piece) != KING))
    }

    /// The moment after White's push, with any piece that it has put outside a door taken away.
    fn after_push(&self, position: Position, before: &[(usize, bool)]) -> Moment {
        let mut moment = Moment { position, spilled: before.to_vec() };
        for (door, _, outside) in self.doors() {
            if let Some(piece) = moment.position.piece(outside) {
                moment.spilled.push((door, Tile::Piece(piece) == PAWN));
                moment.position =
                    with_tiles(&moment.position, &[(outside, Tile::Empty)], moment.position.anchor());
            }
        }
        moment.spilled.sort_unstable();
        moment
    }

    /// The king arrives outside a door, and its pawn lands inside. That pushes on what is there, unless it is blocked.
    fn arrival(&self, prepared: &Position, inside: Square, outside: Square) -> Option<Moment> {
        let mut position = with_tiles(prepared, &[(outside, KING)], None);
        if position.piece(inside).is_some()
            && position.make_push(Step { from: outside, to: inside }) != Ok(None)
        {
            return None;
        }
        let Moment { position, spilled } =
            self.after_push(with_tiles(&position, &[(outside, Tile::Empty)], None), &[]);
        Some(Moment {
            position: with_tiles(&position, &[(inside, PAWN), (outside, KING)], Some(outside)),
            spilled,
        })
    }

    fn explore(
        &mut self,
        content: &Position,
        from: &str,
        counter: &mut PositionCounter<'_>,
    ) -> Result<VisitGraph, Stop> {
        let mut graph = VisitGraph::default();
        let roots = match self.doors().find(|&(door, ..)| self.name(door) == from) {
            None => Some(vec![Moment { position: content.clone(), spilled: Vec::new() }]),
            Some((_, inside, outside)) => {
                let prepared = self.preparations(content, counter)?;
                prepared.iter().map(|prepared| self.arrival(prepared, inside, outside)).collect()
            }
        };
        roots.into_iter().flatten().for_each(|root| _ = graph.node(root));
        graph.roots = graph.moments.len();
        while let Some(moment) = graph.moments.get(graph.sequels.len()).cloned() {
            let outcome = |moment: &Moment, exit| self.outcome(content, from, moment, exit);
            let mut sequels = Vec::new();
            if moment.position.mover() == Colour::Black {
                for Ply { moves, push, to } in blacks_plies(&moment.position, self.limit, counter)? {
                    sequels.push(match to {
                        None => Sequel::Loss,
                        Some(to) if self.has_escaped(&to) => Sequel::Escape,
                        Some(position) => {
                            let next = graph.node(Moment { position, spilled: moment.spilled.clone() });
                            Sequel::Node(Ply { moves, push, to: None }, next)
                        }
                    });
                }
                graph.sequels.push(sequels);
                continue;
            }
            for (door, inside, _) in self.doors() {
                if moment.position.tile(inside) == KING && moment.spilled.iter().any(|entry| entry.0 == door)
                {
                    sequels.push(graph.end(None, outcome(&moment, Some((door, inside)))));
                }
            }
            for Ply { moves, push, to } in whites_plies(&moment.position, self.limit, counter)? {
                let ply = Ply { moves, push, to: None };
                let Some(next) = to.map(|to| self.after_push(to, &moment.spilled)) else {
                    sequels.push(graph.end(Some(ply), outcome(&moment, None)));
                    continue;
                };
                // No door's outside square holds a piece to push, so a king that gets there has gone through an outlet.
                let mut outside = self.harness.corridors.iter().map(|corridor| corridor[1]).enumerate();
                sequels.push(match outside.find(|&(_, square)| next.position.anchor() == Some(square)) {
                    Some(exit) => graph.end(Some(ply), outcome(&next, Some(exit))),
                    None => Sequel::Node(ply, graph.node(next)),
                });
            }
            graph.sequels.push(sequels);
        }
        Ok(graph)
    }

    /// `exit` has the door or outlet, and the king's square. With none, White mates.
    fn outcome(
        &self,
        before: &Position,
        from: &str,
        moment: &Moment,
        exit: Option<(usize, Square)>,
    ) -> Outcome<Content> {
        let Some((exit, king)) = exit else {
            let ending = Ending { to: WIN.into(), pushed_out: Default::default() };
            return (Arc::new(Label { from: from.into(), ending }), None);
        };
        let after = with_tiles(&moment.position, &[(king, Tile::Empty)], None);
        let gone_out = |(door, corridor): (usize, &Vec<Square>)| {
            let held = |position: &Position| {
                corridor[2..].iter().filter(|&&at| position.piece(at).is_some()).count()
            };
            let spilled = moment.spilled.iter().filter(|entry| entry.0 == door).count();
            let own_pawn = usize::from(door == exit && moment.spilled.contains(&(door, true)));
            let count = held(&after).saturating_sub(held(before)) + spilled - own_pawn;
            (count > 0).then(|| (self.name(door).to_owned(), count as u32))
        };
        let pushed_out = self.harness.corridors.iter().enumerate().filter_map(gone_out).collect();
        (
            Arc::new(Label { from: from.into(), ending: Ending { to: self.name(exit).into(), pushed_out } }),
            Some(after),
        )
    }

    /// The position with the king at the start of a visit, and a shortest line of that visit if the drawing has one.
    /// The king has arrived on that position, and White is to move.
    pub(super) fn line(
        &mut self,
        content: &Position,
        visit: &Label,
        counter: &mut PositionCounter<'_>,
    ) -> Result<(Position, Vec<Ply<()>>), Stop> {
        let graph = self.explore(content, &visit.from, counter)?;
        let shown = |node: usize| self.on_harness(&graph.moments[node].position);
        // Nodes are numbered breadth first, so the first turn that leads to one is on a shortest line.
        let mut origins: Vec<Option<(usize, &Ply<()>)>> = vec![None; graph.moments.len()];
        let mut end = None;
        for (node, sequel) in
            graph.sequels.iter().enumerate().flat_map(|(node, all)| all.iter().map(move |x| (node, x)))
        {
            match sequel {
                Sequel::Node(ply, next) if *next > node && *next >= graph.roots => {
                    origins[*next].get_or_insert((node, ply));
                }
                Sequel::End(ply, outcome) if *graph.outcomes[*outcome].0 == *visit => {
                    end.get_or_insert((node, ply.as_ref()));
                }
                _ => {}
            }
        }
        let is_whites = |node: &usize| graph.moments[*node].position.mover() == Colour::White;
        let Some((mut node, last)) = end else {
            return Ok((
                (0..graph.moments.len()).find(is_whites).map_or_else(|| self.on_harness(content), shown),
                Vec::new(),
            ));
        };
        let mut line = Vec::from_iter(last.cloned());
        while let Some((before, ply)) =
            origins[node].filter(|(before, _)| *before >= graph.roots || is_whites(before))
        {
            line.push(ply.clone());
            node = before;
        }
        line.reverse();
        Ok((shown(node), line))
    }
}

/// The position with other tiles on some squares, and with the anchor on this square or on none.
fn with_tiles(position: &Position, tiles: &[(Square, Tile)], anchor: Option<Square>) -> Position {
    let kept = position.board().squares().map(|square| (square, position.piece(square)));
    position.with_pieces(kept.chain(tiles.iter().map(|&(square, tile)| (square, tile.piece()))), anchor)
}
