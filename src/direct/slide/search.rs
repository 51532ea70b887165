//! Shortest paths over the stages, in the order of their cost, leaving out what the estimates put above a limit.
//!
//! Every way to a stage is known before the stage is expanded, so ways of equal cost share one expansion.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::choices::{Action, Choice, Chooser, Menu, Terrain};
use super::floor::{HoleSet, Place};
use super::graph::{Graph, StageId, Visit, VisitId, Way};
use super::memory::Memory;
use super::paths::LONGEST;
use super::prices::{Prices, Target};
use super::stage::{Stage, Stance};
use crate::runtime::{Meter, Stop};

/// The most endings of equal cost that are kept, in case some cannot be played.
const ENDINGS: usize = 16;

/// A narrow search ignores the choices that are this many moves worse than the stage that has them.
const MARGIN: i32 = 8;

#[derive(Clone, Copy, Debug)]
pub(super) enum Breadth {
    /// Only so many stages of each kind are expanded at each cost, and nothing is proved.
    Narrow(usize),
    /// The search is abandoned when the meter has counted this much work.
    Full { until: u64 },
}

/// A menu, and for each choice the stage that it usually leads to, once that is known.
type MenuInUse = (Menu, Vec<Option<StageId>>);

pub(super) struct Search<'a> {
    terrain: Terrain<'a>,
    chooser: Chooser<'a>,
    /// Longer mates are of no interest.
    limit: i32,
    breadth: Breadth,
    pub(super) graph: Graph<'a>,
    /// For each square of the king and each pool.
    menus: FxHashMap<(Place, HoleSet), Box<MenuInUse>>,
    /// By cost.
    waiting: Vec<Vec<Way>>,
    /// No mate with a pool too large to follow is shorter.
    unfollowed: i32,
    /// The last ways of the shortest mates found, which have one move more than the limit.
    pub(super) endings: Vec<Way>,
}

