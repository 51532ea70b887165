//! The control of the game search: which method runs when, and when the question is answered.
//!
//! No one method suits every board, and it is hard to tell beforehand which will. So four of them take turns:
//!
//! | Method | What it can prove | Where it does well | Code |
//! | --- | --- | --- | --- |
//! | full-width search | a win, or that nobody wins within a depth | shallow games | `depth_first.rs` |
//! | search over zones | a win, or that a player does not win within a depth | large boards with forced play | `zones/` |
//! | graph of positions | a win, or that a player never wins | draws, and games with few positions | `graph.rs` |
//! | narrow search | a win | deep wins on small boards | `depth_first.rs` |
//!
//! [`Controller::run`] is the main loop. In each round every method gets an allowance of work, and is stopped
//! when that is spent. What it has learned stays in its tables, so it soon gets back to where it was. The
//! allowances double from round to round, and so the total work is within a constant factor of what the best
//! method with a share needs alone. [`Controller::share`] tilts the allowances towards the methods that look promising.
//!
//! Each method records only what it has proved, in the one [`Question`]. The order and the shares can
//! therefore change how soon the answer comes, but not who wins.

use super::graph::GraphResult;
use super::line;
use super::transposition::Winner;
use super::tuning::*;
use super::width::Width;
use super::workspace::Workspace;
use super::zones::{self, Claim, Query};
use crate::direct::bits::Bits;
use crate::direct::state::{BitTurn, State};
use crate::game::{GameProgress, Position, Value};
use crate::runtime::{Meter, Stop, limits};

#[derive(Clone, Copy)]
enum Method {
    FullWidth,
    Zones,
    /// The graph of positions in which this player attacks.
    Graph(Winner),
    Narrow,
}

/// The methods in the order in which they run in each round.
const ROUND: [Method; 5] = [
    Method::FullWidth,
    Method::Zones,
    Method::Graph(Winner::Mover),
    Method::Graph(Winner::Opponent),
    Method::Narrow,
];

/// Up to depth 2 every search tries all turns, so this is the least depth at which a search can be narrow.
const FIRST_NARROW_DEPTH: u32 = 3;

/// Whether the search may stop at the first win that it finds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Any win within the limit will do.
    AnyWin,
    /// The search goes on until every sooner win is ruled out.
    LeastDepth,
}

/// Runs the methods on one question, about a position in which the mover has no mate.
pub(super) struct Controller<'a, 'b, B> {
    workspace: &'a mut Workspace<B>,
    position: &'a Position,
    root: State<B>,
    question: Question<'a>,
    meter: &'a mut Meter<'b>,
    /// For each attacker, whether the graph has finished or has run out of memory.
    graph_is_done: [bool; 2],
    /// How often the search over zones has given up.
    zone_failures: u32,
    /// Whether the search over zones has proved part of a win, so that its lemmas may give the line.
    zones_helped: bool,
    /// The width at which the best win so far was proved. The line is looked for at that width.
    proof_width: Width,
    /// The depth of the next narrow search.
    narrow_depth: u32,
    /// How often the width of the narrow search at [`FIRST_NARROW_DEPTH`] has been doubled.
    narrow_doublings: u32,
}

impl<'a, 'b, B: Bits> Controller<'a, 'b, B> {
    pub(super) fn new(
        workspace: &'a mut Workspace<B>,
        position: &'a Position,
        question: Question<'a>,
        meter: &'a mut Meter<'b>,
    ) -> Self {
        Self {
            root: workspace.searcher.game.state(position),
            workspace,
            position,
            question,
            meter,
            graph_is_done: [false; 2],
            zone_failures: 0,
            zones_helped: false,
            proof_width: Width::FULL,
            narrow_depth: FIRST_NARROW_DEPTH,
            narrow_doublings: 0,
        }
    }

    /// Runs the methods until the question is answered. It returns the win or loss, or `None` if there is
    /// neither.
    pub(super) fn run(&mut self, goal: Goal) -> Result<Option<Value>, Stop> {
        let mut allowance = FIRST_ALLOWANCE;
        while !self.has_reached(goal) {
            for method in ROUND {
                let share = self.share(method);
                if !self.has_reached(goal) && share > 0 {
                    self.run_for(method, allowance / FULL_WIDTH_SHARE * share)?;
                }
            }
            // If the full-width search has passed the greatest depth and both graphs have ended, nothing is
            // left to try.
            if self.question.progress.next_depth() > limits::DEPTH
                && self.graph_is_done == [true; 2]
                && !self.has_reached(goal)
            {
                return Err(Stop::SizeLimit);
            }
            allowance = (2 * allowance).min(1 << 48);
        }
        Ok(self.question.value())
    }

