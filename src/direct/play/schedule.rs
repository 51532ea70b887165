//! Gives the three methods their turns, until the question is answered.

use super::graph::Graph;
use super::table::{Width, Winner};
use super::worker::{Game, Worker};
use crate::direct::bits::Bits;
use crate::direct::state::{Play, State};
use crate::game::{GameProgress, Position, Solution, Value};
use crate::runtime::{Budget, Stop, limits};

/// A few milliseconds.
const FIRST_ALLOWANCE: u64 = 100_000;

/// Play that stays this cheap to so great a depth is forced, and suits the graph better than deepening.
const FORCED_DEPTH: u32 = 6;

/// A further turn of depth is tried this many doublings of the width later.
const DEPTH_COST: u32 = 2;

pub(super) fn solve_in<B: Bits>(
    game: &Game<B>,
    position: &Position,
    depth: Option<u32>,
    progress: &GameProgress,
    budget: &Budget,
) -> Result<Solution, Stop> {
    let root = State::new(&game.layout, position);
    let mut worker = Worker::new(game, budget);
    worker.helpers = (1..budget.threads().get()).map(|_| Worker::new(game, budget)).collect();
    let solution = |value, line: Vec<Play>| Solution {
        value,
        line: line.iter().map(|x| x.turn(&game.layout)).collect(),
    };
    if let Some(play) = worker.mate(&root)? {
        return Ok(if depth == Some(0) {
            Solution::no_winner(depth)
        } else {
            solution(Value::Win(1), vec![play])
        });
    }
    let graph = Some(Graph::new(&root));
    let mut run =
        Run { worker, root, depth, progress, graph, width: Width::FULL, effort: 2, narrow_depth: 3 };
    let mut allowance = FIRST_ALLOWANCE;
    while !run.is_answered() {
        run.attempt(allowance, Run::deepen)?;
        let forced = run.progress.next_depth() > FORCED_DEPTH;
        let graph_share = if forced { 32 * allowance } else { allowance / if B::SMALL { 32 } else { 1 } };
        let graph_is_useful =
            !run.is_answered() && run.progress.proved().is_none() && (forced || depth.is_none());
        if graph_is_useful && let Some((graph, value)) = run.attempt(graph_share, Run::explore)?.flatten() {
            match (value, depth) {
                (Value::Draw, _) => return Ok(Solution::no_winner(depth)),
                (_, None) => return Ok(solution(value, run.worker.line_in(&graph, &run.root)?)),
                _ => run.progress.prove(value),
            }
        }
        // Once a win is known, the search that is left mostly fails, and only the full width can prove that.
        let narrow_share = match run.progress.proved() {
            None if run.progress.next_depth() > 3 => 10,
            None => 4,
            Some(_) => u64::from(run.horizon() > Some(3)),
        };
        if B::SMALL && !forced && run.progress.next_depth() >= 3 && narrow_share > 0 {
            run.attempt(allowance * narrow_share, Run::guess)?;
        }
        allowance = allowance.saturating_add(allowance).min(1 << 52);
    }
    let within = |value: &Value| value.depth() <= depth || depth.is_none();
    let Some(value) = run.progress.proved().filter(within) else { return Ok(Solution::no_winner(depth)) };
    let (winner, turns) = claim(value);
    let width = if depth.is_some() { Width::FULL } else { run.width };
    Ok(solution(value, run.worker.line(&run.root, winner, turns, width)?))
}

fn claim(value: Value) -> (Winner, u32) {
    let winner = if matches!(value, Value::Win(_)) { Winner::Mover } else { Winner::Opponent };
    (winner, value.depth().unwrap_or(u32::MAX))
}

struct Run<'a, B> {
    worker: Worker<'a, B>,
    root: State<B>,
    depth: Option<u32>,
    progress: &'a GameProgress,
    /// Dropped once it has answered or outgrown its memory.
    graph: Option<Graph<B>>,
    /// The width at which the best win so far was proved.
    width: Width,
    /// The next narrow search: its depth, and the doublings of the width at depth 3.
    narrow_depth: u32,
    effort: u32,
}

impl<B: Bits> Run<'_, B> {
    /// The greatest depth at which a win would still be news.
    fn horizon(&self) -> Option<u32> {
        let asked = self.depth.unwrap_or(limits::DEPTH);
        match self.progress.proved() {
            Some(value) => self.depth.and(claim(value).1.checked_sub(1)).map(|sooner| sooner.min(asked)),
            None => Some(asked),
        }
    }

    fn is_answered(&self) -> bool {
        let open = self.depth.is_none() && self.progress.proved().is_none();
        !open && self.horizon() < Some(self.progress.next_depth())
    }

    /// Runs a method, and returns `None` if its allowance ran out first.
    fn attempt<T>(
        &mut self,
        allowance: u64,
        method: fn(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.worker.meter.allow(allowance);
        let result = method(self);
        self.worker.meter.allow(u64::MAX);
        match result {
            Err(Stop::Timeout) => self.worker.meter.budget().check().map(|()| None),
            other => other.map(Some),
        }
    }

    fn explore(&mut self) -> Result<Option<(Graph<B>, Value)>, Stop> {
        let Some(graph) = &mut self.graph else { return Ok(None) };
        let most_bytes = self.worker.meter.budget().memory_bytes() / 3;
        let value = graph.explore(&mut self.worker, most_bytes)?;
        Ok(self.graph.take().zip(value))
    }

    /// Whether a search finds a win for a side that may still have one.
    fn finds_win(&mut self, depth: u32, width: Width) -> Result<bool, Stop> {
        for winner in [Winner::Mover, Winner::Opponent] {
            if self.progress.proved().is_none_or(|value| claim(value).0 == winner)
                && let Some(proved) = self.worker.prove(&self.root, winner, depth, width)?
            {
                let value = if winner == Winner::Mover { Value::Win(proved) } else { Value::Loss(proved) };
                self.progress.prove(value);
                self.width = width;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn deepen(&mut self) -> Result<(), Stop> {
        while let Some(horizon) = self.horizon().filter(|&horizon| horizon >= self.progress.next_depth()) {
            // Once a win is known, one search just short of it does for all smaller depths.
            let depth = if self.progress.proved().is_some() { horizon } else { self.progress.next_depth() };
            self.worker.meter.budget().report(format_args!("search: depth {depth}"));
            if !self.finds_win(depth, Width::FULL)? {
                self.progress.rule_out(depth);
            }
        }
        // With no depth given, only the graph can answer beyond the limit on depth.
        if self.is_answered() || self.graph.is_some() { Ok(()) } else { Err(Stop::Memory) }
    }

    /// Narrow searches at each depth in question, wider every round.
    fn guess(&mut self) -> Result<(), Stop> {
        while let Some(horizon) = self.horizon().filter(|_| self.effort < 31 && !self.is_answered()) {
            let depth = self.narrow_depth.max(self.progress.next_depth());
            let Some(doublings) =
                self.effort.checked_sub(DEPTH_COST * (depth - 3)).filter(|_| depth <= horizon)
            else {
                (self.narrow_depth, self.effort) = (3, self.effort + 1);
                continue;
            };
            self.worker
                .meter
                .budget()
                .report(format_args!("search: depth {depth}, the most promising turns"));
            if !self.finds_win(depth, Width(4 << doublings.min(28)))? {
                self.narrow_depth = depth + 1;
            }
        }
        Ok(())
    }
}
