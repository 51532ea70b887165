//! Gives the methods their turns until the question is answered, each with an allowance of work that doubles
//! every round. So the time is within a constant factor of the best method's.

use super::graph::Prospect;
use super::line;
use super::methods::Methods;
use super::table::Winner;
use super::tuning::*;
use super::width::Width;
use super::zones::{self, Claim, Query};
use crate::direct::bits::Bits;
use crate::direct::state::{Play, State};
use crate::game::{GameProgress, Position, Value};
use crate::runtime::{Meter, Stop, limits};

const WINNERS: [Winner; 2] = [Winner::Mover, Winner::Opponent];

/// One question about a position in which the mover has no mate.
pub(super) struct Inquiry<'a, 'b, B> {
    methods: &'a mut Methods<B>,
    position: &'a Position,
    root: State<B>,
    /// If there is a limit on depth, the least depth is wanted.
    depth: Option<u32>,
    progress: &'a GameProgress,
    meter: &'a mut Meter<'b>,
    /// For each winner: whether a win is ruled out at every depth in question.
    excluded: [bool; 2],
    /// For each winner: whether the graph can say no more.
    graph_is_done: [bool; 2],
    /// How often the search over zones has given up, and whether it has answered anything.
    zone_failures: u32,
    zones_helped: bool,
    /// The width at which the best win so far was proved.
    width: Width,
    /// The next narrow search: its depth, and the doublings of the width at depth 3.
    narrow_depth: u32,
    effort: u32,
}

fn claim(value: Value) -> (Winner, u32) {
    let winner = if matches!(value, Value::Win(_)) { Winner::Mover } else { Winner::Opponent };
    (winner, value.depth().unwrap_or(u32::MAX))
}

impl<'a, 'b, B: Bits> Inquiry<'a, 'b, B> {
    pub(super) fn new(
        methods: &'a mut Methods<B>,
        position: &'a Position,
        depth: Option<u32>,
        progress: &'a GameProgress,
        meter: &'a mut Meter<'b>,
    ) -> Self {
        Self {
            root: methods.prover.game.state(position),
            methods,
            position,
            depth,
            progress,
            meter,
            excluded: [false; 2],
            graph_is_done: [false; 2],
            zone_failures: 0,
            zones_helped: false,
            width: Width::FULL,
            narrow_depth: 3,
            effort: 0,
        }
    }

    /// Leaves one player's win out of the question.
    pub(super) fn exclude(&mut self, winner: Winner) {
        self.excluded[winner as usize] = true;
    }

    /// The win or loss, if there is one. Unless the `least` depth is wanted, the first within the limit will do.
    pub(super) fn answer(&mut self, least: bool) -> Result<Option<Value>, Stop> {
        let mut allowance = FIRST_ALLOWANCE;
        let within = |value: &Value, depth: Option<u32>| depth.is_none() || value.depth() <= depth;
        let is_over = |this: &Self| {
            this.is_answered() || (!least && this.progress.proved().is_some_and(|x| within(&x, this.depth)))
        };
        type Method<T> = (fn(&T) -> u64, fn(&mut T) -> Result<(), Stop>);
        let methods: [Method<Self>; 5] = [
            (|_| WHOLE_SHARE, Self::deepen),
            (Self::zone_share, Self::force),
            (Self::graph_share, |this| this.explore(Winner::Mover)),
            (Self::graph_share, |this| this.explore(Winner::Opponent)),
            (Self::narrow_share, Self::guess),
        ];
        while !is_over(self) {
            for (share, method) in methods {
                if !is_over(self) && share(self) > 0 {
                    self.attempt(allowance / WHOLE_SHARE * share(self), method)?;
                }
            }
            // With no limit given, deepening ends at the greatest that could be.
            if self.progress.next_depth() > limits::DEPTH && self.graph_is_done == [true; 2] && !is_over(self)
            {
                return Err(Stop::Memory);
            }
            allowance = (2 * allowance).min(1 << 48);
        }
        Ok(self.progress.proved().filter(|value| within(value, self.depth)))
    }