    fn has_reached(&self, goal: Goal) -> bool {
        self.question.is_answered() || (goal == Goal::AnyWin && self.question.value().is_some())
    }

    /// Runs one method until it ends or has spent its allowance. Only the end of the whole budget is an
    /// error.
    fn run_for(&mut self, method: Method, allowance: u64) -> Result<(), Stop> {
        self.meter.allow(allowance);
        let result = match method {
            Method::FullWidth => self.search_full_width(),
            Method::Zones => self.search_zones(),
            Method::Graph(attacker) => self.search_graph(attacker),
            Method::Narrow => self.search_narrowly(),
        };
        self.meter.allow(u64::MAX);
        if result == Err(Stop::Allowance) { self.meter.budget().check() } else { result }
    }

    // How much work each method gets.

    /// The method's work in a round, on a scale on which the full-width search gets [`FULL_WIDTH_SHARE`].
    fn share(&self, method: Method) -> u64 {
        match method {
            Method::FullWidth => FULL_WIDTH_SHARE,
            Method::Zones => self.zone_share(),
            Method::Graph(_) => self.graph_share(),
            Method::Narrow => self.narrow_share(),
        }
    }

    /// Whether the full-width search has got so deep that the players can have only few choices.
    fn is_deep(&self) -> bool {
        self.question.progress.next_depth() > FORCED_DEPTH
    }

    /// Zones pay on a large board with forced play, beyond the first turn. Their share is halved each time that they give up.
    fn zone_share(&self) -> u64 {
        let share = match &self.workspace.zones {
            Some(zones) if zones.is_full() => 0,
            _ if self.question.depth_limit.is_some_and(|depth| depth <= 1) => TOKEN_SHARE,
            Some(zones) if !zones.finds_play_forced() => TOKEN_SHARE,
            None if B::SMALL && self.meter.work() < SMALL_BOARD_ZONE_DELAY => 0,
            _ if B::SMALL => SMALL_BOARD_ZONE_SHARE,
            _ => LARGE_BOARD_ZONE_SHARE,
        };
        share.unbounded_shr(self.zone_failures).max(share.min(TOKEN_SHARE))
    }

    /// The graph pays if it is small. It takes no notice of depths, so it does not help with a shallow
    /// question, or to shorten a known win.
    fn graph_share(&self) -> u64 {
        let asks_deep = self.question.depth_limit.is_none_or(|depth| depth > FORCED_DEPTH);
        if self.question.progress.proved().is_some() {
            0
        } else if self.is_deep() || (asks_deep && placements(&self.root) < FEW_PLACEMENTS) {
            SMALL_GRAPH_SHARE
        } else if asks_deep {
            LARGE_GRAPH_SHARE
        } else {
            0
        }
    }

    /// Narrow search needs sorted turns, which only a small board has, and it pays where the players have
    /// many choices. Once a win is known, what remains is mostly to rule out a sooner one, which a narrow
    /// search cannot do.
    fn narrow_share(&self) -> u64 {
        let is_useless = !B::SMALL
            || self.is_deep()
            || self.question.progress.next_depth() < FIRST_NARROW_DEPTH
            || self.question.horizon() <= Some(FIRST_NARROW_DEPTH);
        if is_useless {
            0
        } else if self.question.progress.proved().is_some() || placements(&self.root) < FEW_PLACEMENTS {
            REDUCED_NARROW_SHARE
        } else {
            NARROW_SHARE
        }
    }

    // What each method does with its turn.

    /// Iterative deepening: searches every turn to one depth after another, and rules out each depth that has
    /// no win.
    fn search_full_width(&mut self) -> Result<(), Stop> {
        while let Some(horizon) =
            self.question.horizon().filter(|&horizon| horizon >= self.question.progress.next_depth())
        {
            // Once a win is known, a single failed search just short of it rules out all the smaller depths.
            let skips_ahead =
                self.question.progress.proved().is_some() && (self.is_deep() || horizon <= FORCED_DEPTH);
            let depth = if skips_ahead { horizon } else { self.question.progress.next_depth() };
            self.meter.budget().report(format_args!("search: depth {depth}"));
            if !self.finds_win(depth, Width::FULL)? {
                self.question.progress.rule_out(depth);
            }
        }
        Ok(())
    }

