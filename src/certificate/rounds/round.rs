//! The outcomes of the rounds that follow one stage and fetch one set of holes.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::field::{Field, Point, RADIUS};
use super::links::Links;
use super::patch::Patch;
use super::stage::{Stage, WAIVER};
use super::trees::{Trees, subsets};
use crate::runtime::{Halt, Meter};

/// The answers of [`Trees::squares`] for one square of the king.
pub(super) type Branches = FxHashMap<(usize, Point, i32), Patch>;

pub(super) struct Round<'a> {
    pub(super) field: &'a Field,
    pub(super) trees: &'a Trees<'a>,
    pub(super) before: &'a Stage,
    pub(super) fetched: usize,
    pub(super) branches: &'a mut Branches,
}

/// One way to empty a path, but for the choice among links and branches that differ only in their squares.
struct Layout {
    /// The last node of its link, if it has one.
    link: Option<usize>,
    /// The holes whose branches join the path or an old hole.
    apart: usize,
    /// The spare holes that lie on the link or the path.
    used: usize,
    /// The least that it pays.
    paid: i32,
}

impl Round<'_> {
    /// Whether a path leads back over the whole trail, and needs holes that are cut off.
    fn needs_passing(&self, path: &[Point]) -> bool {
        let Stage { stock, cut_off, trail, .. } = self.before;
        path.len() + cut_off > (stock + self.fetched).count_ones() as usize
            && trail.near().all(|point| path.contains(&point))
    }

    /// The squares beside which the link to a path begins.
    fn start(&self, path: &[Point]) -> Patch {
        let Some(mut start) = self.before.patches.last().copied().filter(|_| self.needs_passing(path)) else {
            return self.before.trail;
        };
        path[..self.before.steps() - 1]
            .iter()
            .chain([&self.before.king])
            .for_each(|&point| start.insert(point));
        start
    }

    fn needs_link(&self, path: &[Point], start: &Patch) -> bool {
        let skipped = if self.needs_passing(path) { self.before.steps() } else { 0 };
        let is_near = |point: Point| point.rings_from(self.before.king) <= RADIUS && start.has(point);
        // A link could join a path that ends on the border from out of sight.
        let is_inside = path[path.len() - 1].rings_from(self.before.king) < RADIUS;
        self.before.stock != 0
            && is_inside
            && !path[skipped..]
                .iter()
                .any(|&point| is_near(point) || point.neighbours().into_iter().any(is_near))
    }

    /// Shows `visit` the outcomes for some paths, each with the most that its rounds are to pay.
    pub(super) fn outcomes(
        &mut self,
        paths: &[(Vec<Point>, i32)],
        meter: &mut Meter,
        mut visit: impl FnMut(&[Point], Stage) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let before = self.before;
        let new_holes = self.fetched.count_ones() as i32;
        let held = before.patches.first().into_iter().flat_map(Patch::near);
        let old_holes = before.trail.near().chain(held).filter(|&point| point != before.king).collect_vec();
        let mut graphs: Vec<(Patch, Links)> = Vec::new();
        for (index, (path, most)) in paths.iter().enumerate() {
            meter.spend(8 << (2 * new_holes))?;
            let start = self.start(path);
            let roots = [&path[..], &old_holes].concat();
            let needs_link = self.needs_link(path, &start);
            if needs_link && graphs.iter().all(|graph| graph.0 != start) {
                let for_link = |(path, most): &(Vec<Point>, i32)| {
                    self.on_path(path, 0).iter().map(|way| most - way.1 + new_holes).max()
                };
                let most = paths[index..].iter().filter_map(for_link).max().unwrap_or(0);
                graphs.push((
                    start,
                    Links::new(self.field, self.trees, before, &start, self.fetched, most, meter)?,
                ));
            }
            let links = graphs.iter().find(|graph| needs_link && graph.0 == start).map(|graph| &graph.1);
            let forests = self.forests(&roots);
            let mut layouts = self.layouts(path, links, &forests, *most);
            layouts.sort_by_key(|layout| (layout.used, layout.paid));
            for alike in layouts.chunk_by(|a, b| a.used == b.used) {
                for paid in alike[0].paid.max(0)..=*most {
                    meter.spend(16 << (2 * new_holes))?;
                    let emptied = self.emptied(alike, paid, links, &roots, &forests);
                    visit(path, self.outcome(path, alike[0].used, paid, emptied))?;
                }
            }
        }
        Ok(())
    }

    /// For each subset of the new holes, the steps of the shortest branches that join it to these roots.
    fn forests(&self, roots: &[Point]) -> FxHashMap<usize, i32> {
        let mut forests = FxHashMap::from_iter([(0, 0)]);
        for set in subsets(self.fetched).sorted() {
            let whole = roots.iter().map(|&root| self.trees.steps(set, root));
            let least =
                whole.chain(subsets(set).skip(1).map(|part| forests[&part] + forests[&(set - part)])).min();
            forests.extend(least.map(|least| (set, least)));
        }
        forests
    }

    /// The ways to pay for a path when some spare holes are used already: those that are used then, and the pawns.
    fn on_path(&self, path: &[Point], used: usize) -> Vec<(usize, i32)> {
        let is_off_trail = |point: &&Point| !self.before.trail.has(**point);
        let on_trail = path.len() - path.iter().filter(is_off_trail).count();
        let mut ways = vec![(used, (path.len() - on_trail.min(self.before.steps())) as i32)];
        for &point in path.iter().filter(is_off_trail) {
            for index in 0..ways.len() {
                let (used, pawns) = ways[index];
                ways.extend(
                    self.before
                        .use_spare(used, point)
                        .map(|used| (used, pawns - 1))
                        .filter(|way| !ways.contains(way)),
                );
            }
        }
        ways
    }

    fn layouts(
        &self,
        path: &[Point],
        links: Option<&Links>,
        forests: &FxHashMap<usize, i32>,
        most: i32,
    ) -> Vec<Layout> {
        // Each link as its last node, its cost, the holes that it fetches and the spare ones that it uses.
        let mut ends = Vec::new();
        match links {
            None => ends.push((None, 0, 0, 0)),
            Some(links) => {
                let beside =
                    path.iter().flat_map(|point| point.neighbours()).filter(|point| !path.contains(point));
                let end = |&index: &usize| {
                    let node = &links.nodes[index];
                    (Some(index), node.cost, node.tip.fetched, node.tip.used)
                };
                ends.extend(beside.flat_map(|point| links.ending_on(point)).map(end));
                ends.extend(self.needs_passing(path).then_some((None, WAIVER, 0, 0)));
            }
        }
        let fewest_pawns = self.on_path(path, 0).iter().map(|way| way.1).min().unwrap_or(0);
        let mut layouts = Vec::new();
        for (link, cost, joined, used) in ends {
            let apart = self.fetched - joined;
            // The new holes need no move themselves.
            let paid = cost + forests[&apart] - self.fetched.count_ones() as i32;
            if paid + fewest_pawns <= most {
                layouts.extend(self.on_path(path, used).into_iter().map(|(used, pawns)| Layout {
                    link,
                    apart,
                    used,
                    paid: paid + pawns,
                }));
            }
        }
        layouts
    }

    /// The old trail, and the squares of the links and branches with which these layouts pay at most so much.
    fn emptied(
        &mut self,
        layouts: &[Layout],
        paid: i32,
        links: Option<&Links>,
        roots: &[Point],
        forests: &FxHashMap<usize, i32>,
    ) -> Patch {
        let trees = self.trees;
        let king = self.before.king;
        let mut emptied = self.before.trail;
        let mut add = |root, holes, steps| match holes {
            0 => emptied.insert(root),
            _ if steps < trees.steps(holes, root) => {}
            _ => emptied.add(
                self.branches
                    .entry((holes, root, steps))
                    .or_insert_with(|| trees.squares(holes, root, steps, king)),
            ),
        };
        let layouts = || layouts.iter().take_while(|layout| layout.paid <= paid);
        if let Some(links) = links {
            let ends = layouts().filter_map(|layout| {
                Some((layout.link?, links.nodes[layout.link?].cost + paid - layout.paid))
            });
            links.trace(ends.collect(), &mut add);
        }
        for layout in layouts().filter(|layout| layout.apart != 0).unique_by(|layout| layout.apart) {
            let steps = forests[&layout.apart] + paid - layout.paid;
            for (holes, &root) in iproduct!(subsets(layout.apart), roots) {
                add(root, holes, steps - forests[&(layout.apart - holes)]);
            }
        }
        emptied
    }

    fn outcome(&self, path: &[Point], used: usize, paid: i32, emptied: Patch) -> Stage {
        let before = self.before;
        let king = path[path.len() - 1];
        let stock = before.stock + self.fetched;
        let mut trail = Patch::empty(king);
        path[..path.len() - 1].iter().chain([&before.king]).for_each(|&point| trail.insert(point));
        let unused = before
            .patches
            .iter()
            .enumerate()
            .filter(|(spare, _)| used >> spare & 1 == 0)
            .map(|(_, &patch)| patch);
        let new_patch = |mut patch: Patch| {
            patch.add(&emptied);
            patch.around(king, |point| self.field.is_free(point) && point != king && !trail.has(point))
        };
        let spares = stock.count_ones() as usize - path.len();
        let patches =
            unused.chain(std::iter::repeat(Patch::empty(before.king))).take(spares).map(new_patch).collect();
        let on_branches =
            before.patches.iter().filter(|patch| emptied.far.is_some_and(|far| patch.meets_far(far))).count();
        let moves = before.moves + (paid - on_branches as i32).max(0) + 1;
        Stage { king, stock, moves, trail, cut_off: spares.saturating_sub(before.patches.len()), patches }
    }
}
