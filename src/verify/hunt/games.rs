//! Tests the rules about games, each against brute force or against a search that does not use the rule.

use std::cmp::Reverse;

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::closeness::{Closeness, Comparison};
use super::work::WorkAccount;
use crate::direct::search::zones_probe::{self, Fate, Finding};
use crate::direct::search::{GameSearch, tactics_probe};
use crate::engine::oracle_probe;
use crate::game::{Arrangements, Cell, MoveLimit, Piece, Position, Turn, brute};
use crate::runtime::{Budget, Meter, Stop};
use crate::verify::{Checked, Doubt, require};

/// The memory for the tables of one search.
const TABLE_MIB: u64 = 16;

/// Brute force lists an arrangement in about this much work.
const ARRANGEMENT_WORK: u64 = 200;

/// Brute force gets the allowance divided by this.
const BRUTE_WORK_DIVISOR: u64 = 4;

/// The allowance divided by this is the number of further positions of a zone that are compared.
const MEMBER_WORK: u64 = 50_000;

/// A search over zones gets the allowance divided by this, since it is asked several questions.
const ZONE_WORK_DIVISOR: u64 = 8;

/// Winning turns are counted up to this many.
const MANY_WINS: usize = 32;

/// With at most this many quiet or safe turns, a player has nearly none.
const FEW_TURNS: usize = 3;

/// The search that the rules are set against. It has no zones, and no shortcuts for two moves.
fn reference_search(position: &Position, moves: MoveLimit) -> GameSearch {
    GameSearch::without_shortcuts(position.board(), moves, TABLE_MIB << 20)
}

fn meets(search: &mut GameSearch, position: &Position, fate: Fate, budget: &Budget) -> Result<bool, Stop> {
    match fate {
        Fate::WinsWithin(depth) => search.wins(position, depth, budget),
        Fate::LosesWithin(depth) => search.loses(position, depth, budget),
    }
}

fn in_words(fate: Fate, holds: bool) -> String {
    match (fate, holds) {
        (Fate::WinsWithin(depth), true) => format!("wins within {depth}"),
        (Fate::WinsWithin(depth), false) => format!("does not win within {depth}"),
        (Fate::LosesWithin(depth), true) => format!("loses within {depth}"),
        (Fate::LosesWithin(depth), false) => format!("does not lose within {depth}"),
    }
}

/// The positions after the quiet turns, by brute force. `None` if the mover has a mate, or too many turns.
fn successors(
    position: &Position,
    moves: MoveLimit,
    account: &WorkAccount,
) -> Checked<Option<FxHashSet<Position>>> {
    let mut found = FxHashSet::default();
    for (listed, (arrangement, _)) in (0..).zip(Arrangements::new(position, moves)) {
        account.budget.check()?;
        account.count(ARRANGEMENT_WORK);
        for (_, played) in arrangement.legal_pushes() {
            if played.winner() == Some(position.mover()) {
                return Ok(None);
            }
            found.extend(played.fallen.is_none().then_some(played.position));
        }
        if listed > account.allowance / BRUTE_WORK_DIVISOR / ARRANGEMENT_WORK {
            return Ok(None);
        }
    }
    Ok(Some(found))
}

/// The number of bits in a count: 0 for 0, 1 for 1, 2 for 2 and 3, 3 for 4 to 7, and so on.
fn magnitude(count: usize) -> u32 {
    usize::BITS - count.leading_zeros()
}

/// Tests the shortcuts for the last two turns. They must list exactly the safe turns, and agree with the reference
/// search on a win at depth 1 or 2 and on a loss at depth 1.
pub(super) fn tactics(position: &Position, moves: MoveLimit, account: &WorkAccount) -> Comparison {
    let mut reference = reference_search(position, moves);
    let budget = account.budget;
    if !tactics_probe::has_shortcuts(position) || reference.mate(position, budget)?.is_some() {
        return Ok(None);
    }
    let Some(mut turns) = safe_turns(position, moves, account)? else { return Ok(None) };
    compare_safe_turns(position, moves, &turns, &mut reference, account)?;
    turns.sort_by_cached_key(|(turn, _)| Reverse(shape(position, turn)));
    let mut winning = Vec::new();
    for (turn, next) in &turns {
        account.count(ARRANGEMENT_WORK);
        if winning.len() < MANY_WINS && reference.loses(next, 1, budget)? {
            winning.push(turn);
        }
    }
    let mut with_shortcuts =
        GameSearch::new(position.board(), moves, &budget.clone().with_memory_mib(TABLE_MIB));
    for fate in [Fate::WinsWithin(1), Fate::LosesWithin(1), Fate::WinsWithin(2)] {
        let said = meets(&mut with_shortcuts, position, fate, budget)?;
        let truth = match fate {
            Fate::WinsWithin(2) => !winning.is_empty(),
            _ => meets(&mut reference, position, fate, budget)?,
        };
        require(said == truth, || {
            format!(
                "the shortcuts say that the mover {}, and the general search denies it",
                in_words(fate, said)
            )
        })?;
    }
    // A shortcut that overlooks a winning turn gives a wrong answer only if there is no other. So the kind of a board
    // records the rarest shape of a winning turn and the number of such turns. Edits can then lead from boards with
    // many wins of a rare shape to boards with just one.
    let rarest = winning.first().map_or(0, |turn| 1 + shape(position, turn));
    let enemies = position.board().squares().filter_map(|square| position.piece(square));
    let kings = enemies.filter(|&piece| piece == Piece::king(position.mover().other())).count();
    Ok(Some(Closeness {
        is_tight: (1..MANY_WINS).contains(&winning.len()) || (1..=FEW_TURNS).contains(&turns.len()),
        kind: [
            rarest,
            magnitude(winning.len()),
            magnitude(turns.len()) / 3,
            kings.min(3) as u32,
            moves.cap(),
        ],
    }))
}

