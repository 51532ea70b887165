//! Decides whether one player, the *attacker*, can ever force a win. Two answers of "never" prove a draw.
//!
//! A search to a fixed depth cannot say "never". This one builds a graph of positions instead, and works
//! backwards from the wins in it, as retrograde analysis does. Where the attacker is to move, the graph has
//! every safe turn. Where the defender is to move, it has just one, on trial. When a node turns out to be
//! won, its parents are told:
//!
//! - a parent in which the attacker moves is won too;
//! - a parent in which the defender moves tries another turn, and is won if there is none.
//!
//! These rules are the definition of a win, and neither looks at the path to a node, so cycles do no harm. If
//! the work runs out and the root is not won, the defender's trial turns keep the game among nodes that are
//! not won for ever, whatever the attacker does. The defender prefers a turn to a position that is already in
//! the graph, which usually keeps it far smaller than the set of all positions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::depth_first::Searcher;
use super::tactics::Rigour;
use super::transposition::Winner;
use super::tuning::{BATCH_GROWTH, TURNS_SEEN_FOR_A_RETURN, UNSORTED_BATCH};
use crate::direct::bits::{Bits, Key};
use crate::direct::state::{BitTurn, State};
use crate::runtime::{Meter, Stop};

/// The bytes for a node in the index and in the lists that hold it, with room for them to grow.
const INDEX_BYTES: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// The node still has to be expanded, but no parent needs that now.
    Idle,
    /// The node is in the queue to be expanded.
    Queued,
    /// The node has its children, and waits to hear that one of them is won.
    Waiting,
    /// The attacker wins within this depth.
    Won(u32),
}

struct Node<B> {
    state: State<B>,
    /// Whether the attacker is the mover here, or the opponent.
    attacker: Winner,
    status: Status,
    /// The nodes that are to be told if this one is won.
    parents: SmallVec<[NodeId; 4]>,
    /// How many of the attacker's turns to list next.
    batch: usize,
}

/// What the graph can say of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GraphResult {
    /// The attacker wins within this depth, which need not be the least.
    WinWithin(u32),
    /// The defender can hold out for ever.
    Never,
    /// The graph outgrew its memory.
    TooLarge,
}

/// The graph for one attacker. It is kept between questions, and grows from each new root.
#[derive(Default)]
pub(super) struct Graph<B> {
    nodes: Vec<Node<B>>,
    ids: FxHashMap<(Key, Winner), NodeId>,
    /// The nodes with work to do, the next one last.
    queue: Vec<NodeId>,
    root: Option<NodeId>,
    bytes: u64,
}

impl<B: Bits> Graph<B> {
    /// Settles a position in which the mover has no mate. After a stop, the same question carries on where it
    /// left off. Every win that is found also goes into the transposition table.
    pub(super) fn explore(
        &mut self,
        searcher: &mut Searcher<B>,
        root: &State<B>,
        attacker: Winner,
        most_bytes: u64,
        meter: &mut Meter,
    ) -> Result<GraphResult, Stop> {
        // Waiting nodes prove something only once the queue is empty, so unfinished work for another root is
        // dropped.
        if !self.queue.is_empty() && self.root != self.ids.get(&(root.key(), attacker)).copied() {
            *self = Self::default();
        }
        let root = self.node_for(searcher, root, attacker);
        self.root = Some(root);
        self.enqueue(root);
        loop {
            if let Status::Won(depth) = self.node(root).status {
                return Ok(GraphResult::WinWithin(depth));
            }
            let Some(id) = self.queue.pop() else { return Ok(GraphResult::Never) };
            if self.bytes > most_bytes {
                *self = Self::default();
                return Ok(GraphResult::TooLarge);
            }
            if self.node(id).status == Status::Queued
                && let Err(stop) = self.expand(searcher, id, meter)
            {
                self.queue.push(id);
                return Err(stop);
            }
        }
    }

    /// Whether the graph shows that the attacker, who is to move here, never wins. This may be asked only
    /// after [`GraphResult::Never`].
    pub(super) fn holds_out(&self, state: &State<B>) -> bool {
        debug_assert!(self.queue.is_empty());
        self.ids.get(&(state.key(), Winner::Mover)).is_some_and(|&id| self.node(id).status == Status::Waiting)
    }

    fn node(&self, id: NodeId) -> &Node<B> {
        &self.nodes[id.0 as usize]
    }

    fn set_status(&mut self, id: NodeId, status: Status) {
        self.nodes[id.0 as usize].status = status;
    }

    fn depth(&self, id: NodeId) -> Option<u32> {
        if let Status::Won(depth) = self.node(id).status { Some(depth) } else { None }
    }

