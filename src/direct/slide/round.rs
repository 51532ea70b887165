//! One round: what it costs to empty a path for the king, and where the spare holes may be afterwards.

use smallvec::{SmallVec, smallvec};

use super::branches::{Branches, LONG};
use super::floor::Floor;
use super::holes::{BySubset, HoleSet};
use super::links::{Kind, Links};
use super::patch::Patch;
use super::paths::Path;
use super::stage::{PASSING, Stage};
use super::window::{Offset, Window};

/// The rounds from one stage that fetch one set of holes.
pub(super) struct Round<'a> {
    floor: &'a Floor<'a>,
    branches: &'a Branches<'a>,
    before: &'a Stage,
    fetched: HoleSet,
    open: Window,
    /// A link can get to a path only if that begins on one of these.
    linkable: Window,
    /// The widest first, and last the one in which no spare hole helps.
    tiers: SmallVec<[Tier<'a>; 2]>,
    /// The shortest branch to each subset from a square that may hold a hole of the pool.
    from_holes: BySubset,
}

/// How the layouts of a path are divided among outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grouping {
    Together,
    /// This keeps a round from gaining the squares of a wide patch's links while it uses up only a narrow patch.
    ByTier,
}

/// Some of the layouts of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layouts {
    All,
    /// Those whose widest used patch is in the tier with this number. For the last tier, those that use none.
    WidestIn(usize),
}

impl Layouts {
    fn widest_tier(self) -> usize {
        match self {
            Self::All => 0,
            Self::WidestIn(tier) => tier,
        }
    }
}

/// One patch of a stage.
struct Tier<'a> {
    /// The number of spare holes that may lie outside it.
    outside: i32,
    links: Links<'a>,
    /// The links that bring holes which are cut off, made when first needed.
    passing: Option<Box<Links<'a>>>,
}

/// The least that a round with some path pays, if only the squares of one tier can be free.
struct TierPrice {
    paid: i32,
    /// The part of it for the path itself, less the new holes, which need no move.
    for_path: i32,
    link: Kind,
    /// For each subset, the least that its branches and the link cost together.
    with_link: BySubset,
}

/// The least that a round with some path can pay.
pub(super) struct Price {
    /// The moves of pawns.
    pub(super) paid: i32,
    tiers: SmallVec<[TierPrice; 2]>,
    /// For each subset, the shortest branches to it that do not join the link.
    forests: BySubset,
}

impl<'a> Round<'a> {
    pub(super) fn new(floor: &'a Floor, branches: &'a Branches, before: &'a Stage, fetched: HoleSet) -> Self {
        let open = floor.window(before.king);
        // The first round needs no link.
        let start = if before.pool == HoleSet::NONE { open } else { before.trail };
        let first_steps = Window::single(Offset::CENTRE).around() & open;
        let mut linkable = start;
        let mut smaller = Window::EMPTY;
        while linkable != smaller && !linkable.includes(first_steps) {
            (smaller, linkable) = (linkable, linkable.around() & open);
            if linkable.meets(Window::RIM) {
                linkable |= Window::RIM & open;
            }
        }
        let mut tiers: SmallVec<[Tier; 2]> = smallvec![];
        for (outside, held) in
            (0..).zip(before.spares.iter().map(|patch| patch.near & open).chain([Window::EMPTY]))
        {
            if tiers.last().is_none_or(|wider| wider.links.held != held) {
                let spares = if held.is_empty() { 0 } else { before.spare_count() };
                tiers.push(Tier {
                    outside,
                    links: Links::new(
                        floor,
                        branches,
                        before.king,
                        Patch { near: start, far: None },
                        open,
                        held,
                        spares,
                    ),
                    passing: None,
                });
            }
        }
        let from_holes = BySubset::new(fetched);
        let mut round = Self { floor, branches, before, fetched, open, linkable, tiers, from_holes };
        for set in fetched.subsets() {
            let shortest = round.holes().iter().map(|root| round.branch_length(set, root)).min();
            round.from_holes[set] = shortest.unwrap_or(LONG.into());
        }
        round
    }

    /// The squares of the window that may hold a hole of the pool.
    fn holes(&self) -> Window {
        (self.before.trail | self.before.held()) & self.open
    }

    fn branch_length(&self, holes: HoleSet, root: Offset) -> i32 {
        self.branches.length(holes, self.floor.at(self.before.king, root))
    }