/// Classifies a turn by how its moves prepare its push. It counts the holes that they fill in the row of the push, and
/// how many of those lie before the first enemy piece. Higher numbers are rarer shapes.
fn shape(position: &Position, turn: &Turn) -> u32 {
    let board = position.board();
    let push = turn.push();
    let ahead = push
        .from
        .direction_to(push.to)
        .into_iter()
        .flat_map(|side| board.ray(board.cell_in_box(push.from), side));
    let is_filled = |cell: Cell| turn.moves().iter().any(|step| step.to == board.square(cell));
    let row = ahead.take_while(|&cell| !position.is_hole(cell) || is_filled(cell)).collect_vec();
    let enemy = row.iter().position(|&cell| position.holds(cell, position.mover().other()));
    let holes = |cells: &[Cell]| cells.iter().filter(|&&cell| position.is_hole(cell)).count().min(2) as u32;
    3 * holes(&row) + holes(&row[..enemy.unwrap_or(0)])
}

/// The safe turns that the shortcuts list, one for each result.
fn safe_turns(
    position: &Position,
    moves: MoveLimit,
    account: &WorkAccount,
) -> Checked<Option<Vec<(Turn, Position)>>> {
    let Some(turns) =
        account.run(account.allowance, |meter| tactics_probe::safe_turns(position, moves, meter))?
    else {
        return Ok(None);
    };
    let mut listed = Vec::new();
    for turn in turns {
        let played = position
            .play_within(&turn, moves)
            .map_err(|illegal| Doubt::Refuted(format!("{turn} is listed: {illegal}")))?;
        require(played.fallen.is_none(), || format!("{turn} is listed as safe, and drops a piece"))?;
        listed.push((turn, played.position));
    }
    Ok(Some(listed.into_iter().unique_by(|(_, next)| next.clone()).collect()))
}

/// Checks that each listed turn is safe. If brute force can list all turns, it also checks that none is missing.
fn compare_safe_turns(
    position: &Position,
    moves: MoveLimit,
    listed: &[(Turn, Position)],
    reference: &mut GameSearch,
    account: &WorkAccount,
) -> Checked {
    for (turn, next) in listed {
        require(reference.mate(next, account.budget)?.is_none(), || {
            format!("{turn} is listed as safe, and allows a mate")
        })?;
    }
    let Some(quiet) = successors(position, moves, account)? else { return Ok(()) };
    let mut safe = 0;
    for next in &quiet {
        safe += usize::from(reference.mate(next, account.budget)?.is_none());
    }
    require(safe == listed.len(), || {
        format!("the safe turns lead to {safe} positions, and {} are listed", listed.len())
    })
}

/// Tests the proof that a player is never stuck: it must not succeed for a mover whom brute force finds stuck, and
/// a reply that is said to be sure must be there after every turn.
pub(super) fn cage(position: &Position, moves: MoveLimit, account: &WorkAccount) -> Comparison {
    if !tactics_probe::has_shortcuts(position) || position.anchor().is_none() || moves.cap() == 0 {
        return Ok(None);
    }
    let Some(quiet) = successors(position, moves, account)? else { return Ok(None) };
    if quiet.is_empty() {
        let is_said_free =
            account.run(account.allowance, |meter| tactics_probe::is_never_stuck(position, moves, meter))?;
        require(is_said_free != Some(true), || {
            "the mover is stuck, with pieces that are said never to be".into()
        })?;
    }
    for is_mate in [false, true] {
        if account
            .run(account.allowance, |meter| tactics_probe::has_sure_reply(position, moves, is_mate, meter))?
            == Some(true)
        {
            let mut reference = reference_search(position, moves);
            for next in &quiet {
                account.count(ARRANGEMENT_WORK);
                let has_reply = match is_mate {
                    true => reference.mate(next, account.budget)?.is_some(),
                    false => !reference.loses(next, 0, account.budget)?,
                };
                require(has_reply, || {
                    "a turn leaves the opponent without a reply that is said to be sure".into()
                })?;
            }
        }
    }
    let count =
        |colour| position.board().cells().filter(|&cell| position.holds(cell, colour)).count().min(6) as u32;
    let own = count(position.mover());
    let enemies = count(position.mover().other());
    let kings = position.pushers().count();
    let kind = [
        u32::from(quiet.is_empty()),
        own,
        enemies,
        kings.min(2) as u32,
        position.board().area().min(30) as u32 / 10,
    ];
    Ok(Some(Closeness { is_tight: kings > 0 && quiet.len() <= FEW_TURNS, kind }))
}

