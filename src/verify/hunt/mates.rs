//! The rules about mates, each set against a shortest mate that a breadth-first search has found.

use super::closeness::{Closeness, Comparison};
use super::effort::Effort;
use super::plain_trees::PlainTrees;
use crate::direct::bound::{self, SolvedCase};
use crate::direct::handover::Handover;
use crate::direct::{self, slide};
use crate::encode::audit;
use crate::encode::scope::{SHORT_TURN, Scope};
use crate::engine::{self, Basis, Check, Engine, MateQuery, replay_mate};
use crate::game::{Known, MateProgress, MoveLimit, Position, Turn};
use crate::runtime::{Meter, Stop};
use crate::verify::{Checked, Doubt, require};

/// A bound gets this many times the work of the breadth-first search.
const BOUND_FAVOUR: u64 = 2;

/// For the trees, which can be tried without an exact value too, that search gets one part in this many of the work.
const TREES_LISTING_PART: u64 = 8;

type Bound<'a> = &'a dyn Fn(&MateProgress, &mut Meter) -> Result<(), Stop>;

/// A mate with the fewest moves, if there is one and this much work finds it.
fn shortest_mate(position: &Position, work: u64, effort: &Effort) -> Checked<Option<Turn>> {
    let progress = MateProgress::new(MoveLimit::Unlimited, true);
    effort.run(work, |meter| direct::mate::list(position, &progress, meter))?;
    let mate = progress.known().best;
    mate.iter().try_for_each(|turn| replay_mate(position, turn, MoveLimit::Unlimited))?;
    Ok(mate)
}

/// How far a bound is from a mate.
struct Margins {
    moves: u32,
    /// The mate's moves less the lower bound, and the moves of the bound's own turn less the mate's.
    below: u32,
    above: Option<u32>,
}

/// Runs a bound on the question of the fewest moves, and again on just the moves of a mate, where its pruning is
/// sharpest. With no exact value, the bound's own turn serves as that mate.
fn margins(
    position: &Position,
    shortest: Option<Turn>,
    bound: Bound,
    effort: &Effort,
) -> Checked<Option<Margins>> {
    let run = |progress: MateProgress| -> Checked<Known> {
        effort.run(effort.allowance * BOUND_FAVOUR, |meter| bound(&progress, meter))?;
        Ok(progress.known())
    };
    let Known { ruled_out, best, .. } = run(MateProgress::new(MoveLimit::Unlimited, true))?;
    best.iter().try_for_each(|turn| replay_mate(position, turn, MoveLimit::Unlimited))?;
    let Some(mate) = shortest.or(best.clone()) else { return Ok(None) };
    let moves = mate.move_count();
    let admits = |ruled_out: Option<MoveLimit>, question: &str| {
        require(!ruled_out.is_some_and(|limit| limit.allows(moves)), || {
            format!("{question}, the bound rules out {moves} moves, and yet {mate} mates")
        })
    };
    admits(ruled_out, "asked for the fewest")?;
    let alone = run(MateProgress::without_turns(MoveLimit::AtMost(moves.into())))?;
    admits(alone.ruled_out, "kept from finding a turn")?;
    let above = best.map(|turn| {
        let fault = || {
            Doubt::Refuted(format!("{turn} is shorter than {mate}, which the listing gives as the fewest"))
        };
        turn.move_count().checked_sub(moves).ok_or_else(fault)
    });
    let lower = ruled_out.max(alone.ruled_out).map_or(0, |limit| limit.cap() + 1);
    Ok(Some(Margins { moves, below: moves - lower, above: above.transpose()? }))
}

fn holes(position: &Position) -> u32 {
    position.board().cells().filter(|&cell| position.is_hole(cell)).count() as u32
}

/// The square blocks of four free squares are where a king can pass holes at will. The other cycles go round walls.
fn cycles_round_walls(position: &Position) -> u32 {
    use crate::game::Direction::{Right, Up};
    let board = position.board();
    let is_free = |cell| board.has(cell) && !position.holds(cell, position.mover().other());
    let mut count = 1;
    for cell in board.cells().filter(|&cell| is_free(cell)) {
        let right = board.beside(cell, Right);
        let up = board.beside(cell, Up);
        let is_block = is_free(right) && is_free(up) && is_free(board.beside(up, Right));
        // Euler's formula: the faces are the edges less the squares, plus one for a connected graph.
        count += i32::from(is_free(right)) + i32::from(is_free(up)) - 1 - i32::from(is_block);
    }
    count.max(0) as u32
}

