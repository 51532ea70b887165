//! The positions of the search, and the safe turns between them.
//!
//! A node keeps only the turn that first led to it. Its position is played out again when it is needed, from the nearest
//! one that is still in a cache. The search is depth first, so that is nearly always its parent's.

use std::collections::VecDeque;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::solve::oracle::{Key, Keyed, Successor};
use crate::game::{Colour, Position, Step, Turn};
use crate::runtime::Error;

/// The squares of all the cached positions together.
const CACHED_SQUARES: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

/// What is known of the depth at which one side wins from a position.
#[derive(Clone, Copy, Default)]
pub(super) struct WinBounds {
    /// No win has fewer turns than this.
    pub(super) least: u32,
    /// A win with this many turns has been found.
    pub(super) proved: Option<u32>,
}

/// A position in which the mover has no mate.
pub(super) struct Node {
    key: Key,
    pub(super) mover: Colour,
    origin: Option<(Rc<Turn>, NodeId)>,
    /// The safe turns that have been found so far.
    pub(super) children: Vec<(Rc<Turn>, NodeId)>,
    /// Whether there are no others.
    pub(super) is_complete: bool,
    /// For White and for Black.
    pub(super) bounds: [WinBounds; 2],
    /// The number of the last sweep that has met it.
    pub(super) sweep: u32,
}

pub(super) struct Nodes {
    nodes: Vec<Node>,
    ids: FxHashMap<Key, NodeId>,
    cache: FxHashMap<NodeId, Rc<Keyed>>,
    /// The cached nodes but the root, the oldest first.
    cached: VecDeque<NodeId>,
}

impl Nodes {
    pub(super) const ROOT: NodeId = NodeId(0);

    pub(super) fn new(root: &Position) -> Self {
        let root = Rc::new(Keyed::new(root.clone()));
        let cache = FxHashMap::from_iter([(Self::ROOT, root.clone())]);
        let mut nodes = Self { nodes: Vec::new(), ids: FxHashMap::default(), cache, cached: VecDeque::new() };
        nodes.add(root.key, root.position.mover(), None);
        nodes
    }

    pub(super) fn count(&self) -> usize {
        self.nodes.len()
    }

    fn add(&mut self, key: Key, mover: Colour, origin: Option<(Rc<Turn>, NodeId)>) -> NodeId {
        *self.ids.entry(key).or_insert_with(|| {
            let bounds = Default::default();
            self.nodes.push(Node {
                key,
                mover,
                origin,
                children: Vec::new(),
                is_complete: false,
                bounds,
                sweep: 0,
            });
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    /// Records a safe turn, unless its result is known for this node, and returns the result.
    pub(super) fn add_child(&mut self, id: NodeId, (turn, key): Successor) -> NodeId {
        let child = self.add(key, self[id].mover.other(), Some((turn.clone(), id)));
        let children = &mut self[id].children;
        if children.iter().all(|known| known.1 != child) {
            children.push((turn, child));
        }
        child
    }

    /// The pushes of the last two turns on the first way that led here.
    pub(super) fn last_pushes(&self, id: NodeId) -> [Option<Step>; 2] {
        let last = self[id].origin.as_ref();
        let before = last.and_then(|origin| self[origin.1].origin.as_ref());
        [last, before].map(|origin| origin.map(|origin| origin.0.push()))
    }

    /// The safe turns that are known.
    pub(super) fn successors(&self, id: NodeId) -> Vec<Successor> {
        self[id].children.iter().map(|(turn, child)| (turn.clone(), self[*child].key)).collect()
    }

    pub(super) fn position(&mut self, id: NodeId) -> Result<Rc<Keyed>, Error> {
        let mut missing = Vec::new();
        let mut at = id;
        while let Some((turn, parent)) = self[at].origin.clone().filter(|_| !self.cache.contains_key(&at)) {
            missing.push((turn, at));
            at = parent;
        }
        let mut keyed = self.cache[&at].clone();
        let room = CACHED_SQUARES / keyed.position.board().cell_count();
        for (turn, id) in missing.into_iter().rev() {
            keyed = Rc::new(keyed.after(&turn)?);
            if keyed.key != self[id].key {
                return Err(Error::Rejected(format!(
                    "the turn {turn} does not do what it did in a like position"
                )));
            }
            self.cache.insert(id, keyed.clone());
            self.cached.push_back(id);
            if self.cached.len() > room.max(2) {
                self.cached.pop_front().and_then(|oldest| self.cache.remove(&oldest));
            }
        }
        Ok(keyed)
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl IndexMut<NodeId> for Nodes {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}
