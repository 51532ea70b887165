//! The rules about games, each set against brute force or against a search that does without it.

use std::cmp::Reverse;

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::closeness::{Closeness, Comparison};
use super::effort::Effort;
use crate::direct::search::zones_probe::{self, Fate, Finding};
use crate::direct::search::{GameSearch, tactics_probe};
use crate::game::{Arrangements, Cell, MoveLimit, Piece, Position, Turn, brute};
use crate::runtime::{Budget, Meter, Stop};
use crate::verify::{Checked, Doubt, require};

/// The memory for the tables of one search.
const TABLE_MIB: u64 = 16;

/// Brute force lists an arrangement in about this much work.
const ARRANGEMENT_WORK: u64 = 200;

/// Brute force gets one part in this many of the work.
const BRUTE_WORK_PART: u64 = 4;

/// For each unit of this much work, one more position of a zone is compared.
const MEMBER_WORK: u64 = 50_000;

/// A search over zones gets one part in this many of the work, since it is asked several questions.
const ZONE_WORK_PART: u64 = 8;

/// Winning turns are counted up to this many.
const MANY_WINS: usize = 32;

/// With at most this many quiet or safe turns, a player has nearly none.
const FEW_TURNS: usize = 3;

/// The search that the rules are set against. It has no zones, and no shortcuts for two moves.
fn reference(position: &Position, moves: MoveLimit) -> GameSearch {
    GameSearch::general(position.board(), moves, TABLE_MIB << 20)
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
    effort: &Effort,
) -> Checked<Option<FxHashSet<Position>>> {
    let mut found = FxHashSet::default();
    for (listed, (arrangement, _)) in (0..).zip(Arrangements::new(position, moves)) {
        effort.budget.check()?;
        effort.count(ARRANGEMENT_WORK);
        for (_, played) in arrangement.legal_pushes() {
            if played.winner() == Some(position.mover()) {
                return Ok(None);
            }
            found.extend(played.fallen.is_none().then_some(played.position));
        }
        if listed > effort.allowance / BRUTE_WORK_PART / ARRANGEMENT_WORK {
            return Ok(None);
        }
    }
    Ok(Some(found))
}

/// 0, 1, 2 to 3, 4 to 7 and so on, as 0, 1, 2, 3.
fn magnitude(count: usize) -> u32 {
    usize::BITS - count.leading_zeros()
}

pub(super) fn tactics(position: &Position, moves: MoveLimit, effort: &Effort) -> Comparison {
    let mut general = reference(position, moves);
    let budget = effort.budget;
    if !tactics_probe::has_shortcuts(position) || general.mate(position, budget)?.is_some() {
        return Ok(None);
    }
    let Some(mut turns) = safe_turns(position, moves, effort)? else { return Ok(None) };
    compare_safe_turns(position, moves, &turns, &mut general, effort)?;
    turns.sort_by_cached_key(|(turn, _)| Reverse(shape(position, turn)));
    let mut winning = Vec::new();
    for (turn, next) in &turns {
        effort.count(ARRANGEMENT_WORK);
        if winning.len() < MANY_WINS && general.loses(next, 1, budget)? {
            winning.push(turn);
        }
    }
    let mut quick = GameSearch::new(position.board(), moves, &budget.clone().with_memory_mib(TABLE_MIB));
    for fate in [Fate::WinsWithin(1), Fate::LosesWithin(1), Fate::WinsWithin(2)] {
        let said = meets(&mut quick, position, fate, budget)?;
        let truth = match fate {
            Fate::WinsWithin(2) => !winning.is_empty(),
            _ => meets(&mut general, position, fate, budget)?,
        };
        require(said == truth, || {
            format!(
                "the shortcuts say that the mover {}, and the general search denies it",
                in_words(fate, said)
            )
        })?;
    }
    // A shortcut that overlooks a win shows only where there is no other. So boards are told apart by the rarest shape
    // of a win and by the number of wins, and those with many lead to those with one.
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

/// A number for how a turn prepares its push: by filling holes in the row, before or behind an enemy piece. The more
/// it does so, the higher the number.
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
    effort: &Effort,
) -> Checked<Option<Vec<(Turn, Position)>>> {
    let Some(turns) =
        effort.run(effort.allowance, |meter| tactics_probe::safe_turns(position, moves, meter))?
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

/// Sets the safe turns against brute force, if the turns are few enough for that.
fn compare_safe_turns(
    position: &Position,
    moves: MoveLimit,
    listed: &[(Turn, Position)],
    general: &mut GameSearch,
    effort: &Effort,
) -> Checked {
    for (turn, next) in listed {
        require(general.mate(next, effort.budget)?.is_none(), || {
            format!("{turn} is listed as safe, and allows a mate")
        })?;
    }
    let Some(quiet) = successors(position, moves, effort)? else { return Ok(()) };
    let mut safe = 0;
    for next in &quiet {
        safe += usize::from(general.mate(next, effort.budget)?.is_none());
    }
    require(safe == listed.len(), || {
        format!("the safe turns lead to {safe} positions, and {} are listed", listed.len())
    })
}

pub(super) fn cage(position: &Position, moves: MoveLimit, effort: &Effort) -> Comparison {
    if !tactics_probe::has_shortcuts(position) || position.anchor().is_none() || moves.cap() == 0 {
        return Ok(None);
    }
    let Some(quiet) = successors(position, moves, effort)? else { return Ok(None) };
    if quiet.is_empty() {
        let is_said_free =
            effort.run(effort.allowance, |meter| tactics_probe::is_never_stuck(position, moves, meter))?;
        require(is_said_free != Some(true), || {
            "the mover is stuck, with pieces that are said never to be".into()
        })?;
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

pub(super) fn zones(position: &Position, moves: MoveLimit, effort: &Effort) -> Comparison {
    let mut general = reference(position, moves);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let deepest = if moves.cap() <= 1 { 3 } else { 2 };
    let questions = (1..=deepest).flat_map(|depth| [Fate::LosesWithin(depth - 1), Fate::WinsWithin(depth)]);
    let mut answered = 0;
    let mut members = 0;
    let mut is_decided = false;
    for question in questions {
        let others = (effort.allowance / MEMBER_WORK) as u32;
        let search =
            |meter: &mut Meter| zones_probe::findings(position, moves, question, others, &mut rng, meter);
        let findings = effort.run(effort.allowance / ZONE_WORK_PART, search)?.unwrap_or_default();
        let Some(first) = findings.first() else { break };
        for finding in &findings {
            compare_finding(finding, moves, &mut general, effort.budget)?;
        }
        (answered, members, is_decided) = (answered + 1, findings.len(), first.holds);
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
    general: &mut GameSearch,
    budget: &Budget,
) -> Checked {
    let Finding { position, fate, holds } = finding;
    let truth = match fate {
        // This much needs no search.
        Fate::LosesWithin(0) if general.mate(position, budget)?.is_none() && *holds => {
            brute::successors(position, moves, budget)?.is_empty()
        }
        _ => meets(general, position, *fate, budget)?,
    };
    require(truth == *holds, || {
        let rows = position.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        format!(
            "a zone says that White {} in `{rows}`, and a search without zones denies it",
            in_words(*fate, *holds)
        )
    })
}
