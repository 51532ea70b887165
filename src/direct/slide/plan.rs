//! Turns a path of stages into a plan: the squares that each round empties, and those on which it must leave
//! spare holes.
//!
//! A stage stands for many arrangements, and not all of them allow the rounds that follow. So the plan is
//! made backwards from the mate. Each round notes the squares on which it counts on a spare hole, and the
//! round before it tries to leave holes there.
//!
//! All this is heuristic. A poor plan gives a longer turn or none, and never a wrong answer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::branches::Branches;
use super::field::{Field, Place};
use super::holes::HoleSet;
use super::paths::LONGEST;
use super::round::Layouts;
use super::search::{Search, StageId, Transition};
use super::stage::Stage;
use super::successors::Successors;
use super::window::Window;
use crate::game::Cell;
use crate::runtime::{Meter, Stop};

pub(super) struct PlannedRound {
    /// The transition of the search that it carries out.
    pub(super) transition: Transition,
    pub(super) path: Vec<Cell>,
    /// The squares of the trail, the link and the branches.
    pub(super) squares: FxHashSet<Cell>,
    /// Where spare holes must be afterwards.
    pub(super) held: Vec<Cell>,
}

/// Penalties on the transitions at which earlier plans fell behind their count of moves. They steer the next
/// plan elsewhere.
pub(super) struct Penalties {
    /// The stages from which an ending is reached, by rising moves.
    stages: Vec<StageId>,
    of_transition: FxHashMap<(StageId, HoleSet, usize), u32>,
    /// For each stage, the least sum of the penalties on a path from the start to it.
    up_to: FxHashMap<StageId, u32>,
}

impl Penalties {
    pub(super) fn new(search: &Search) -> Self {
        let mut stages = FxHashSet::default();
        let mut open = search.endings.iter().collect_vec();
        while let Some(transition) = open.pop() {
            if stages.insert(transition.from) {
                open.extend(search.transitions(transition.from));
            }
        }
        let stages = stages.into_iter().sorted_by_key(|&id| search.stage(id).moves).collect();
        Self { stages, of_transition: FxHashMap::default(), up_to: FxHashMap::default() }
    }

    /// The least sum of the penalties of a plan that ends with this transition.
    pub(super) fn through(&self, transition: Transition) -> u32 {
        let own = self.of_transition.get(&(transition.from, transition.fetched, transition.path.index));
        own.unwrap_or(&0) + self.up_to.get(&transition.from).unwrap_or(&0)
    }

    /// Adds 1 to the penalty of each of these transitions, and brings the sums up to date.
    pub(super) fn add(
        &mut self,
        transitions: impl IntoIterator<Item = Transition>,
        search: &Search,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for transition in transitions {
            *self
                .of_transition
                .entry((transition.from, transition.fetched, transition.path.index))
                .or_default() += 1;
        }
        for &stage in &self.stages {
            meter.spend(search.transitions(stage).len() as u64)?;
            let least = search.transitions(stage).iter().map(|&transition| self.through(transition)).min();
            self.up_to.insert(stage, least.unwrap_or(0));
        }
        Ok(())
    }
}

/// Plans the rounds of a mate that ends with this transition. Where it has a choice, it prefers low
/// penalties.
pub(super) fn rounds(
    search: &Search,
    ending: Transition,
    penalties: &Penalties,
    meter: &mut Meter,
) -> Result<Vec<PlannedRound>, Stop> {
    let successors = search.successors;
    let mut rounds = Vec::new();
    let mut wanted = Vec::new();
    let mut next = Some(ending);
    while let Some(transition) = next {
        let transitions = search.transitions(transition.from);
        meter.spend(100 + 20 * transitions.len() as u64)?;
        // A stage was merged from several, one for each transition into it. Choose the one that allows this
        // round, and can leave holes on most of the wanted squares.
        let shortfall = |part: &Stage| {
            let has = |stage: &Stage, place| {
                successors.field.offset(stage.king, place).is_none_or(|x| stage.held().has(x))
            };
            let after = outcome(successors, part, transition);
            after
                .map_or(LONGEST as usize, |after| wanted.iter().filter(|&&place| !has(&after, place)).count())
        };
        let parts = transitions.iter().filter_map(|&earlier| {
            Some((earlier, outcome(successors, search.stage(earlier.from), earlier)?))
        });
        let best =
            parts.min_by_key(|(earlier, part)| 2 * shortfall(part) + penalties.through(*earlier) as usize);
        rounds.push(lay_out(
            successors,
            best.as_ref().map_or(&successors.start, |(_, part)| part),
            transition,
            &mut wanted,
        ));
        next = best.map(|(earlier, _)| earlier);
    }
    rounds.reverse();
    Ok(rounds)
}