    /// A game that shows the value that was answered.
    pub(super) fn line(&mut self, value: Value) -> Result<Vec<Play>, Stop> {
        let ((winner, depth), least) = (claim(value), self.depth.is_some());
        if self.zones_helped {
            let (zones, root) = self.methods.zones(self.position);
            if let Some(line) = zones::line(zones, &root, winner, depth, least, self.meter)? {
                return Ok(line);
            }
        }
        let width = if least { Width::FULL } else { self.width };
        line::line(&mut self.methods.prover, &self.root, winner, depth, width, self.meter)
    }

    /// The first turn of a win that was answered, and the depth that it needs.
    pub(super) fn winning_turn(&mut self, depth: u32) -> Result<(Play, u32), Stop> {
        if self.zones_helped {
            let (zones, root) = self.methods.zones(self.position);
            if let Some(lemma) = zones.recall(&root, Query::WinsWithin(depth))
                && let (Claim::Wins(depth), Some(play)) = (lemma.claim, lemma.play)
            {
                return Ok((play, depth));
            }
        }
        line::winning_turn(&mut self.methods.prover, &self.root, depth, self.width, self.meter)
    }

    /// The greatest depth at which a win would still be news.
    fn horizon(&self) -> Option<u32> {
        let asked = self.depth.unwrap_or(limits::DEPTH);
        match self.progress.proved() {
            _ if self.excluded == [true; 2] => None,
            Some(value) => self.depth.and(claim(value).1.checked_sub(1)).map(|sooner| sooner.min(asked)),
            None => Some(asked),
        }
    }

    fn is_answered(&self) -> bool {
        let open = self.depth.is_none() && self.progress.proved().is_none() && self.excluded != [true; 2];
        !open && self.horizon() < Some(self.progress.next_depth())
    }

    fn record(&mut self, winner: Winner, depth: u32) {
        debug_assert!(self.progress.proved().is_none_or(|value| claim(value).0 == winner));
        if self.progress.proved().is_none_or(|value| depth < claim(value).1) {
            self.progress.prove(if winner == Winner::Mover { Value::Win(depth) } else { Value::Loss(depth) });
        }
        self.exclude(winner.next());
    }

