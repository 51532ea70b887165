//! The graph of positions, built depth first, with wins and losses passed back as soon as they are known.
//!
//! A position is won when one turn leads to a lost one, and lost when all its turns are known and lead to won
//! ones. Neither rule looks at the path, so cycles are harmless, and whatever is undecided when the graph is
//! complete is a draw. A position stops being explored once it is decided.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::turns::Wanted;
use super::worker::Worker;
use crate::direct::bits::{Bits, Key};
use crate::direct::state::{Play, State};
use crate::game::Value;
use crate::runtime::Stop;

/// Turns are generated this many at first, and then this many times more: the first one often wins.
const BATCH: usize = 8;

const NODE_BYTES: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct NodeId(u32);

struct Node {
    key: Key,
    value: Option<Value>,
    parents: SmallVec<[NodeId; 2]>,
    /// The undecided children, and one more until all children are known.
    pending: u32,
    /// The lost child that wins, or else the won child that takes longest.
    best: Option<NodeId>,
}

struct Frame<B> {
    node: NodeId,
    state: State<B>,
    /// Turns still to try, the next one last.
    plays: Vec<Play>,
    /// The size of the last batch, unless it held all the turns.
    batch: Option<usize>,
}

pub(super) struct Graph<B> {
    nodes: Vec<Node>,
    ids: FxHashMap<Key, NodeId>,
    stack: Vec<Frame<B>>,
    /// An estimate of the memory in use.
    bytes: u64,
}

impl<B: Bits> Graph<B> {
    /// The graph from a position in which the mover has no mate.
    pub(super) fn new(root: &State<B>) -> Self {
        let mut graph = Self { nodes: Vec::new(), ids: FxHashMap::default(), stack: Vec::new(), bytes: 0 };
        graph.enter(root.clone());
        graph
    }

    fn node(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }

    fn enter(&mut self, state: State<B>) -> NodeId {
        let key = state.key();
        *self.ids.entry(key).or_insert_with(|| {
            let node = NodeId(self.nodes.len() as u32);
            self.nodes.push(Node { key, value: None, parents: SmallVec::new(), pending: 1, best: None });
            self.stack.push(Frame { node, state, plays: Vec::new(), batch: Some(1) });
            self.bytes += NODE_BYTES;
            node
        })
    }

    /// Goes on until the root is decided or drawn, or returns `None` at `most_bytes`. An error loses nothing.
    pub(super) fn explore(&mut self, worker: &mut Worker<B>, most_bytes: u64) -> Result<Option<Value>, Stop> {
        let frame_bytes =
            size_of::<Frame<B>>() as u64 + if B::SMALL { 0 } else { 512 * worker.layout().weight };
        while let (None, Some(frame)) = (self.nodes[0].value, self.stack.last_mut()) {
            worker.meter.spend(4 * worker.layout().weight)?;
            let node = frame.node;
            if self.nodes[node.0 as usize].value.is_some() {
                self.stack.pop();
            } else if let Some(play) = frame.plays.pop() {
                let next = frame.state.after(worker.layout(), &play).expect("generated turns are legal");
                let child = self.enter(next);
                self.link(node, child);
            } else if let Some(batch) = frame.batch.map(|batch| batch * BATCH) {
                let mut plays = Vec::new();
                let cut_short = worker.turns(&frame.state, Wanted::Safe, |_, _, slides, push| {
                    plays.push(Play::new(slides, push));
                    Ok((plays.len() == batch).then_some(batch))
                })?;
                let stuck = plays.is_empty() && worker.is_stuck(&frame.state)?;
                plays.reverse();
                self.bytes += if plays.len() > BATCH { size_of_val(&plays[..]) as u64 } else { 0 };
                (frame.plays, frame.batch) = (plays, cut_short);
                if stuck {
                    self.decide(node, Value::Loss(0));
                }
            } else {
                self.stack.pop();
                if let Some(value) = self.one_less_pending(node) {
                    self.decide(node, value);
                }
            }
            if self.bytes + self.stack.len() as u64 * frame_bytes > most_bytes {
                return Ok(None);
            }
        }
        Ok(Some(self.nodes[0].value.unwrap_or(Value::Draw)))
    }

    /// A child may be linked twice; it is then also counted twice.
    fn link(&mut self, parent: NodeId, child: NodeId) {
        self.node(parent).pending += 1;
        if self.node(child).value.is_none() {
            self.node(child).parents.push(parent);
            self.bytes += 2 * size_of::<NodeId>() as u64;
        } else if let Some(value) = self.hear(parent, child) {
            self.decide(parent, value);
        }
    }

    fn depth(&self, id: Option<NodeId>) -> Option<u32> {
        self.nodes[id?.0 as usize].value?.depth()
    }

    /// Tells a parent that its child is decided, and returns the parent's value if that decides it.
    fn hear(&mut self, parent: NodeId, child: NodeId) -> Option<Value> {
        if let Some(Value::Loss(depth)) = self.node(child).value {
            self.node(parent).best = Some(child);
            return Some(Value::Win(depth + 1));
        }
        let longest = self.node(parent).best;
        if self.depth(Some(child)) > self.depth(longest) {
            self.node(parent).best = Some(child);
        }
        self.one_less_pending(parent)
    }

    fn one_less_pending(&mut self, id: NodeId) -> Option<Value> {
        let node = self.node(id);
        node.pending -= 1;
        let (pending, longest) = (node.pending, node.best);
        (pending == 0).then(|| Value::Loss(self.depth(longest).unwrap_or(1)))
    }

    fn decide(&mut self, id: NodeId, value: Value) {
        self.node(id).value = Some(value);
        let mut news = std::collections::VecDeque::from([id]);
        while let Some(child) = news.pop_front() {
            for parent in std::mem::take(&mut self.node(child).parents) {
                if self.node(parent).value.is_none()
                    && let Some(value) = self.hear(parent, child)
                {
                    self.node(parent).value = Some(value);
                    news.push_back(parent);
                }
            }
        }
    }

    /// The positions after the root along the winner's strategy and the longest defence, up to the last one in
    /// which the loser has no safe turn.
    pub(super) fn main_line(&self) -> impl Iterator<Item = Key> + '_ {
        let next = |node: &Node| node.best.map(|id| &self.nodes[id.0 as usize]);
        std::iter::successors(next(&self.nodes[0]), move |node| next(node)).map(|node| node.key)
    }
}
