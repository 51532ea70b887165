//! Links: the paths by which holes get from the trail, round the king, to its next path.
//!
//! ```text
//! h o o o o o      t  the trail       The link is `l`. The branch `b` joins it to the new hole h.
//! b b b o o o      p  the next path
//! o o l l l o
//! o t t O p p
//! ```
//!
//! Each square of a link costs a move, unless a spare hole lies on it. The branches to newly fetched holes
//! may start from the link, so the cheapest link and the cheapest branches have to be found together. This
//! file does that by a breadth-first search on the window's bitboard, with one layer for each price, each
//! number of spare holes used, and each set of holes joined.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::branches::{Branches, Trees};
use super::field::{Field, Place};
use super::holes::HoleSet;
use super::patch::Patch;
use super::paths::Path;
use super::window::{Offset, Window};

/// The freedoms that a link has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LinkKind {
    /// The new holes whose branches start from the link.
    pub(super) fetched: HoleSet,
    /// How many of its squares may be free because a spare hole lies there.
    pub(super) spares: i32,
    /// Whether it may leave the window once. The part outside is not followed: it costs nothing, and may come
    /// back at any square of the window's border. That can only lower the price.
    pub(super) may_leave: bool,
}

/// The links from one start. The *price* of a link is the number of its squares that hold no spare hole, plus
/// the length of its branches. Layers of the search are computed only when they are asked for.
pub(super) struct Links<'a> {
    field: &'a Field<'a>,
    branches: &'a Branches<'a>,
    king: Place,
    /// A link begins beside one of these squares.
    start: Patch,
    /// The squares that a link may use.
    open: Window,
    /// Where spare holes may lie.
    pub(super) held: Window,
    /// The most squares of a link that can be free.
    pub(super) spares: i32,
    searches: SmallVec<[Layers; 1]>,
}

/// The layers for the links whose branches join exactly one set of holes.
struct Layers {
    fetched: HoleSet,
    /// The squares of the window, grouped by the length of a single branch from them to the whole set.
    rings: Vec<(i32, Window)>,
    /// A lower bound on the price of such a link, at which the layers start.
    least: i32,
    /// For each price from `least` up, and within it for each number of spare holes, the squares on which a
    /// link can end. The first set is for the links that stay in the window, and the second for all.
    ends: Vec<[Window; 2]>,
}

impl<'a> Links<'a> {
    pub(super) fn new(
        field: &'a Field,
        branches: &'a Branches,
        king: Place,
        start: Patch,
        open: Window,
        held: Window,
        spares: i32,
    ) -> Self {
        let plain = Layers { fetched: HoleSet::NONE, rings: Vec::new(), least: 0, ends: Vec::new() };
        Self { field, branches, king, start, open, held: held & open, spares, searches: smallvec![plain] }
    }

    /// A new search like this one, for links that begin at `start` and keep off the `closed` squares.
    pub(super) fn others(&self, start: Patch, closed: Window) -> Self {
        Self::new(self.field, self.branches, self.king, start, self.open - closed, self.held, self.spares)
    }

    /// The squares on which a link to this path may end. It is `None` if the path needs no link.
    pub(super) fn targets(&self, path: &Path) -> Option<Window> {
        // A path needs none if it touches the start, or if it reaches the border, where a link could join it
        // from outside the window.
        let is_joined = path.squares.meets(self.start.near.around() & self.open | Window::BORDER);
        (!is_joined).then(|| (path.squares.around() & self.open) - path.squares)
    }

    /// The index in `searches` for a set of holes. The entry is made if it is missing.
    fn search(&mut self, fetched: HoleSet) -> usize {
        if let Some(index) = self.searches.iter().position(|search| search.fetched == fetched) {
            return index;
        }
        let lengths = self.branches.table(fetched);
        let mut rings = Vec::<(i32, Window)>::new();
        for square in self.open.iter() {
            let length = lengths[self.field.at(self.king, square).index()].into();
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
        self.searches.push(Layers { fetched, rings, least, ends: Vec::new() });
        self.searches.len() - 1
    }

    /// The squares on which a link of at most this price can end. An empty link ends where it begins.
    fn ends(&mut self, kind: LinkKind, price: i32) -> Window {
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

    /// Computes the next layer of a search. A link is a shorter link with one more square, which is paid for
    /// or holds a spare hole, or else a link that gains a branch at its end.
    fn next_ends(&mut self, index: usize) -> [Window; 2] {
        let Layers { fetched, ends, least, .. } = &self.searches[index];
        let width = self.spares as usize + 1;
        let fetched = *fetched;
        let price = least + (ends.len() / width) as i32;
        let spares = (ends.len() % width) as i32;
        let mut next = [if fetched == HoleSet::NONE { self.start.near } else { Window::EMPTY }; 2];
        let is_outside = fetched == HoleSet::NONE && self.start.far.is_some();
        let mut step = |[inside, any]: [Window; 2], onto: Window| {
            let back_in =
                if inside.meets(Window::BORDER) || is_outside { Window::BORDER } else { Window::EMPTY };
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
    pub(super) fn price(&mut self, kind: LinkKind, targets: Window, most: i32) -> Option<i32> {
        let index = self.search(kind.fetched);
        (self.searches[index].least..=most).find(|&price| self.ends(kind, price).meets(targets))
    }

    /// Adds to `link` the squares of all links of at most this price that end on one of `targets`, and to
    /// `branches` those of their branches. It follows the layers backwards.
    pub(super) fn trace(
        &mut self,
        kind: LinkKind,
        targets: Window,
        price: i32,
        link: &mut Window,
        branches: &mut Patch,
    ) {
        // Each step back leads to a lesser kind or price, so the greatest entry has had all that will be
        // added to it.
        let mut open: SmallVec<[((LinkKind, i32), Window); 8]> = smallvec![((kind, price), targets)];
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
                LinkKind { spares: kind.spares - 1, ..kind },
                price,
                ends & self.held,
            ));
            for (before, price, last) in [(kind, price - 1, ends)].into_iter().chain(free) {
                add(before, price, last.around());
                if before.may_leave && last.meets(Window::BORDER) {
                    add(LinkKind { may_leave: false, ..before }, price, Window::BORDER);
                }
            }
            for (joined, root) in kind.fetched.subsets().cartesian_product(ends.iter()) {
                let before = LinkKind { fetched: kind.fetched.without(joined), ..kind };
                let left = price - self.branches.length(joined, self.field.at(self.king, root));
                if let Some(least) = self.price(before, Window::single(root), left) {
                    branches.add(self.branch(joined, root, left - least));
                    add(before, left, Window::single(root));
                }
            }
        }
    }

    /// [`Branches::squares`] for a root in the window, as a patch centred on the king.
    pub(super) fn branch(&self, holes: HoleSet, root: Offset, slack: i32) -> Patch {
        let trees = Trees { holes, root: self.field.at(self.king, root), king: None, slack };
        let mut squares = self.branches.squares(trees);
        if squares.near.has(-root) {
            // The first answer ignores the king, so that it can be cached for all its squares. These trees
            // meet it, so ask again.
            squares = self.branches.squares(Trees { king: Some(self.king), ..trees });
        }
        squares.moved(self.field, trees.root, -root)
    }
}