/// The widest stage that a transition leads to from `before`, if it can be made from there within its count
/// of moves.
fn outcome(successors: &Successors, before: &Stage, transition: Transition) -> Option<Stage> {
    let mut round = successors.round(before, transition.fetched);
    let paid = i32::from(transition.moves) - before.moves - 1;
    let price = round.price(transition.path, paid + round.far_holes())?;
    let extras = (0..=paid + round.far_holes() - price.paid).rev();
    extras
        .filter_map(|extra| round.outcome(transition.path, &price, extra, Layouts::All))
        .filter(|after| after.moves <= transition.moves.into())
        .reduce(|mut all, after| {
            all.spares.iter_mut().zip(after.spares).for_each(|(all, patch)| all.add(patch));
            all
        })
}

/// Chooses the squares of one round. On entry, `wanted` holds the squares that later rounds expect to find
/// empty after this one. On return, it holds those that have to be empty before it.
fn lay_out(
    successors: &Successors,
    before: &Stage,
    transition: Transition,
    wanted: &mut Vec<Place>,
) -> PlannedRound {
    let field = successors.field;
    let king = before.king;
    let branches = successors.branches(before);
    let places = |squares: Window| squares.iter().map(|square| field.at(king, square)).collect_vec();
    let cell = |&place: &Place| field.cell(place);
    let path = transition.path.steps.iter().map(|&step| field.at(king, step)).collect_vec();
    let trail = places(before.trail);
    let held = places(before.held());
    wanted.retain(|place| *place != king && !path.contains(place));
    let held_after = wanted.iter().map(cell).collect();
    let fresh =
        wanted.iter().copied().filter(|place| !trail.contains(place) && !held.contains(place)).collect_vec();
    let on_path = path
        .iter()
        .copied()
        .filter(|place| held.contains(place))
        .take(before.spare_count() as usize)
        .collect_vec();
    let spares = before.spare_count() as usize - on_path.len();

    // A link may go out of its way to meet a branch, so try the direct link and one through each possible
    // junction.
    let mut round = successors.round(before, transition.fetched);
    let price = round
        .price(transition.path, i32::from(transition.moves) + LONGEST)
        .filter(|_| transition.fetched != HoleSet::NONE);
    let junctions = price
        .map_or(Window::EMPTY, |price| round.squares(transition.path, &price, price.paid, Layouts::All).0);
    let direct = link(field, king, &trail, &path, (&held, spares), &fresh);
    let detours = places(junctions).into_iter().map(|junction| {
        let out = link(field, king, &trail, &[junction], (&held, spares), &fresh);
        let spares = spares - out.iter().filter(|square| square.1).count();
        [link(field, king, &[junction], &path, (&held, spares), &fresh), out].concat()
    });
    let layouts =
        [direct].into_iter().chain(detours).cartesian_product([&[][..], &held]).map(|(link, holes)| {
            let mut squares = link.iter().map(|square| square.0).collect_vec();
            let roots = [&path[..], &squares, &trail, holes].concat();
            squares.extend(forest(field, branches, transition.fetched, &roots, &fresh));
            let mut reused = link
                .iter()
                .filter(|square| square.1)
                .map(|square| square.0)
                .chain(on_path.clone())
                .collect_vec();
            let squares = squares
                .into_iter()
                .unique()
                .filter(|x| !path.contains(x) && !trail.contains(x))
                .collect_vec();
            let left = before.spare_count() as usize - reused.len();
            reused.extend(
                squares.iter().filter(|x| holes.contains(x) && !reused.contains(x)).take(left).collect_vec(),
            );
            (squares, reused)
        });
    let cost = |(squares, reused): &(Vec<Place>, Vec<Place>)| {
        squares.len() + fresh.iter().filter(|x| !squares.contains(x)).count() + LONGEST as usize
            - reused.len()
    };
    let (squares, reused) = layouts.min_by_key(cost).unwrap_or_default();
    wanted.retain(|place| !squares.contains(place) && !trail.contains(place));
    *wanted = wanted.iter().copied().chain(reused).unique().collect();
    PlannedRound {
        transition,
        path: path.iter().map(cell).collect(),
        squares: squares.iter().chain(&trail).map(cell).collect(),
        held: held_after,
    }
}