/// Tests the safe turns that `sat` lists on a large board, in the first positions of the game. They differ in few squares,
/// so the lists for some are reused for others.
pub(super) fn focus(position: &Position, moves: MoveLimit, account: &WorkAccount) -> Comparison {
    const MOST_POSITIONS: usize = 24;
    let mut reference = reference_search(position, moves);
    let mut positions = vec![position.clone()];
    let mut expected: Vec<FxHashSet<Position>> = Vec::new();
    while let Some(position) = positions.get(expected.len()).filter(|_| account.spent() < account.allowance) {
        let Some(quiet) = successors(position, moves, account)? else { break };
        let mut safe = FxHashSet::default();
        for next in quiet {
            account.count(ARRANGEMENT_WORK);
            safe.extend(reference.mate(&next, account.budget)?.is_none().then_some(next));
        }
        positions.extend(safe.iter().take(4.min(MOST_POSITIONS - positions.len())).cloned());
        expected.push(safe);
    }
    positions.truncate(expected.len());
    let counted = account.budget.with_allowance(4 * account.allowance);
    let listed = oracle_probe::safe_results(&positions, moves, &counted);
    account.count(counted.work());
    if positions.is_empty() || counted.has_spent_its_allowance() {
        return Ok(None);
    }
    for ((position, listed), safe) in positions.iter().zip(listed?).zip(&expected) {
        require(listed.len() == safe.len() && listed.iter().all(|next| safe.contains(next)), || {
            format!("{} turns are safe, and `sat` lists {} others, in\n{position}", safe.len(), listed.len())
        })?;
    }
    let fewest = expected.iter().map(FxHashSet::len).filter(|&count| count > 0).min();
    let kind = [
        magnitude(positions.len()),
        magnitude(fewest.unwrap_or(0)),
        moves.cap(),
        position.board().area() as u32 / 20,
        0,
    ];
    Ok(Some(Closeness { is_tight: fewest.is_some_and(|fewest| fewest <= FEW_TURNS), kind }))
}

/// Tests the search over zones at rising depths. What it proves for a zone must hold, by the reference search, for the
/// position itself and for random other members of the zone.
pub(super) fn zones(position: &Position, moves: MoveLimit, account: &WorkAccount) -> Comparison {
    let mut reference = reference_search(position, moves);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let deepest = if moves.cap() <= 1 { 3 } else { 2 };
    let questions = (1..=deepest).flat_map(|depth| [Fate::LosesWithin(depth - 1), Fate::WinsWithin(depth)]);
    let mut answered = 0;
    let mut members = 0;
    let mut is_decided = false;
    for question in questions {
        let others = (account.allowance / MEMBER_WORK) as u32;
        let search =
            |meter: &mut Meter| zones_probe::findings(position, moves, question, others, &mut rng, meter);
        let findings = account.run(account.allowance / ZONE_WORK_DIVISOR, search)?.unwrap_or_default();
        let Some(first) = findings.first() else { break };
        for finding in &findings {
            compare_finding(finding, moves, &mut reference, account.budget)?;
        }
        answered += 1;
        members = findings.len();
        is_decided = first.holds;
        if is_decided {
            break;
        }
    }
    let kind = [
        answered,
        u32::from(is_decided),
        moves.cap(),
        magnitude(members),
        position.board().area().min(48) as u32 / 12,
    ];
    Ok((answered > 0).then_some(Closeness { is_tight: answered > 1 && members > 1, kind }))
}

fn compare_finding(
    finding: &Finding,
    moves: MoveLimit,
    reference: &mut GameSearch,
    budget: &Budget,
) -> Checked {
    let Finding { position, fate, holds } = finding;
    let truth = match fate {
        // A loss at depth 0 means that the mover is stuck, which brute force can tell.
        Fate::LosesWithin(0) if reference.mate(position, budget)?.is_none() && *holds => {
            brute::successors(position, moves, budget)?.is_empty()
        }
        _ => meets(reference, position, *fate, budget)?,
    };
    require(truth == *holds, || {
        let rows = position.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        format!(
            "a zone says that White {} in `{rows}`, and a search without zones denies it",
            in_words(*fate, *holds)
        )
    })
}