/// A visit while its choices are followed.
struct Expansion<'a> {
    id: VisitId,
    stage: Stage,
    cost: i32,
    moves: i32,
    prices: Prices<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(terrain: Terrain<'a>, limit: i32, breadth: Breadth) -> Self {
        let (chooser, graph, (menus, waiting, endings)) =
            (Chooser::new(terrain), Graph::new(terrain), Default::default());
        Self { terrain, chooser, limit, breadth, graph, menus, waiting, unfollowed: i32::MAX, endings }
    }

    /// The moves of the endings, or else one more than the limit.
    pub(super) fn moves(&self) -> i32 {
        self.limit + 1
    }

    /// After a full search, a lower bound on the moves of a mate in which one of the kings moves.
    pub(super) fn lower_bound(&self) -> i32 {
        self.moves().min(self.unfollowed)
    }

    /// Returns whether the search was finished.
    pub(super) fn run(&mut self, kings: &[Place], meter: &mut Meter) -> Result<bool, Stop> {
        for &king in kings {
            let stage = self.graph.id(Stage { king, pool: HoleSet::NONE, stance: Stance::Start });
            self.expand(
                Visit { stage, cost: 0, extra: 0, ways: 0..0 },
                &Memory::default(),
                self.limit,
                meter,
            )?;
        }
        let mut cost = 0;
        while let Some(waiting) = self.waiting.get_mut(cost as usize) {
            let mut ways = std::mem::take(waiting);
            if ways.is_empty() {
                cost += 1;
                continue;
            }
            meter.spend(ways.len() as u64 * 2)?;
            let is_useful = |to| cost == self.graph.least_cost(to) || cost < self.graph.useless_from(to);
            ways.retain(|way| i32::from(way.bound) <= self.limit && is_useful(way.to));
            ways.sort_by_key(|way| (way.to, way.bound));
            let mut arrivals = ways.chunk_by(|a, b| a.to == b.to).collect_vec();
            match self.breadth {
                Breadth::Narrow(width) => arrivals = self.narrow(arrivals, width),
                Breadth::Full { until } if meter.work() > until => return Ok(false),
                Breadth::Full { .. } => {}
            }
            arrivals.into_iter().try_for_each(|ways| self.arrive(ways, cost, meter))?;
        }
        Ok(true)
    }

    /// The most promising arrivals. The bounds are looser for some kinds of stage, so each has its own share.
    fn narrow<'w>(&self, mut arrivals: Vec<&'w [Way]>, width: usize) -> Vec<&'w [Way]> {
        let kind = |ways: &[Way]| {
            let stage = self.graph.stage(ways[0].to);
            let is_plain = matches!(stage.stance, Stance::After { retreat: false, .. });
            (stage.pool.count(), is_plain.then(|| stage.spares()))
        };
        let best = arrivals.iter().map(|ways| i32::from(ways[0].bound)).min().unwrap_or_default();
        arrivals.retain(|ways| i32::from(ways[0].bound) <= best + 2 * MARGIN);
        arrivals.sort_by_cached_key(|ways| (kind(ways), ways[0].bound));
        arrivals
            .chunk_by(|a, b| kind(a) == kind(b))
            .flat_map(|alike| alike.iter().take(width))
            .copied()
            .collect()
    }

    fn arrive(&mut self, ways: &[Way], cost: i32, meter: &mut Meter) -> Result<(), Stop> {
        let (stage, bound) = (ways[0].to, i32::from(ways[0].bound));
        let visit = Visit { stage, cost, extra: 0, ways: self.graph.keep(ways) };
        let levels = (self.graph.useless_from(stage) - cost).min(self.limit - bound + 1);
        if levels <= 0 {
            return self.expand(visit, &Memory::default(), bound, meter);
        }
        meter.spend(ways.len() as u64 * (20 + 8 * levels as u64))?;
        for (extra, memory) in (0..).zip(&self.graph.recall(ways, levels)) {
            self.expand(Visit { cost: cost + extra, extra, ..visit.clone() }, memory, bound + extra, meter)?;
        }
        Ok(())
    }

    fn expand(&mut self, visit: Visit, memory: &Memory, bound: i32, meter: &mut Meter) -> Result<(), Stop> {
        let stage @ Stage { king, pool, stance } = self.graph.stage(visit.stage);
        let (cost, moves) = (visit.cost, visit.cost - pool.count());
        if self.graph.has_better(&visit, memory) || moves + self.rest(stage, memory) > self.limit {
            return Ok(());
        }
        let limit = match self.breadth {
            Breadth::Narrow(_) => self.limit.min(bound + MARGIN),
            Breadth::Full { .. } => self.limit,
        };
        // No later visit is cheaper than this one's ways, so none needs a longer menu.
        let mut entry = match self.menus.remove(&(king, pool)) {
            Some(entry) => entry,
            None => {
                let menu = self.chooser.menu(king, pool, limit - moves + visit.extra, meter)?;
                let usual = vec![None; menu.choices.len()];
                Box::new((menu, usual))
            }
        };
        let (menu, usual) = &mut *entry;
        self.unfollowed = menu.unfollowed.map_or(self.unfollowed, |more| self.unfollowed.min(moves + more));
        let is_start = |way: &Way| self.graph.stage(self.graph.source(way).stage).stance == Stance::Start;
        let at_origin = match stance {
            Stance::After { path, .. } if self.graph.ways(&visit).iter().any(is_start) => {
                self.chooser.at_origin(king, pool, path, meter)?
            }
            _ => Vec::new(),
        };
        let id = self.graph.add(visit, menu.open, memory);
        let mut from = Expansion { id, stage, cost, moves, prices: Prices::new(stage, menu.open, memory) };
        let most_saved = stage.trail().count() + stage.spares();
        let affordable = menu.choices.partition_point(|x| moves + i32::from(x.bound) - most_saved <= limit);
        for (&choice, usual) in menu.choices[..affordable].iter().zip(usual) {
            self.take(&mut from, choice, usual, limit);
        }
        at_origin.into_iter().for_each(|choice| self.take(&mut from, choice, &mut None, limit));
        self.menus.insert((king, pool), entry);
        meter.spend(20 + affordable as u64 / 2)
    }

    /// At least the moves from a stage to a mate, where it is known which squares its spare holes may hold.
    fn rest(&self, stage: Stage, memory: &Memory) -> i32 {
        if memory.far.is_some() || memory.held[0].is_empty() || stage.trail().is_empty() {
            return 0;
        }
        let (floor, squares) = (self.terrain.floor, stage.trail() | memory.held[0]);
        self.terrain.estimates.of(stage.pool).map_or(0, |x| x.moves(x.least(floor, stage.king, squares)))
    }

    /// Follows a choice, if it may mate within the limit.
    fn take(&mut self, from: &mut Expansion, choice: Choice, usual: &mut Option<StageId>, limit: i32) {
        let Expansion { id, stage, moves, ref mut prices, .. } = *from;
        let (pool, cost) = (stage.pool.with(choice.fetched), from.cost + i32::from(choice.branch));
        let slack = limit - moves - i32::from(choice.bound);
        let way = |to, added: i32| Way { from: id, to, choice, bound: (limit - slack + added) as i16 };
        match choice.action {
            Action::Path(path) => {
                let (squares, cost) = (path.get().squares, cost + path.get().length() + 1);
                let retreat = prices.is_retreat(squares);
                let known = usual.filter(|_| !retreat);
                let most = known.map_or(slack, |to| slack.min(self.graph.useless_from(to) - 1 - cost));
                let Some(price) = prices.price(prices.path(squares), most) else { return };
                let to = known.unwrap_or_else(|| {
                    let king = self.terrain.floor.at(stage.king, path.get().end);
                    self.graph.id(Stage { king, pool, stance: Stance::After { path, retreat } })
                });
                *usual = if retreat { *usual } else { Some(to) };
                self.enqueue(way(to, price), cost + price);
            }
            Action::Link(end) => {
                let retreat = matches!(stage.stance, Stance::After { retreat: true, .. });
                for passing in [false, true].into_iter().filter(|&passing| retreat || !passing) {
                    // The path that follows a passing link runs over the trail.
                    let spares = stage.spares() + if passing { stage.trail().count() } else { 0 };
                    let target = Target::square(end, passing);
                    let Some(price) = prices.price(target, slack + spares) else { continue };
                    let spares = spares - prices.saving(target, price);
                    if price - spares <= slack {
                        let stance = Stance::Linking { end, spares: spares as u8, passing };
                        let to = self.graph.id(Stage { pool, stance, ..stage });
                        self.enqueue(way(to, price - spares), cost + price + 1);
                    }
                }
            }
            Action::Origin(_) if slack < 0 => {}
            Action::Origin(_) if pool.count() > LONGEST => {
                self.unfollowed = self.unfollowed.min(limit - slack)
            }
            Action::Origin(_) => {
                let to = self.graph.id(Stage { pool, ..stage });
                self.enqueue(way(to, 0), cost);
            }
        }
    }

    fn enqueue(&mut self, way: Way, cost: i32) {
        if cost >= self.graph.useless_from(way.to) {
            return;
        }
        self.graph.reach(way.to, cost);
        if self.waiting.len() <= cost as usize {
            self.waiting.resize(cost as usize + 1, Vec::new());
        }
        self.waiting[cost as usize].push(way);
        let Stage { king, pool, stance: Stance::After { .. } } = self.graph.stage(way.to) else { return };
        match self.terrain.floor.finish(king, pool).map(|(gaps, _)| cost - pool.count() + gaps) {
            Some(moves) if moves <= self.limit => (self.limit, self.endings) = (moves - 1, vec![way]),
            Some(moves) if moves == self.moves() && (1..ENDINGS).contains(&self.endings.len()) => {
                self.endings.push(way)
            }
            _ => {}
        }
    }
}
