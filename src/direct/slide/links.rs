//! Links: the ways by which holes get from the trail, round the king, to its next path.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::branches::{Branches, Trees};
use super::floor::{Floor, Place};
use super::holes::HoleSet;
use super::patch::Patch;
use super::paths::Path;
use super::window::{Offset, Window};

/// What a link may do on its way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Kind {
    /// The holes whose branches join it.
    pub(super) fetched: HoleSet,
    /// How many of its squares may be free because a spare hole lies there.
    pub(super) spares: i32,
    /// Whether it may leave the window once. Out of sight it goes for nothing, and comes back at any square of the rim.
    pub(super) may_leave: bool,
}

/// A breadth-first search within the window, which goes only as far as it is asked to. The *price* of a link is the
/// number of its squares that are not free, plus the length of its branches.
pub(super) struct Links<'a> {
    floor: &'a Floor<'a>,
    branches: &'a Branches<'a>,
    king: Place,
    /// A link begins beside one of these squares.
    start: Patch,
    open: Window,
    /// Where spare holes may lie.
    pub(super) held: Window,
    /// The most squares of a link that can be free.
    pub(super) spares: i32,
    searches: SmallVec<[Search; 1]>,
}

/// The links that one set of holes joins.
struct Search {
    fetched: HoleSet,
    /// The squares of the window, grouped by the length of a single branch from them to the whole set.
    rings: Vec<(i32, Window)>,
    /// No link is cheaper.
    least: i32,
    /// For each price from the least, and then each number of spare holes, the squares on which a link can end: first
    /// one that stays in the window, and then any.
    ends: Vec<[Window; 2]>,
}

impl<'a> Links<'a> {
    pub(super) fn new(
        floor: &'a Floor,
        branches: &'a Branches,
        king: Place,
        start: Patch,
        open: Window,
        held: Window,
        spares: i32,
    ) -> Self {
        let plain = Search { fetched: HoleSet::NONE, rings: Vec::new(), least: 0, ends: Vec::new() };
        Self { floor, branches, king, start, open, held: held & open, spares, searches: smallvec![plain] }
    }

    /// The links that begin elsewhere, and keep off some squares.
    pub(super) fn others(&self, start: Patch, closed: Window) -> Self {
        Self::new(self.floor, self.branches, self.king, start, self.open - closed, self.held, self.spares)
    }

    /// The squares on which a link to a path may end, unless the path needs none.
    pub(super) fn targets(&self, path: &Path) -> Option<Window> {
        // A link could join a path that ends on the rim from out of sight.
        let is_joined = path.squares.meets(self.start.near.around() & self.open | Window::RIM);
        (!is_joined).then(|| (path.squares.around() & self.open) - path.squares)
    }

    /// The index of a set's search, which is begun if need be.
    fn search(&mut self, fetched: HoleSet) -> usize {
        if let Some(index) = self.searches.iter().position(|search| search.fetched == fetched) {
            return index;
        }
        let lengths = self.branches.table(fetched);
        let mut rings = Vec::<(i32, Window)>::new();
        for square in self.open.iter() {
            let length = lengths[self.floor.at(self.king, square).index()].into();
            match rings.iter_mut().rfind(|ring| ring.0 == length) {
                Some(ring) => ring.1 |= Window::single(square),
                None => rings.push((length, Window::single(square))),
            }
        }
        let mut least = rings.iter().map(|ring| ring.0).min().unwrap_or_default();
        for (first, second) in fetched.splits() {
            let halves = [first, second].map(|half| self.search(half));
            least = least.min(halves.iter().map(|&half| self.searches[half].least).sum());
        }
        self.searches.push(Search { fetched, rings, least, ends: Vec::new() });
        self.searches.len() - 1
    }

    /// The squares on which a link of at most this price can end. An empty link ends where it begins.
    fn ends(&mut self, kind: Kind, price: i32) -> Window {
        self.both_ends(kind.fetched, kind.spares, price)[usize::from(kind.may_leave)]
    }

    fn both_ends(&mut self, fetched: HoleSet, spares: i32, price: i32) -> [Window; 2] {
        let index = self.search(fetched);
        let width = self.spares as usize + 1;
        let Ok(layer) = usize::try_from(price - self.searches[index].least) else {
            return [Window::EMPTY; 2];
        };
        while self.searches[index].ends.len() <= layer * width + spares as usize {
            let next = self.next_ends(index);
            self.searches[index].ends.push(next);
        }
        self.searches[index].ends[layer * width + spares as usize]
    }

