//! Decides whether one player, the attacker, can ever force a win, by a graph of positions.
//!
//! The graph has all the attacker's safe turns, but only one of the defender's in each position. If that leads
//! to a win for the attacker, the defender takes another, and has lost when none is left. Neither rule looks at
//! the path, so cycles are harmless. When no work is left, the defender's turns keep the game for ever among
//! the positions that are not won. The defender prefers positions that are already there, so the graph is
//! usually far smaller than the set of all positions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::deepen::Prover;
use super::tactics::Rigour;
use super::transposition::Winner;
use super::tuning::{BATCH_GROWTH, TURNS_SEEN_FOR_A_RETURN, UNSORTED_BATCH};
use crate::direct::bits::{Bits, Key};
use crate::direct::state::{Play, State};
use crate::runtime::{Meter, Stop};

/// The bytes for a node in the index and in the lists that hold it, with room for them to grow.
const INDEX_BYTES: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    /// It has work to do, but nobody waits for it.
    Idle,
    Queued,
    /// It waits for its children.
    Waiting,
    /// The attacker wins within this depth.
    Won(u32),
}

struct Node<B> {
    state: State<B>,
    /// Which player the attacker is.
    attacker: Winner,
    status: Status,
    /// The parents that wait for it.
    watchers: SmallVec<[NodeId; 4]>,
    /// How many of the attacker's turns to list next.
    batch: usize,
}