    /// The node of a position, which is added if it is new.
    fn node_for(&mut self, searcher: &Searcher<B>, state: &State<B>, attacker: Winner) -> NodeId {
        *self.ids.entry((state.key(), attacker)).or_insert_with(|| {
            let state = state.clone();
            let parents = SmallVec::new();
            self.nodes.push(Node { state, attacker, status: Status::Idle, parents, batch: UNSORTED_BATCH });
            self.bytes += 2 * size_of::<Node<B>>() as u64 + INDEX_BYTES + searcher.game.state_bytes();
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    fn enqueue(&mut self, id: NodeId) {
        if self.node(id).status == Status::Idle {
            self.set_status(id, Status::Queued);
            self.queue.push(id);
        }
    }

    fn add_edge(&mut self, parent: NodeId, child: NodeId) {
        debug_assert!(self.depth(child).is_none() && self.node(parent).attacker != self.node(child).attacker);
        self.nodes[child.0 as usize].parents.push(parent);
        self.bytes += 2 * size_of::<NodeId>() as u64;
        self.enqueue(child);
    }

    /// Gives a node its children, or finds that it is won. A stop leaves its status as it was, so it can be
    /// tried again.
    fn expand(&mut self, searcher: &mut Searcher<B>, id: NodeId, meter: &mut Meter) -> Result<(), Stop> {
        meter.spend(8 * searcher.game.layout.unit_work)?;
        let node = self.node(id);
        if self.root != Some(id) && node.parents.iter().all(|&parent| self.depth(parent).is_some()) {
            self.set_status(id, Status::Idle);
            return Ok(());
        }
        let state = node.state.clone();
        let won = match node.attacker {
            Winner::Mover => self.attack(searcher, id, &state, meter)?,
            Winner::Opponent => self.defend(searcher, id, &state, meter)?,
        };
        won.into_iter().for_each(|depth| self.propagate_win(searcher, id, depth));
        Ok(())
    }

    /// Adds the next batch of the attacker's turns. If one of them is known to win, it returns the depth of
    /// that win.
    fn attack(
        &mut self,
        searcher: &mut Searcher<B>,
        id: NodeId,
        state: &State<B>,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Stop> {
        let batch = self.node(id).batch;
        if batch == UNSORTED_BATCH
            && searcher.tactics.quick_depth() > 1
            && searcher.tactics.quick_win(state, 2, Rigour::MatesOnly, meter)?.is_some()
        {
            return Ok(Some(2));
        }
        let turns = searcher.tactics.safe_turns(state, batch, meter)?;
        meter.spend(3 * searcher.game.layout.unit_work * turns.len() as u64)?;
        if turns.len() < batch {
            self.set_status(id, Status::Waiting);
        } else {
            self.nodes[id.0 as usize].batch *= BATCH_GROWTH;
            self.queue.push(id);
        }
        for turn in turns.iter().rev() {
            let next = searcher.game.after_safe(state, turn);
            let child = self.node_for(searcher, &next, Winner::Opponent);
            match self.depth(child) {
                Some(depth) => return Ok(Some(depth + 1)),
                None => self.add_edge(id, child),
            }
        }
        Ok(None)
    }

    /// Adds one turn of the defender's that is not known to lose. If there is none, it returns the depth of
    /// the loss.
    fn defend(
        &mut self,
        searcher: &mut Searcher<B>,
        id: NodeId,
        state: &State<B>,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Stop> {
        let mut chosen = None;
        let mut longest = 0;
        let mut seen = 0;
        searcher.tactics.safe_turn_to(state, meter, &mut |next| {
            seen += 1;
            let known = self.ids.get(&(next.key(), Winner::Mover));
            match known.map(|&child| self.node(child).status) {
                Some(Status::Won(depth)) => longest = longest.max(depth),
                Some(Status::Queued | Status::Waiting) => {
                    chosen = Some(next.clone());
                    return true;
                }
                Some(Status::Idle) | None => _ = chosen.get_or_insert_with(|| next.clone()),
            }
            chosen.is_some() && seen >= if B::SMALL { TURNS_SEEN_FOR_A_RETURN } else { UNSORTED_BATCH }
        })?;
        meter.spend(2 * searcher.game.layout.unit_work * seen as u64)?;
        let Some(next) = chosen else {
            // With no safe turn at all, the defender loses in 1, or in 0 if stuck.
            let depth = if longest > 0 { longest } else { searcher.any_turn(state, meter)?.is_some().into() };
            return Ok(Some(depth));
        };
        self.set_status(id, Status::Waiting);
        let child = self.node_for(searcher, &next, Winner::Mover);
        self.add_edge(id, child);
        Ok(None)
    }

    /// Marks a node as won, and tells its parents. An attacker who can go there has won too, and a defender
    /// who had chosen to go there must choose again.
    fn propagate_win(&mut self, searcher: &Searcher<B>, id: NodeId, depth: u32) {
        let mut news = vec![(id, depth)];
        while let Some((id, depth)) = news.pop() {
            if self.depth(id).is_some() {
                continue;
            }
            let node = &mut self.nodes[id.0 as usize];
            node.status = Status::Won(depth);
            searcher.table.prove(node.state.key(), node.attacker, depth);
            let attacker = node.attacker;
            for parent in std::mem::take(&mut node.parents) {
                if attacker == Winner::Opponent {
                    news.push((parent, depth + 1));
                } else if self.node(parent).status == Status::Waiting {
                    self.set_status(parent, Status::Idle);
                    self.enqueue(parent);
                }
            }
        }
    }
}

/// A turn with which the defender holds out for ever, once the graph has said [`GraphResult::Never`] of this
/// position.
pub(super) fn turn_that_holds_out<B: Bits>(
    graph: &Graph<B>,
    searcher: &mut Searcher<B>,
    state: &State<B>,
    meter: &mut Meter,
) -> Result<Option<BitTurn>, Stop> {
    searcher.tactics.safe_turn_to(state, meter, &mut |next| graph.holds_out(next))
}