    /// Runs a method until it ends or its allowance does.
    fn attempt(&mut self, allowance: u64, method: fn(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        self.meter.allow(allowance);
        let result = method(self);
        self.meter.allow(u64::MAX);
        if result == Err(Stop::Timeout) { self.meter.budget().check() } else { result }
    }

    /// Whether deepening has gone so far so cheaply that the players can have few choices.
    fn is_deep(&self) -> bool {
        self.progress.next_depth() > FORCED_DEPTH
    }

    fn zone_share(&self) -> u64 {
        let share = match &self.methods.zones {
            Some(zones) if zones.is_full() => 0,
            Some(zones) if !zones.finds_play_forced() => TOKEN_SHARE,
            None if B::SMALL && self.meter.work() < SMALL_BOARD_ZONE_DELAY => 0,
            _ if B::SMALL => SMALL_BOARD_ZONE_SHARE,
            _ => LARGE_BOARD_ZONE_SHARE,
        };
        share.unbounded_shr(self.zone_failures).max(share.min(TOKEN_SHARE))
    }

    fn graph_share(&self) -> u64 {
        if self.progress.proved().is_some() {
            0
        } else if self.is_deep()
            || (self.depth.is_none_or(|depth| depth > FORCED_DEPTH)
                && placements(&self.root) < FEW_PLACEMENTS)
        {
            CLOSED_GRAPH_SHARE
        } else if self.depth.is_none_or(|depth| depth > FORCED_DEPTH) {
            OPEN_GRAPH_SHARE
        } else {
            0
        }
    }

    /// Once a win is known, the search that is left mostly fails, and only the full width can prove that.
    fn narrow_share(&self) -> u64 {
        match self.progress.proved() {
            _ if !B::SMALL
                || self.is_deep()
                || self.progress.next_depth() < 3
                || self.horizon() <= Some(3) =>
            {
                0
            }
            None if placements(&self.root) < FEW_PLACEMENTS => NARROW_SHARE_AFTER_A_WIN,
            None => NARROW_SHARE,
            Some(_) => NARROW_SHARE_AFTER_A_WIN,
        }
    }

    /// Whether a search finds a win for a side that may still have one.
    fn finds_win(&mut self, depth: u32, width: Width) -> Result<bool, Stop> {
        for winner in WINNERS {
            if !self.excluded[winner as usize]
                && let Some(proved) =
                    self.methods.prover.prove(&self.root, winner, depth, width, self.meter)?
            {
                self.record(winner, proved);
                self.width = width;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Rules out one depth after another.
    fn deepen(&mut self) -> Result<(), Stop> {
        while let Some(horizon) = self.horizon().filter(|&horizon| horizon >= self.progress.next_depth()) {
            // Once a win is known, one search just short of it does for all smaller depths.
            let near = self.progress.proved().is_some() && (self.is_deep() || horizon <= FORCED_DEPTH);
            let depth = if near { horizon } else { self.progress.next_depth() };
            self.meter.budget().report(format_args!("search: depth {depth}"));
            if !self.finds_win(depth, Width::FULL)? {
                self.progress.rule_out(depth);
            }
        }
        Ok(())
    }

    /// Narrow searches at each depth in question, wider every time.
    fn guess(&mut self) -> Result<(), Stop> {
        while let Some(horizon) = self.horizon().filter(|_| self.effort < u32::BITS && !self.is_answered()) {
            let depth = self.narrow_depth.max(self.progress.next_depth());
            let Some(doublings) =
                self.effort.checked_sub(DOUBLINGS_FOR_A_DEPTH * (depth - 3)).filter(|_| depth <= horizon)
            else {
                (self.narrow_depth, self.effort) = (3, self.effort + 1);
                continue;
            };
            self.meter.budget().report(format_args!("search: depth {depth}, the most promising turns"));
            if !self.finds_win(depth, Width::doubled(FIRST_DOUBLINGS + doublings))? {
                self.narrow_depth = depth + 1;
            }
        }
        Ok(())
    }

    fn explore(&mut self, attacker: Winner) -> Result<(), Stop> {
        if !self.excluded[attacker as usize] && !self.graph_is_done[attacker as usize] {
            self.meter.budget().report(format_args!("search: the graph of positions"));
            let most_bytes = self.methods.graph_bytes();
            let graph = &mut self.methods.graphs[Methods::<B>::graph_for(self.position, attacker)];
            match graph.explore(&mut self.methods.prover, &self.root, attacker, most_bytes, self.meter)? {
                Prospect::WinWithin(depth) => {
                    self.record(attacker, depth);
                    self.width = Width::doubled(0);
                }
                Prospect::Never => self.exclude(attacker),
                Prospect::TooLarge => {}
            }
        }
        self.graph_is_done[attacker as usize] = true;
        Ok(())
    }

    /// Asks the search over zones about each win that is still in question.
    fn force(&mut self) -> Result<(), Stop> {
        self.meter.budget().report(format_args!("search: forced play"));
        while let Some(horizon) = self.horizon().filter(|_| !self.is_answered()) {
            let winner = if self.excluded[Winner::Mover as usize] { Winner::Opponent } else { Winner::Mover };
            let query = match (self.depth, winner) {
                (None, _) => Query::Winner,
                (Some(_), Winner::Mover) => Query::WinsWithin(horizon),
                (Some(_), Winner::Opponent) => Query::LosesWithin(horizon),
            };
            let (zones, root) = self.methods.zones(self.position);
            let Some(lemma) = zones.search(&root, query, self.meter)? else {
                zones.widen();
                self.zone_failures += 1;
                return Ok(());
            };
            self.zones_helped = true;
            match lemma.claim {
                Claim::Wins(depth) if !self.excluded[Winner::Mover as usize] => {
                    self.record(Winner::Mover, depth)
                }
                Claim::Loses(depth) if !self.excluded[Winner::Opponent as usize] => {
                    self.record(Winner::Opponent, depth)
                }
                _ if self.progress.proved().is_some() => self.progress.rule_out(horizon),
                _ => self.exclude(winner),
            }
        }
        Ok(())
    }
}

/// How many ways there are to place the pieces on the board.
fn placements<B: Bits>(state: &State<B>) -> f64 {
    let kinds = [&state.own, &state.foe]
        .map(|side| [side.and(&state.kings).count(), side.minus(&state.kings).count()]);
    let (mut squares, mut ways) = (state.holes.count(), 1.0);
    for piece in kinds.into_iter().flatten().flat_map(|count| 1..=count) {
        squares += 1;
        ways *= f64::from(squares) / f64::from(piece);
    }
    ways
}
