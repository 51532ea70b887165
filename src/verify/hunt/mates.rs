//! Tests the rules about mates, each against a shortest mate that a breadth-first search has found.
//!
//! A lower bound is wrong if it rules out the number of moves of a mate that the plain rules have replayed.

use super::closeness::{Closeness, Comparison};
use super::plain_trees::PlainTrees;
use super::work::WorkAccount;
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
const BOUND_WORK_FACTOR: u64 = 2;

/// The bound from trees can be tested without an exact value too, so there the breadth-first search gets only the
/// allowance divided by this.
const TREES_SEARCH_DIVISOR: u64 = 8;

type Bound<'a> = &'a dyn Fn(&MateProgress, &mut Meter) -> Result<(), Stop>;

/// A mate with the fewest moves, if there is one and this much work finds it.
fn shortest_mate(position: &Position, work: u64, account: &WorkAccount) -> Checked<Option<Turn>> {
    let progress = MateProgress::new(MoveLimit::Unlimited, true);
    account.run(work, |meter| direct::mate::list(position, &progress, meter))?;
    let mate = progress.known().best;
    mate.iter().try_for_each(|turn| replay_mate(position, turn, MoveLimit::Unlimited))?;
    Ok(mate)
}

/// How far a bound is from a mate.
struct Margins {
    moves: u32,
    /// The mate's moves minus the lower bound.
    below: u32,
    /// The moves of the turn that the bound found, if it found one, minus the mate's.
    above: Option<u32>,
}

/// Runs a bound twice, and checks that it never rules out a known mate. The first run asks for the fewest moves. The
/// second asks about exactly the moves of the mate, where the bound prunes most sharply, and may not find a turn. If no
/// shortest mate is known, the turn from the first run serves as the mate.
fn margins(
    position: &Position,
    shortest: Option<Turn>,
    bound: Bound,
    account: &WorkAccount,
) -> Checked<Option<Margins>> {
    let run = |progress: MateProgress| -> Checked<Known> {
        account.run(account.allowance * BOUND_WORK_FACTOR, |meter| bound(&progress, meter))?;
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

/// The number of independent cycles of free squares that go round a wall or an enemy piece. The other cycles are the
/// blocks of two by two free squares, in which a king can pass holes at will.
fn cycles_round_walls(position: &Position) -> u32 {
    use crate::game::Direction::{Right, Up};
    let board = position.board();
    let is_free = |cell| board.has(cell) && !position.holds(cell, position.mover().other());
    let mut count = 1;
    for cell in board.cells().filter(|&cell| is_free(cell)) {
        let right = board.beside(cell, Right);
        let up = board.beside(cell, Up);
        let is_block = is_free(right) && is_free(up) && is_free(board.beside(up, Right));
        // By Euler's formula, a connected planar graph has edges - vertices + 1 inner faces. Blocks are left out.
        count += i32::from(is_free(right)) + i32::from(is_free(up)) - 1 - i32::from(is_block);
    }
    count.max(0) as u32
}

/// Tests the bound for a king that passes few holes round itself.
pub(super) fn sliding(position: &Position, account: &WorkAccount) -> Comparison {
    let Some(shortest) = shortest_mate(position, account.allowance, account)? else { return Ok(None) };
    let bound: Bound = &|progress, meter| slide::tighten(position, progress, &Handover::default(), meter);
    Ok(margins(position, Some(shortest), bound, account)?.map(|Margins { moves, below, above }| Closeness {
        is_tight: below <= 1 && moves > SHORT_TURN,
        kind: [
            holes(position),
            moves.min(30) / 3,
            cycles_round_walls(position).min(3),
            below,
            above.map_or(2, |above| above.min(2)),
        ],
    }))
}

/// Tests the bound from Steiner trees. Its case with the largest table is also compared with [`PlainTrees`].
pub(super) fn trees(position: &Position, account: &WorkAccount) -> Comparison {
    let shortest = shortest_mate(position, account.allowance / TREES_SEARCH_DIVISOR, account)?;
    let handover = Handover::default();
    let is_exact = shortest.is_some();
    let bound: Bound = &|progress, meter| bound::tighten(position, progress, &handover, meter);
    let Some(Margins { moves, below, .. }) = margins(position, shortest, bound, account)? else {
        return Ok(None);
    };
    let cases = handover.items();
    let table_rows = |case: &SolvedCase| case.tables.as_ref().map_or(0, |tables| tables.rows.len());
    let Some(case) = cases.iter().rev().max_by_key(|case| table_rows(case)) else { return Ok(None) };
    let is_compared = compare_case(position, case, account)?;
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

/// Checks that the bound of one case is at most the cost of the cheapest set that [`PlainTrees`] finds. It returns
/// whether the comparison could be made.
fn compare_case(position: &Position, case: &SolvedCase, account: &WorkAccount) -> Checked<bool> {
    let SolvedCase { king, goals, holes, .. } = case;
    let Some(pieces) = PlainTrees::new(position, *king).and_then(|table| table.cheapest(goals, *holes))
    else {
        return Ok(false);
    };
    let solve = |meter: &mut Meter| bound::solve_case(position, *king, goals, *holes, pieces, meter);
    let again = account.run(account.allowance * BOUND_WORK_FACTOR, solve)?.map_or(0, |again| again.least);
    require(case.least.max(again) <= pieces, || {
        let king = position.board().square(*king);
        format!(
            "the bound misses a connected set of {pieces} pieces, for the king on {king} and {holes} holes"
        )
    })?;
    Ok(true)
}

/// Tests the scope of the encodings: a shortest mate must stay within it.
pub(super) fn scope(position: &Position, account: &WorkAccount) -> Comparison {
    let Some(mate) = shortest_mate(position, account.allowance, account)? else { return Ok(None) };
    let moves = mate.move_count();
    let mut spare_holes = None;
    // Some of the scope's restrictions apply only to turns longer than `SHORT_TURN`, so such a limit is tried too.
    for limit in [moves, moves.max(SHORT_TURN) + 1] {
        let scope = Scope::new(position, limit);
        let counted = account.budget.with_allowance(u64::MAX);
        let further = audit::follow_further(&scope, &mate, &counted)?;
        account.count(counted.work());
        spare_holes = further.and_then(|()| audit::follow(&scope, &mate)).map_err(|breach| {
            Doubt::Refuted(format!(
                "the scope for {limit} moves leaves out {mate}, a shortest mate: {breach}"
            ))
        })?;
    }
    let kings = position.pushers().count().min(2) as u32;
    let kind = [holes(position), moves.min(16), spare_holes.map_or(2, |spare| spare.min(1)), kings, 0];
    Ok(Some(Closeness { is_tight: moves > 0, kind }))
}

/// Tests the evidence of the bounds. The engine gives it to the checker, and a rejection comes back as an error.
pub(super) fn evidence(position: &Position, account: &WorkAccount) -> Comparison {
    let query = MateQuery::new(MoveLimit::Unlimited).fewest().engine(Engine::Bounds).check(Check::Always);
    let answer = engine::mate(position, &query, account.budget)?;
    let moves = answer.moves().unwrap_or_default();
    let kind = [holes(position), moves.min(40) / 4, position.board().area() as u32 / 20, 0, 0];
    Ok((answer.basis == Some(Basis::Certificate)).then_some(Closeness { is_tight: moves > SHORT_TURN, kind }))
}