    /// The next entry of a search, from the entries with a square, a spare hole or a branch less.
    fn next_ends(&mut self, index: usize) -> [Window; 2] {
        let Search { fetched, ends, least, .. } = &self.searches[index];
        let width = self.spares as usize + 1;
        let fetched = *fetched;
        let price = least + (ends.len() / width) as i32;
        let spares = (ends.len() % width) as i32;
        let mut next = [if fetched == HoleSet::NONE { self.start.near } else { Window::EMPTY }; 2];
        let is_outside = fetched == HoleSet::NONE && self.start.far.is_some();
        let mut step = |[inside, any]: [Window; 2], onto: Window| {
            let back_in = if inside.meets(Window::RIM) || is_outside { Window::RIM } else { Window::EMPTY };
            next[0] |= inside | inside.around() & onto;
            next[1] |= any | (any.around() | back_in) & onto;
        };
        if let Some(cheaper) = ends.len().checked_sub(width) {
            step(ends[cheaper], self.open);
        }
        if spares > 0 {
            step(ends[ends.len() - 1], self.held);
        }
        for joined in fetched.subsets() {
            let rings = self.search(joined);
            for ring in 0..self.searches[rings].rings.len() {
                let (length, roots) = self.searches[rings].rings[ring];
                let before = self.both_ends(fetched.without(joined), spares, price - length);
                next = [0, 1].map(|which| next[which] | before[which] & roots);
            }
        }
        next
    }

    /// The price of the cheapest link that ends on one of `targets`, if it is at most `most`.
    pub(super) fn price(&mut self, kind: Kind, targets: Window, most: i32) -> Option<i32> {
        let index = self.search(kind.fetched);
        (self.searches[index].least..=most).find(|&price| self.ends(kind, price).meets(targets))
    }

    /// Adds the squares of all links of at most this price that end on one of `targets`, and those of their branches.
    pub(super) fn trace(
        &mut self,
        kind: Kind,
        targets: Window,
        price: i32,
        link: &mut Window,
        branches: &mut Patch,
    ) {
        // Each step back leads to a lesser kind or price, so the greatest entry has had all that will be added to it.
        let mut open: SmallVec<[((Kind, i32), Window); 8]> = smallvec![((kind, price), targets)];
        while let Some(index) = open.iter().position_max_by_key(|entry| entry.0) {
            let ((kind, price), targets) = open.swap_remove(index);
            let ends = targets & self.ends(kind, price);
            if ends.is_empty() {
                continue;
            }
            *link |= ends;
            let mut add = |kind, price, squares| match open.iter_mut().find(|entry| entry.0 == (kind, price))
            {
                Some(entry) => entry.1 |= squares,
                None => open.push(((kind, price), squares)),
            };
            let free = (kind.spares > 0).then_some((
                Kind { spares: kind.spares - 1, ..kind },
                price,
                ends & self.held,
            ));
            for (before, price, last) in [(kind, price - 1, ends)].into_iter().chain(free) {
                add(before, price, last.around());
                if before.may_leave && last.meets(Window::RIM) {
                    add(Kind { may_leave: false, ..before }, price, Window::RIM);
                }
            }
            for (joined, root) in kind.fetched.subsets().cartesian_product(ends.iter()) {
                let before = Kind { fetched: kind.fetched.without(joined), ..kind };
                let left = price - self.branches.length(joined, self.floor.at(self.king, root));
                if let Some(least) = self.price(before, Window::single(root), left) {
                    branches.add(self.branch(joined, root, left - least));
                    add(before, left, Window::single(root));
                }
            }
        }
    }

    /// [`Branches::squares`] for a root in the window, as the king sees them.
    pub(super) fn branch(&self, holes: HoleSet, root: Offset, slack: i32) -> Patch {
        let trees = Trees { holes, root: self.floor.at(self.king, root), king: None, slack };
        let mut squares = self.branches.squares(trees);
        if squares.near.has(-root) {
            // Most trees are far from the king, and those are shared between all of its squares.
            squares = self.branches.squares(Trees { king: Some(self.king), ..trees });
        }
        squares.moved(self.floor, trees.root, -root)
    }
}
