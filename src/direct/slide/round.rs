//! One round: a lower bound on the moves that empty a path for the king, and where the spare holes may be
//! afterwards.
//!
//! A *layout* of a round is a choice of its link and branches, and of the spare holes that lie on them or on
//! the path. It *pays* one move for each of those squares that holds a pawn. There are too many layouts to
//! list, so this file works with two facts.
//!
//! - **The price.** Suppose that all the spare holes could lie anywhere in one patch, and find the cheapest
//!   layout then. If at most n holes can really lie outside that patch, each saves at most one move more. So
//!   the true price is at least that price less n. Each distinct patch is a *tier*, and the round's price is
//!   the greatest of these bounds over the tiers.
//! - **The outcome.** After the round, a spare hole lies where it lay before, or on a square that the round
//!   emptied. So each new patch is an old one together with the squares of *all* layouts that pay no more
//!   than a given amount.
//!
//! The proofs are in `docs/methods/evidence-rounds.md`, under "Stages" and "The search".

use smallvec::{SmallVec, smallvec};

use super::branches::{Branches, LONG};
use super::field::Field;
use super::holes::{BySubset, HoleSet};
use super::links::{LinkKind, Links};
use super::patch::Patch;
use super::paths::Path;
use super::stage::{PASSING, Stage};
use super::window::{Offset, Window};

/// The rounds from one stage that fetch one set of holes.
pub(super) struct Round<'a> {
    field: &'a Field<'a>,
    branches: &'a Branches<'a>,
    before: &'a Stage,
    fetched: HoleSet,
    /// The free squares of the window, without the king's.
    open: Window,
    /// The squares that a link can reach. A path must begin on one of them.
    linkable: Window,
    /// The tier of the widest patch comes first. The last tier is the empty patch, in which no spare hole
    /// helps.
    tiers: SmallVec<[Tier<'a>; 2]>,
    /// For each subset of the new holes, the shortest branch to it from a square that may hold a hole of the
    /// stock.
    from_holes: BySubset,
}

/// How the layouts of a path are divided among outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grouping {
    /// All the layouts that pay the same share one outcome.
    Together,
    /// There is an outcome for each tier. That is slower, but keeps a round from gaining the squares of a
    /// wide patch's links while it uses up only a narrow patch.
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

/// One distinct patch of a stage, with the links that spare holes in it allow.
struct Tier<'a> {
    /// The number of spare holes that may lie outside it.
    outside: i32,
    links: Links<'a>,
    /// The links that bring holes which are cut off past the king. They are made when they are first needed.
    passing: Option<Box<Links<'a>>>,
}

/// The least that a round with some path pays, if spare holes can lie only in one tier's patch.
struct TierPrice {
    paid: i32,
    /// The part of that which is for the squares of the path, less one for each new hole, whose square needs
    /// no move.
    for_path: i32,
    link: LinkKind,
    /// For each subset, the least that its branches and the link cost together.
    with_link: BySubset,
}

/// The least that a round with some path can pay.
pub(super) struct Price {
    /// The number of moves by pawns. The king's move is one more.
    pub(super) paid: i32,
    tiers: SmallVec<[TierPrice; 2]>,
    /// For each subset, the shortest branches to it that do not join the link.
    forests: BySubset,
}