    /// Sweeps again and again over the depths that are in question. Each sweep is wider than the last, and
    /// within a sweep a greater depth gets a smaller width. A search that fails proves nothing, so nothing is
    /// ruled out here.
    fn search_narrowly(&mut self) -> Result<(), Stop> {
        while self.narrow_doublings < u32::BITS
            && !self.question.is_answered()
            && let Some(horizon) = self.question.horizon()
        {
            let depth = self.narrow_depth.max(self.question.progress.next_depth());
            let doublings =
                self.narrow_doublings.checked_sub(DOUBLINGS_FOR_A_DEPTH * (depth - FIRST_NARROW_DEPTH));
            let Some(doublings) = doublings.filter(|_| depth <= horizon) else {
                // This sweep has run out of width or of depths, so the next one begins.
                self.narrow_depth = FIRST_NARROW_DEPTH;
                self.narrow_doublings += DOUBLINGS_IN_A_STEP;
                continue;
            };
            self.meter.budget().report(format_args!("search: depth {depth}, the most promising turns"));
            if !self.finds_win(depth, Width::doubled(FIRST_DOUBLINGS + doublings))? {
                self.narrow_depth = depth + 1;
            }
        }
        Ok(())
    }

    /// Runs one depth-first search for each player who may still win, and records the win if it finds one.
    fn finds_win(&mut self, depth: u32, width: Width) -> Result<bool, Stop> {
        for winner in [Winner::Mover, Winner::Opponent] {
            if self.question.may_win(winner)
                && let Some(proved) =
                    self.workspace.searcher.prove(&self.root, winner, depth, width, self.meter)?
            {
                self.question.record_win(winner, proved);
                self.proof_width = width;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Asks the graph of positions whether this player can ever win. A "never" for both players is a draw.
    fn search_graph(&mut self, attacker: Winner) -> Result<(), Stop> {
        if self.question.may_win(attacker) && !self.graph_is_done[attacker as usize] {
            self.meter.budget().report(format_args!("search: the graph of positions"));
            let most_bytes = self.workspace.graph_bytes();
            let graph = &mut self.workspace.graphs[Workspace::<B>::graph_for(self.position, attacker)];
            match graph.explore(&mut self.workspace.searcher, &self.root, attacker, most_bytes, self.meter)? {
                GraphResult::WinWithin(depth) => {
                    self.question.record_win(attacker, depth);
                    // The graph has put its wins in the transposition table, so the line needs next to no
                    // search.
                    self.proof_width = Width::doubled(0);
                }
                GraphResult::Never => self.question.exclude(attacker),
                GraphResult::TooLarge => {}
            }
        }
        self.graph_is_done[attacker as usize] = true;
        Ok(())
    }

    /// Asks the search over zones about each win that is still in question. If it gives up, it will list more
    /// turns in the next round.
    fn search_zones(&mut self) -> Result<(), Stop> {
        self.meter.budget().report(format_args!("search: forced play"));
        while let Some(horizon) = self.question.horizon().filter(|_| !self.question.is_answered()) {
            let winner = if self.question.may_win(Winner::Mover) { Winner::Mover } else { Winner::Opponent };
            let query = match (self.question.depth_limit, winner) {
                (None, _) => Query::Winner,
                (Some(_), Winner::Mover) => Query::WinsWithin(horizon),
                (Some(_), Winner::Opponent) => Query::LosesWithin(horizon),
            };
            let (zones, root) = self.workspace.zones(self.position);
            let Some(lemma) = zones.search(&root, query, self.meter)? else {
                zones.widen();
                self.zone_failures += 1;
                return Ok(());
            };
            self.zones_helped |= self.question.progress.proved().is_some()
                || matches!(lemma.claim, Claim::Wins(_) | Claim::Loses(_));
            match lemma.claim {
                Claim::Wins(depth) if self.question.may_win(Winner::Mover) => {
                    self.question.record_win(Winner::Mover, depth)
                }
                Claim::Loses(depth) if self.question.may_win(Winner::Opponent) => {
                    self.question.record_win(Winner::Opponent, depth)
                }
                // Any other lemma says that `winner` does not win within the horizon. If a later win is
                // known, that one has the least depth. Otherwise this player has no win within the limit.
                _ if self.question.progress.proved().is_some() => self.question.progress.rule_out(horizon),
                _ => self.question.exclude(winner),
            }
        }
        Ok(())
    }

    // Showing the answer.

    /// A line of play that shows the value which [`Self::run`] returned.
    pub(super) fn line(&mut self, value: Value) -> Result<Vec<BitTurn>, Stop> {
        let (winner, depth) = winner_and_depth(value);
        let least = self.question.depth_limit.is_some();
        if self.zones_helped {
            let (zones, root) = self.workspace.zones(self.position);
            if let Some(line) = zones::line(zones, &root, winner, depth, least, self.meter)? {
                return Ok(line);
            }
        }
        let width = if least { Width::FULL } else { self.proof_width };
        line::line(&mut self.workspace.searcher, &self.root, winner, depth, width, self.meter)
    }

    /// The first turn of the win which [`Self::run`] returned, and the depth within which that turn wins.
    pub(super) fn winning_turn(&mut self, depth: u32) -> Result<(BitTurn, u32), Stop> {
        if self.zones_helped {
            let (zones, root) = self.workspace.zones(self.position);
            if let Some(lemma) = zones.recall(&root, Query::WinsWithin(depth))
                && let (Claim::Wins(depth), Some(turn)) = (lemma.claim, lemma.turn)
            {
                return Ok((turn, depth));
            }
        }
        line::winning_turn(&mut self.workspace.searcher, &self.root, depth, self.proof_width, self.meter)
    }
}

/// What is asked about one position, and what the methods have proved of it so far.
pub(super) struct Question<'a> {
    /// The greatest depth that is asked about. If there is none, only the winner matters, and not the depth.
    depth_limit: Option<u32>,
    /// The best win that is known, and the depths that are ruled out. The caller can read it even after a
    /// stop.
    progress: &'a GameProgress,
    /// For each player, whether a win is ruled out at every depth in question.
    excluded: [bool; 2],
}

impl<'a> Question<'a> {
    pub(super) fn new(depth_limit: Option<u32>, progress: &'a GameProgress) -> Self {
        Self { depth_limit, progress, excluded: [false; 2] }
    }

    /// Stops looking for this player's win, because there is none or because the caller does not ask about
    /// it.
    pub(super) fn exclude(&mut self, winner: Winner) {
        self.excluded[winner as usize] = true;
    }

    fn may_win(&self, winner: Winner) -> bool {
        !self.excluded[winner as usize]
    }

    /// Records a win unless a sooner one is known. The other player then has none at any depth.
    fn record_win(&mut self, winner: Winner, depth: u32) {
        debug_assert!(self.progress.proved().is_none_or(|value| winner_and_depth(value).0 == winner));
        if self.progress.proved().is_none_or(|value| depth < winner_and_depth(value).1) {
            self.progress.prove(if winner == Winner::Mover { Value::Win(depth) } else { Value::Loss(depth) });
        }
        self.exclude(winner.next());
    }

    /// The win or loss that is proved, if it is within the limit.
    fn value(&self) -> Option<Value> {
        self.progress.proved().filter(|value| self.depth_limit.is_none() || value.depth() <= self.depth_limit)
    }

    /// The greatest depth at which a new win would change the answer, or `None` if no win would.
    fn horizon(&self) -> Option<u32> {
        if self.excluded == [true; 2] {
            return None;
        }
        match self.progress.proved() {
            None => Some(self.depth_limit.unwrap_or(limits::DEPTH)),
            Some(value) => Some(winner_and_depth(value).1.checked_sub(1)?.min(self.depth_limit?)),
        }
    }

    /// Whether every depth up to the horizon is ruled out. With no limit on depth, ruling out depths is never
    /// enough: it takes a win, or a proof that neither player has one.
    fn is_answered(&self) -> bool {
        let is_unbounded =
            self.depth_limit.is_none() && self.progress.proved().is_none() && self.excluded != [true; 2];
        !is_unbounded && self.horizon() < Some(self.progress.next_depth())
    }
}

fn winner_and_depth(value: Value) -> (Winner, u32) {
    let winner = if matches!(value, Value::Win(_)) { Winner::Mover } else { Winner::Opponent };
    (winner, value.depth().unwrap_or(u32::MAX))
}

/// The number of ways to place these pieces on the board, which is a multinomial coefficient.
fn placements<B: Bits>(state: &State<B>) -> f64 {
    let kinds = [&state.own, &state.foe]
        .map(|side| [side.and(&state.kings).count(), side.minus(&state.kings).count()]);
    let mut squares = state.holes.count();
    let mut ways = 1.0;
    for piece in kinds.into_iter().flatten().flat_map(|count| 1..=count) {
        squares += 1;
        ways *= f64::from(squares) / f64::from(piece);
    }
    ways
}