    /// Whether the king can take a path at any price.
    pub(super) fn allows(&self, path: &Path) -> bool {
        self.open.includes(path.squares)
            && (self.linkable.has(path.steps[0]) || path.squares.meets(Window::RIM))
    }

    /// Whether a path leads back over the whole trail, and needs holes that are cut off.
    fn needs_passing(&self, path: &Path) -> bool {
        let Stage { pool, cut_off, trail, .. } = *self.before;
        cut_off > 0
            && path.length() > pool.with(self.fetched).count() - i32::from(cut_off)
            && trail.count() == self.before.steps()
            && path.squares.includes(trail)
    }

    fn links(&mut self, tier: usize, path: &Path) -> &mut Links<'a> {
        let is_passing = self.needs_passing(path);
        let before = self.before;
        let Tier { links, passing, .. } = &mut self.tiers[tier];
        if !is_passing {
            return links;
        }
        passing.get_or_insert_with(|| {
            let origin = Window::single(path.steps[before.steps() as usize - 1]);
            let mut start = before.spares[before.spares.len() - 1];
            start.near |= (before.trail - origin) | Window::single(Offset::CENTRE);
            Box::new(links.others(start, before.trail))
        })
    }

    /// The price of a path, if it is at most `most`.
    pub(super) fn price(&mut self, path: &Path, most: i32) -> Option<Price> {
        let mut forests = BySubset::new(self.fetched);
        for set in self.fetched.subsets() {
            let single = path
                .steps
                .iter()
                .map(|&root| self.branch_length(set, root))
                .fold(self.from_holes[set], i32::min);
            forests[set] = set.splits().map(|(a, b)| forests[a] + forests[b]).fold(single, i32::min);
        }
        let mut paid = 0;
        let mut tiers = SmallVec::new();
        for tier in 0..self.tiers.len() {
            // Each hole outside the tier saves at most one move.
            let outside = self.tiers[tier].outside;
            let price = self.price_in(tier, path, &forests, most + outside)?;
            paid = paid.max(price.paid - outside);
            tiers.push(price);
        }
        (paid <= most).then_some(Price { paid, tiers, forests })
    }

    fn price_in(&mut self, tier: usize, path: &Path, forests: &BySubset, most: i32) -> Option<TierPrice> {
        let before = self.before;
        let fetched = self.fetched;
        let is_passing = self.needs_passing(path);
        let held = self.links(tier, path).held;
        let mut for_path = path.length() - fetched.count();
        let mut spares = self.tiers[tier].links.spares;
        if path.squares.meets(before.trail | held) {
            let on_held = (path.squares & held).count().min(spares);
            let free = (path.squares & before.trail).count().min(before.steps()) + on_held;
            (for_path, spares) =
                (for_path - free.min((path.squares & (before.trail | held)).count()), spares - on_held);
        }
        let budget = most - for_path;
        let mut with_link = BySubset::new(fetched);
        let links = self.links(tier, path);
        let targets = links.targets(path);
        let link = Kind { fetched: HoleSet::NONE, spares, may_leave: true };
        with_link[HoleSet::NONE] = match targets {
            None => 0,
            Some(targets) if is_passing => links.price(link, targets, PASSING).unwrap_or(PASSING),
            Some(targets) => links.price(link, targets, budget)?,
        };
        for set in fetched.subsets() {
            let apart = set.subsets().map(|apart| forests[apart] + with_link[set.without(apart)]).min()?;
            let joined = |targets| links.price(Kind { fetched: set, ..link }, targets, budget.min(apart - 1));
            with_link[set] = targets.and_then(joined).unwrap_or(apart);
        }
        let paid = for_path + with_link[fetched];
        (paid <= most).then_some(TierPrice { paid, for_path, link, with_link })
    }

    /// Whether a higher price than the least can buy anything.
    pub(super) fn has_choice(&mut self, path: &Path) -> bool {
        self.fetched != HoleSet::NONE
            || path.squares.meets(self.before.held())
            || self.links(0, path).targets(path).is_some()
    }

    /// The squares of the links and branches of these layouts, as far as they pay at most so much.
    pub(super) fn squares(
        &mut self,
        path: &Path,
        price: &Price,
        paid: i32,
        layouts: Layouts,
    ) -> (Window, Patch) {
        let tier = layouts.widest_tier();
        let fetched = self.fetched;
        let widest = &price.tiers[tier];
        let budget = paid - widest.for_path;
        let mut link = Window::EMPTY;
        let mut branches = Patch::default();
        if let Some(targets) = self.links(tier, path).targets(path) {
            for apart in fetched.subsets().chain([HoleSet::NONE]) {
                let kind = Kind { fetched: fetched.without(apart), ..widest.link };
                self.links(tier, path).trace(
                    kind,
                    targets,
                    budget - price.forests[apart],
                    &mut link,
                    &mut branches,
                );
            }
        }
        for set in fetched.subsets() {
            let length = budget - widest.with_link[fetched.without(set)];
            let roots =
                if length < self.from_holes[set] { path.squares } else { path.squares | self.holes() };
            for root in roots.iter() {
                let slack = length - self.branch_length(set, root);
                if slack >= 0 {
                    branches.add(self.tiers[0].links.branch(set, root, slack));
                }
            }
        }
        (link, branches)
    }

    /// The spare holes that may lie out of sight on a branch of this round, each of which saves a move.
    pub(super) fn far_holes(&self) -> i32 {
        let is_far = |patch: &&Patch| self.fetched != HoleSet::NONE && patch.far.is_some();
        self.before.spares.iter().filter(is_far).count() as i32
    }

    /// The groups into which the layouts of a path are divided, each of which gets an outcome of its own.
    pub(super) fn groups(&self, path: &Path, grouping: Grouping) -> SmallVec<[Layouts; 8]> {
        if grouping == Grouping::ByTier && self.before.pool.with(self.fetched).count() > path.length() {
            (0..self.tiers.len()).map(Layouts::WidestIn).collect()
        } else {
            smallvec![Layouts::All]
        }
    }

    /// The patches of the spare holes that these layouts may leave where they are, unless none pays so little.
    fn unused(&self, price: &Price, paid: i32, layouts: Layouts) -> Option<SmallVec<[Patch; 6]>> {
        let first = layouts.widest_tier();
        let mut unused = SmallVec::from_slice(&self.before.spares);
        let mut used = 0;
        for (index, (tier, in_tier)) in self.tiers.iter().zip(&price.tiers).enumerate().skip(first) {
            // What the tier's squares cannot save, holes outside it did. The narrowest patches of those are dropped.
            let must_use = i32::from(layouts != Layouts::All && index > first).max(in_tier.paid - paid);
            if must_use > tier.outside - self.tiers[first].outside {
                return None;
            }
            while used < must_use {
                used += 1;
                unused.remove((tier.outside - used) as usize);
            }
        }
        Some(unused)
    }

    /// The stage after these layouts of a path that pay `extra` more than its price, before far holes are counted.
    pub(super) fn outcome(
        &mut self,
        path: &Path,
        price: &Price,
        extra: i32,
        layouts: Layouts,
    ) -> Option<Stage> {
        let floor = self.floor;
        let before = self.before;
        let mut paid = price.paid + extra;
        let pool = before.pool.with(self.fetched);
        let count = pool.count() - path.length();
        let mut unused = if count > 0 { self.unused(price, paid, layouts)? } else { SmallVec::new() };
        let (link, mut emptied) = if count > 0 || self.far_holes() > 0 {
            self.squares(path, price, paid, layouts)
        } else {
            Default::default()
        };
        let is_crossed = |patch: &&Patch| patch.far.zip(emptied.far).is_some_and(|(old, new)| old.meets(new));
        paid -= before.spares.iter().filter(is_crossed).count() as i32;
        emptied.near |= link | before.trail;
        unused.resize(count as usize, Patch::default());
        let seen_from_end = |mut patch: Patch| {
            patch.add(emptied);
            Patch { near: (patch.near & self.open) - path.squares, ..patch }.moved(
                floor,
                before.king,
                path.end,
            )
        };
        let spares: Box<[Patch]> = unused.into_iter().map(seen_from_end).collect();
        let is_apart =
            spares.last().is_some_and(|patch| !patch.near.meets(Window::single(-path.end).around()));
        let cut_off = if is_apart { (count - before.spare_count()).max(0) as u8 } else { 0 };
        let moves = before.moves + paid.max(0) + 1;
        let king = floor.at(before.king, path.end);
        Some(Stage { moves, king, pool, trail: path.trail, spares, cut_off })
    }
}