impl<'a> Round<'a> {
    pub(super) fn new(field: &'a Field, branches: &'a Branches, before: &'a Stage, fetched: HoleSet) -> Self {
        let open = field.window(before.king);
        // The first round needs no link.
        let start = if before.stock == HoleSet::NONE { open } else { before.trail };
        let first_steps = Window::single(Offset::CENTRE).around() & open;
        let mut linkable = start;
        let mut smaller = Window::EMPTY;
        while linkable != smaller && !linkable.includes(first_steps) {
            smaller = linkable;
            linkable = linkable.around() & open;
            if linkable.meets(Window::BORDER) {
                linkable |= Window::BORDER & open;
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
                        field,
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
        let mut round = Self { field, branches, before, fetched, open, linkable, tiers, from_holes };
        for set in fetched.subsets() {
            let shortest = round.holes().iter().map(|root| round.branch_length(set, root)).min();
            round.from_holes[set] = shortest.unwrap_or(LONG.into());
        }
        round
    }

    /// The squares of the window that may hold a hole of the stock.
    fn holes(&self) -> Window {
        (self.before.trail | self.before.held()) & self.open
    }

    fn branch_length(&self, holes: HoleSet, root: Offset) -> i32 {
        self.branches.length(holes, self.field.at(self.before.king, root))
    }

    /// Whether the king can take a path at any price.
    pub(super) fn allows(&self, path: &Path) -> bool {
        self.open.includes(path.squares)
            && (self.linkable.has(path.steps[0]) || path.squares.meets(Window::BORDER))
    }

    /// Whether a path leads back over the whole trail, and needs holes that are cut off.
    fn needs_passing(&self, path: &Path) -> bool {
        let Stage { stock, cut_off, trail, .. } = *self.before;
        cut_off > 0
            && path.length() > stock.with(self.fetched).count() - i32::from(cut_off)
            && trail.count() == self.before.steps()
            && path.squares.includes(trail)
    }

    /// The links that this path can have in a tier. If it needs passing, they begin at the holes that are cut
    /// off, not at the trail.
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
        // Find the shortest branches that start from the path or from a hole of the stock, and so need no
        // link.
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

    /// The price of a path in one tier, if it is at most `most`.
    fn price_in(&mut self, tier: usize, path: &Path, forests: &BySubset, most: i32) -> Option<TierPrice> {
        let before = self.before;
        let fetched = self.fetched;
        let is_passing = self.needs_passing(path);
        let held = self.links(tier, path).held;
        let mut for_path = path.length() - fetched.count();
        let mut spares = self.tiers[tier].links.spares;
        // The squares of the path that may already be holes cost nothing.
        if path.squares.meets(before.trail | held) {
            let on_held = (path.squares & held).count().min(spares);
            let free = (path.squares & before.trail).count().min(before.steps()) + on_held;
            for_path -= free.min((path.squares & (before.trail | held)).count());
            spares -= on_held;
        }
        let budget = most - for_path;
        let mut with_link = BySubset::new(fetched);
        let links = self.links(tier, path);
        let targets = links.targets(path);
        let link = LinkKind { fetched: HoleSet::NONE, spares, may_leave: true };
        with_link[HoleSet::NONE] = match targets {
            None => 0,
            Some(targets) if is_passing => links.price(link, targets, PASSING).unwrap_or(PASSING),
            Some(targets) => links.price(link, targets, budget)?,
        };
        // Each new hole is joined either to the link, or by a branch apart from it.
        for set in fetched.subsets() {
            let apart = set.subsets().map(|apart| forests[apart] + with_link[set.without(apart)]).min()?;
            let joined =
                |targets| links.price(LinkKind { fetched: set, ..link }, targets, budget.min(apart - 1));
            with_link[set] = targets.and_then(joined).unwrap_or(apart);
        }
        let paid = for_path + with_link[fetched];
        (paid <= most).then_some(TierPrice { paid, for_path, link, with_link })
    }

    /// Whether paying more than the price can lead to a different outcome.
    pub(super) fn has_choice(&mut self, path: &Path) -> bool {
        self.fetched != HoleSet::NONE
            || path.squares.meets(self.before.held())
            || self.links(0, path).targets(path).is_some()
    }

    /// The squares of the links, and those of the branches, of all these layouts that pay at most `paid`.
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
                let kind = LinkKind { fetched: fetched.without(apart), ..widest.link };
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

    /// The number of spare holes that may lie outside the window on a branch of this round. Each could save a
    /// move.
    pub(super) fn far_holes(&self) -> i32 {
        let is_far = |patch: &&Patch| self.fetched != HoleSet::NONE && patch.far.is_some();
        self.before.spares.iter().filter(is_far).count() as i32
    }

    /// The groups into which the layouts of a path are divided, each of which gets an outcome of its own.
    pub(super) fn groups(&self, path: &Path, grouping: Grouping) -> SmallVec<[Layouts; 8]> {
        if grouping == Grouping::ByTier && self.before.stock.with(self.fetched).count() > path.length() {
            (0..self.tiers.len()).map(Layouts::WidestIn).collect()
        } else {
            smallvec![Layouts::All]
        }
    }

    /// The patches of the spare holes that these layouts may leave where they are. It is `None` if no such
    /// layout pays so little.
    fn unused(&self, price: &Price, paid: i32, layouts: Layouts) -> Option<SmallVec<[Patch; 6]>> {
        let first = layouts.widest_tier();
        let mut unused = SmallVec::from_slice(&self.before.spares);
        let mut used = 0;
        for (index, (tier, in_tier)) in self.tiers.iter().zip(&price.tiers).enumerate().skip(first) {
            // If the price in this tier is more than was paid, holes outside the tier made up the difference,
            // and are used up. Dropping the narrowest of their patches leaves patches that include whichever
            // are really left.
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

    /// The stage after those of these layouts that pay at most `extra` more than the price. It is `None` if
    /// there are none.
    pub(super) fn outcome(
        &mut self,
        path: &Path,
        price: &Price,
        extra: i32,
        layouts: Layouts,
    ) -> Option<Stage> {
        let field = self.field;
        let before = self.before;
        let mut paid = price.paid + extra;
        let stock = before.stock.with(self.fetched);
        let count = stock.count() - path.length();
        let mut unused = if count > 0 { self.unused(price, paid, layouts)? } else { SmallVec::new() };
        let (link, mut emptied) = if count > 0 || self.far_holes() > 0 {
            self.squares(path, price, paid, layouts)
        } else {
            Default::default()
        };
        // A spare hole outside the window may have lain on a branch, and saved a move.
        let is_crossed = |patch: &&Patch| patch.far.zip(emptied.far).is_some_and(|(old, new)| old.meets(new));
        paid -= before.spares.iter().filter(is_crossed).count() as i32;
        emptied.near |= link | before.trail;
        unused.resize(count as usize, Patch::default());
        let seen_from_end = |mut patch: Patch| {
            patch.add(emptied);
            Patch { near: (patch.near & self.open) - path.squares, ..patch }.moved(
                field,
                before.king,
                path.end,
            )
        };
        let spares: Box<[Patch]> = unused.into_iter().map(seen_from_end).collect();
        let is_apart =
            spares.last().is_some_and(|patch| !patch.near.meets(Window::single(-path.end).around()));
        let cut_off = if is_apart { (count - before.spare_count()).max(0) as u8 } else { 0 };
        let moves = before.moves + paid.max(0) + 1;
        let king = field.at(before.king, path.end);
        Some(Stage { moves, king, stock, trail: path.trail, spares, cut_off })
    }
}