/// The squares of the cheapest link, each with whether it counts on a spare hole there. Up to `spares` of the
/// `held` squares cost nothing, and so do all the squares that are `wanted`, since those must be emptied
/// anyway.
fn link(
    field: &Field,
    king: Place,
    from: &[Place],
    to: &[Place],
    (held, spares): (&[Place], usize),
    wanted: &[Place],
) -> Vec<(Place, bool)> {
    type Node = (Place, usize);
    let mut before: FxHashMap<Node, Option<Node>> = FxHashMap::default();
    // This is Dijkstra's algorithm. It prefers fewer moves, then more wanted squares, and then fewer spare
    // holes.
    let mut heap: BinaryHeap<_> = from.iter().map(|&square| Reverse((0, 0i32, 0, square, None))).collect();
    while let Some(Reverse((moves, passed, used, square, previous))) = heap.pop() {
        if before.contains_key(&(square, used)) {
            continue;
        }
        before.insert((square, used), previous);
        if to.contains(&square) {
            let nodes = std::iter::successors(Some((square, used)), |node| before[node]);
            return nodes.tuple_windows().map(|(node, earlier)| (node.0, node.1 > earlier.1)).collect();
        }
        for next in field.neighbours(square).filter(|&next| next != king) {
            let is_wanted = wanted.contains(&next);
            let previous = Some((square, used));
            let cost = u32::from(!is_wanted && !to.contains(&next));
            heap.push(Reverse((moves + cost, passed - i32::from(is_wanted), used, next, previous)));
            if cost > 0 && used < spares && held.contains(&next) {
                heap.push(Reverse((moves, passed, used + 1, next, previous)));
            }
        }
    }
    Vec::new()
}

/// The squares of a shortest forest that joins the holes to any of `roots`. Where it has a choice, it makes
/// for the nearest square that is `wanted`.
fn forest(
    field: &Field,
    branches: &Branches,
    holes: HoleSet,
    roots: &[Place],
    wanted: &[Place],
) -> Vec<Place> {
    let root = |holes| {
        roots.iter().map(|&root| (branches.length(holes, root), detour(field, root, wanted), root)).min()
    };
    let mut best = vec![(0, None); holes.index() + 1];
    for set in holes.subsets() {
        let splits = set.splits().map(|(a, b)| (best[a.index()].0 + best[b.index()].0, Some((a, b))));
        let whole = root(set).map(|root| (root.0, None));
        best[set.index()] = splits.chain(whole).min().unwrap_or_default();
    }
    let mut squares = Vec::new();
    let mut sets = vec![holes];
    while let Some(set) = sets.pop() {
        match (best[set.index()].1, root(set).filter(|_| set != HoleSet::NONE)) {
            (Some(halves), _) => sets.extend(<[HoleSet; 2]>::from(halves)),
            (None, Some((.., root))) => trace(field, branches, set, root, wanted, &mut squares),
            (None, None) => {}
        }
    }
    squares
}

/// The distance from a place to the nearest wanted square.
fn detour(field: &Field, place: Place, wanted: &[Place]) -> Option<u64> {
    wanted.iter().map(|&other| field.square(place).distance(field.square(other))).min()
}

/// Adds the squares of one shortest tree from `place` to the holes.
fn trace(
    field: &Field,
    branches: &Branches,
    holes: HoleSet,
    mut place: Place,
    wanted: &[Place],
    squares: &mut Vec<Place>,
) {
    let mut wanted = wanted.to_vec();
    loop {
        squares.push(place);
        wanted.retain(|&other| other != place);
        let nearer = |&next: &Place| branches.length(holes, next) < branches.length(holes, place);
        match field.neighbours(place).filter(nearer).min_by_key(|&next| detour(field, next, &wanted)) {
            Some(next) => place = next,
            None => break,
        }
    }
    let meet =
        |&(a, b): &_| branches.length(a, place) + branches.length(b, place) == branches.length(holes, place);
    for half in holes.splits().find(meet).into_iter().flat_map(<[HoleSet; 2]>::from) {
        trace(field, branches, half, place, &wanted, squares);
    }
}
