//! Gives the methods their turns until the question is answered, each with an allowance of work that doubles
//! every round. So the time is within a constant factor of the best method's.

use super::game::placements;
use super::graph::Prospect;
use super::line;
use super::methods::Methods;
use super::standing::{Standing, claim};
use super::transposition::Winner;
use super::tuning::*;
use super::width::Width;
use super::zones::{self, Claim, Query};
use crate::direct::bits::Bits;
use crate::direct::state::{Play, State};
use crate::game::{Position, Value};
use crate::runtime::{Meter, Stop, limits};

const WINNERS: [Winner; 2] = [Winner::Mover, Winner::Opponent];

/// One question about a position in which the mover has no mate.
pub(super) struct Inquiry<'a, 'b, B> {
    methods: &'a mut Methods<B>,
    position: &'a Position,
    root: State<B>,
    standing: Standing<'a>,
    meter: &'a mut Meter<'b>,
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

impl<'a, 'b, B: Bits> Inquiry<'a, 'b, B> {
    pub(super) fn new(
        methods: &'a mut Methods<B>,
        position: &'a Position,
        standing: Standing<'a>,
        meter: &'a mut Meter<'b>,
    ) -> Self {
        Self {
            root: methods.prover.game.state(position),
            methods,
            position,
            standing,
            meter,
            graph_is_done: [false; 2],
            zone_failures: 0,
            zones_helped: false,
            width: Width::FULL,
            narrow_depth: 3,
            effort: 0,
        }
    }

    /// The win or loss, if there is one. Unless the `least` depth is wanted, the first within the limit will do.
    pub(super) fn answer(&mut self, least: bool) -> Result<Option<Value>, Stop> {
        let mut allowance = FIRST_ALLOWANCE;
        let is_over =
            |this: &Self| this.standing.is_answered() || (!least && this.standing.value().is_some());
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
            if self.standing.progress.next_depth() > limits::DEPTH
                && self.graph_is_done == [true; 2]
                && !is_over(self)
            {
                return Err(Stop::SizeLimit);
            }
            allowance = (2 * allowance).min(1 << 48);
        }
        Ok(self.standing.value())
    }

    /// A game that shows the value that was answered.
    pub(super) fn line(&mut self, value: Value) -> Result<Vec<Play>, Stop> {
        let (winner, depth) = claim(value);
        let least = self.standing.depth.is_some();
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

    /// Runs a method until it ends or its allowance does.
    fn attempt(&mut self, allowance: u64, method: fn(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        self.meter.allow(allowance);
        let result = method(self);
        self.meter.allow(u64::MAX);
        if result == Err(Stop::Allowance) { self.meter.budget().check() } else { result }
    }

    /// Whether deepening has gone so far so cheaply that the players can have few choices.
    fn is_deep(&self) -> bool {
        self.standing.progress.next_depth() > FORCED_DEPTH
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
        if self.standing.progress.proved().is_some() {
            0
        } else if self.is_deep()
            || (self.standing.depth.is_none_or(|depth| depth > FORCED_DEPTH)
                && placements(&self.root) < FEW_PLACEMENTS)
        {
            CLOSED_GRAPH_SHARE
        } else if self.standing.depth.is_none_or(|depth| depth > FORCED_DEPTH) {
            OPEN_GRAPH_SHARE
        } else {
            0
        }
    }

    /// Once a win is known, the search that is left mostly fails, and only the full width can prove that.
    fn narrow_share(&self) -> u64 {
        match self.standing.progress.proved() {
            _ if !B::SMALL
                || self.is_deep()
                || self.standing.progress.next_depth() < 3
                || self.standing.horizon() <= Some(3) =>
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
            if self.standing.may_win(winner)
                && let Some(proved) =
                    self.methods.prover.prove(&self.root, winner, depth, width, self.meter)?
            {
                self.standing.record(winner, proved);
                self.width = width;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Rules out one depth after another.
    fn deepen(&mut self) -> Result<(), Stop> {
        while let Some(horizon) =
            self.standing.horizon().filter(|&horizon| horizon >= self.standing.progress.next_depth())
        {
            // Once a win is known, one search just short of it does for all smaller depths.
            let near =
                self.standing.progress.proved().is_some() && (self.is_deep() || horizon <= FORCED_DEPTH);
            let depth = if near { horizon } else { self.standing.progress.next_depth() };
            self.meter.budget().report(format_args!("search: depth {depth}"));
            if !self.finds_win(depth, Width::FULL)? {
                self.standing.progress.rule_out(depth);
            }
        }
        Ok(())
    }

    /// Narrow searches at each depth in question, wider every time.
    fn guess(&mut self) -> Result<(), Stop> {
        while let Some(horizon) =
            self.standing.horizon().filter(|_| self.effort < u32::BITS && !self.standing.is_answered())
        {
            let depth = self.narrow_depth.max(self.standing.progress.next_depth());
            let Some(doublings) =
                self.effort.checked_sub(DOUBLINGS_FOR_A_DEPTH * (depth - 3)).filter(|_| depth <= horizon)
            else {
                (self.narrow_depth, self.effort) = (3, self.effort + DOUBLINGS_IN_A_STEP);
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
        if self.standing.may_win(attacker) && !self.graph_is_done[attacker as usize] {
            self.meter.budget().report(format_args!("search: the graph of positions"));
            let most_bytes = self.methods.graph_bytes();
            let graph = &mut self.methods.graphs[Methods::<B>::graph_for(self.position, attacker)];
            match graph.explore(&mut self.methods.prover, &self.root, attacker, most_bytes, self.meter)? {
                Prospect::WinWithin(depth) => {
                    self.standing.record(attacker, depth);
                    self.width = Width::doubled(0);
                }
                Prospect::Never => self.standing.exclude(attacker),
                Prospect::TooLarge => {}
            }
        }
        self.graph_is_done[attacker as usize] = true;
        Ok(())
    }

    /// Asks the search over zones about each win that is still in question.
    fn force(&mut self) -> Result<(), Stop> {
        self.meter.budget().report(format_args!("search: forced play"));
        while let Some(horizon) = self.standing.horizon().filter(|_| !self.standing.is_answered()) {
            let winner = if self.standing.may_win(Winner::Mover) { Winner::Mover } else { Winner::Opponent };
            let query = match (self.standing.depth, winner) {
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
            self.zones_helped |= self.standing.progress.proved().is_some()
                || matches!(lemma.claim, Claim::Wins(_) | Claim::Loses(_));
            match lemma.claim {
                Claim::Wins(depth) if self.standing.may_win(Winner::Mover) => {
                    self.standing.record(Winner::Mover, depth)
                }
                Claim::Loses(depth) if self.standing.may_win(Winner::Opponent) => {
                    self.standing.record(Winner::Opponent, depth)
                }
                _ if self.standing.progress.proved().is_some() => self.standing.progress.rule_out(horizon),
                _ => self.standing.exclude(winner),
            }
        }
        Ok(())
    }
}