/// What the graph can say of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prospect {
    WinWithin(u32),
    Never,
    /// The graph outgrew its memory.
    TooLarge,
}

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
    /// Settles a position in which the mover has no mate. An error loses nothing, if the same is asked again.
    /// Every win that is found goes into the prover's table.
    pub(super) fn explore(
        &mut self,
        prover: &mut Prover<B>,
        root: &State<B>,
        attacker: Winner,
        most_bytes: u64,
        meter: &mut Meter,
    ) -> Result<Prospect, Stop> {
        if !self.queue.is_empty() && self.root != self.ids.get(&(root.key(), attacker)).copied() {
            *self = Self::default();
        }
        let root = self.enter(prover, root, attacker);
        self.root = Some(root);
        self.wake(root);
        loop {
            if let Status::Won(depth) = self.node(root).status {
                return Ok(Prospect::WinWithin(depth));
            }
            let Some(id) = self.queue.pop() else { return Ok(Prospect::Never) };
            if self.bytes > most_bytes {
                *self = Self::default();
                return Ok(Prospect::TooLarge);
            }
            if self.node(id).status == Status::Queued
                && let Err(stop) = self.work_on(prover, id, meter)
            {
                self.queue.push(id);
                return Err(stop);
            }
        }
    }

    /// After [`Prospect::Never`]: whether the defender can hold out for ever where the attacker is to move.
    pub(super) fn is_refuge(&self, state: &State<B>) -> bool {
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

    fn enter(&mut self, prover: &Prover<B>, state: &State<B>, attacker: Winner) -> NodeId {
        *self.ids.entry((state.key(), attacker)).or_insert_with(|| {
            let state = state.clone();
            let watchers = SmallVec::new();
            self.nodes.push(Node { state, attacker, status: Status::Idle, watchers, batch: UNSORTED_BATCH });
            self.bytes += 2 * size_of::<Node<B>>() as u64 + INDEX_BYTES + prover.game.state_bytes();
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    fn wake(&mut self, id: NodeId) {
        if self.node(id).status == Status::Idle {
            self.set_status(id, Status::Queued);
            self.queue.push(id);
        }
    }

    fn watch(&mut self, parent: NodeId, child: NodeId) {
        debug_assert!(self.depth(child).is_none() && self.node(parent).attacker != self.node(child).attacker);
        self.nodes[child.0 as usize].watchers.push(parent);
        self.bytes += 2 * size_of::<NodeId>() as u64;
        self.wake(child);
    }

    /// Changes no status until all that can fail is done.
    fn work_on(&mut self, prover: &mut Prover<B>, id: NodeId, meter: &mut Meter) -> Result<(), Stop> {
        meter.spend(8 * prover.game.layout.weight)?;
        let node = self.node(id);
        if self.root != Some(id) && node.watchers.iter().all(|&parent| self.depth(parent).is_some()) {
            self.set_status(id, Status::Idle);
            return Ok(());
        }
        let state = node.state.clone();
        let won = match node.attacker {
            Winner::Mover => self.attack(prover, id, &state, meter)?,
            Winner::Opponent => self.defend(prover, id, &state, meter)?,
        };
        won.into_iter().for_each(|depth| self.announce(prover, id, depth));
        Ok(())
    }

    /// Lists the next batch of the attacker's turns, unless one of them is known to win.
    fn attack(
        &mut self,
        prover: &mut Prover<B>,
        id: NodeId,
        state: &State<B>,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Stop> {
        let batch = self.node(id).batch;
        if batch == UNSORTED_BATCH
            && prover.tactics.sight() > 1
            && prover.tactics.quick_win(state, 2, Rigour::MatesOnly, meter)?.is_some()
        {
            return Ok(Some(2));
        }
        let plays = prover.tactics.safe_turns(state, batch, meter)?;
        meter.spend(3 * prover.game.layout.weight * plays.len() as u64)?;
        if plays.len() < batch {
            self.set_status(id, Status::Waiting);
        } else {
            self.nodes[id.0 as usize].batch *= BATCH_GROWTH;
            self.queue.push(id);
        }
        for play in plays.iter().rev() {
            let next = prover.game.after_safe(state, play);
            let child = self.enter(prover, &next, Winner::Opponent);
            match self.depth(child) {
                Some(depth) => return Ok(Some(depth + 1)),
                None => self.watch(id, child),
            }
        }
        Ok(None)
    }

    /// Chooses a turn for the defender that is not known to lose, or gives the depth of the loss.
    fn defend(
        &mut self,
        prover: &mut Prover<B>,
        id: NodeId,
        state: &State<B>,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Stop> {
        let mut chosen = None;
        let mut longest = 0;
        let mut seen = 0;
        prover.tactics.safe_turn_to(state, meter, &mut |next| {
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
        meter.spend(2 * prover.game.layout.weight * seen as u64)?;
        let Some(next) = chosen else {
            return Ok(Some(if longest > 0 {
                longest
            } else {
                prover.any_turn(state, meter)?.iter().len() as u32
            }));
        };
        self.set_status(id, Status::Waiting);
        let child = self.enter(prover, &next, Winner::Mover);
        self.watch(id, child);
        Ok(None)
    }

    /// An attacker who can reach a won position has won too, and a defender must choose again.
    fn announce(&mut self, prover: &Prover<B>, id: NodeId, depth: u32) {
        let mut news = vec![(id, depth)];
        while let Some((id, depth)) = news.pop() {
            if self.depth(id).is_some() {
                continue;
            }
            let node = &mut self.nodes[id.0 as usize];
            node.status = Status::Won(depth);
            prover.table.prove(node.state.key(), node.attacker, depth);
            let attacker = node.attacker;
            for parent in std::mem::take(&mut node.watchers) {
                if attacker == Winner::Opponent {
                    news.push((parent, depth + 1));
                } else if self.node(parent).status == Status::Waiting {
                    self.set_status(parent, Status::Idle);
                    self.wake(parent);
                }
            }
        }
    }
}

/// The defender's turn, once the graph has said [`Prospect::Never`] of this position.
pub(super) fn turn_to_refuge<B: Bits>(
    graph: &Graph<B>,
    prover: &mut Prover<B>,
    state: &State<B>,
    meter: &mut Meter,
) -> Result<Option<Play>, Stop> {
    prover.tactics.safe_turn_to(state, meter, &mut |next| graph.is_refuge(next))
}