pub(super) fn sliding(position: &Position, effort: &Effort) -> Comparison {
    let Some(shortest) = shortest_mate(position, effort.allowance, effort)? else { return Ok(None) };
    let bound: Bound = &|progress, meter| slide::tighten(position, progress, &Handover::default(), meter);
    Ok(margins(position, Some(shortest), bound, effort)?.map(|Margins { moves, below, above }| Closeness {
        is_tight: below <= 1 && moves > SHORT_TURN,
        kind: [
            holes(position),
            moves.min(30) / 3,
            cycles_round_walls(position).min(3),
            below,
            above.map_or(2, |x| x.min(2)),
        ],
    }))
}

pub(super) fn trees(position: &Position, effort: &Effort) -> Comparison {
    let shortest = shortest_mate(position, effort.allowance / TREES_LISTING_PART, effort)?;
    let handover = Handover::default();
    let is_exact = shortest.is_some();
    let bound: Bound = &|progress, meter| bound::tighten(position, progress, &handover, meter);
    let Some(Margins { moves, below, .. }) = margins(position, shortest, bound, effort)? else {
        return Ok(None);
    };
    let cases = handover.items();
    let table_rows = |case: &SolvedCase| case.tables.as_ref().map_or(0, |tables| tables.rows.len());
    let Some(case) = cases.iter().rev().max_by_key(|case| table_rows(case)) else { return Ok(None) };
    let is_compared = compare_case(position, case, effort)?;
    let spare = holes(position).saturating_sub(case.holes);
    Ok(Some(Closeness {
        is_tight: is_compared || below == 0,
        kind: [
            case.holes,
            spare.min(3),
            (table_rows(case) + 1).ilog2(),
            moves.min(30) / 6,
            u32::from(is_exact && below == 0),
        ],
    }))
}

/// Sets a case against the cheapest set that a plain table finds, and says whether that could be done.
fn compare_case(position: &Position, case: &SolvedCase, effort: &Effort) -> Checked<bool> {
    let SolvedCase { king, goals, holes, .. } = case;
    let Some(pieces) = PlainTrees::new(position, *king).and_then(|table| table.cheapest(goals, *holes))
    else {
        return Ok(false);
    };
    let solve = |meter: &mut Meter| bound::solve_case(position, *king, goals, *holes, pieces, meter);
    let again = effort.run(effort.allowance * BOUND_FAVOUR, solve)?.map_or(0, |again| again.least);
    require(case.least.max(again) <= pieces, || {
        let king = position.board().square(*king);
        format!(
            "the bound misses a connected set of {pieces} pieces, for the king on {king} and {holes} holes"
        )
    })?;
    Ok(true)
}

pub(super) fn scope(position: &Position, effort: &Effort) -> Comparison {
    let Some(mate) = shortest_mate(position, effort.allowance, effort)? else { return Ok(None) };
    let moves = mate.move_count();
    let mut spare_holes = None;
    // The finer limits begin above a short turn.
    for limit in [moves, moves.max(SHORT_TURN) + 1] {
        spare_holes = audit::follow(&Scope::new(position, limit), &mate).map_err(|breach| {
            Doubt::Refuted(format!(
                "the scope for {limit} moves leaves out {mate}, a shortest mate: {breach}"
            ))
        })?;
    }
    let kings = position.pushers().count().min(2) as u32;
    let kind = [holes(position), moves.min(16), spare_holes.map_or(2, |spare| spare.min(1)), kings, 0];
    Ok(Some(Closeness { is_tight: moves > 0, kind }))
}

pub(super) fn evidence(position: &Position, effort: &Effort) -> Comparison {
    let query = MateQuery::new(MoveLimit::Unlimited).fewest().engine(Engine::Bounds).check(Check::Always);
    let answer = engine::mate(position, &query, effort.budget)?;
    let moves = answer.moves().unwrap_or_default();
    let kind = [holes(position), moves.min(40) / 4, position.board().area() as u32 / 20, 0, 0];
    Ok((answer.basis == Some(Basis::Certificate)).then_some(Closeness { is_tight: moves > SHORT_TURN, kind }))
}
