//! The rules about games, each set against brute force or against a search that does without it.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::closeness::{Closeness, Comparison, within};
use crate::direct::play::zones_probe::{self, Fate, Finding};
use crate::direct::play::{GameSearch, tactics_probe};
use crate::game::{Arrangements, MoveLimit, Position, brute};
use crate::runtime::{Budget, Meter, Stop};
use crate::verify::{Checked, Doubt, require};

/// The memory for the tables of one search.
const TABLE_MIB: u64 = 16;

/// Brute force lists an arrangement in about this much work.
const ARRANGEMENT_WORK: u64 = 200;

/// For each unit of this much work, one more position of a zone is compared.
const MEMBER_WORK: u64 = 50_000;

/// A search over zones gets one part in this many of the work, since it is asked several questions.
const ZONE_WORK_PART: u64 = 8;

/// With at most this many quiet turns, a player is nearly stuck.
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
    work: u64,
    budget: &Budget,
) -> Checked<Option<FxHashSet<Position>>> {
    let mut found = FxHashSet::default();
    for (listed, (arrangement, _)) in (0..).zip(Arrangements::new(position, moves)) {
        budget.check()?;
        for (_, played) in arrangement.legal_pushes() {
            if played.winner() == Some(position.mover()) {
                return Ok(None);
            }
            found.extend(played.fallen.is_none().then_some(played.position));
        }
        if listed > work / ARRANGEMENT_WORK {
            return Ok(None);
        }
    }
    Ok(Some(found))
}

/// 0, 1, 2 to 3, 4 to 7 and so on, as 0, 1, 2, 3.
fn magnitude(count: usize) -> u32 {
    usize::BITS - count.leading_zeros()
}

pub(super) fn tactics(position: &Position, moves: MoveLimit, work: u64, budget: &Budget) -> Comparison {
    let mut general = reference(position, moves);
    if !tactics_probe::has_shortcuts(position) || general.mate(position, budget)?.is_some() {
        return Ok(None);
    }
    let Some(quiet) = successors(position, moves, work, budget)? else { return Ok(None) };
    let mut safe = FxHashSet::default();
    for next in &quiet {
        if general.mate(next, budget)?.is_none() {
            safe.insert(next.clone());
        }
    }
    compare_safe_turns(position, moves, &safe, work, budget)?;
    let mut quick = GameSearch::new(position.board(), moves, &budget.clone().with_memory_mib(TABLE_MIB));
    let mut value = 0;
    for fate in [Fate::WinsWithin(1), Fate::LosesWithin(1), Fate::WinsWithin(2)] {
        let (said, truth) =
            (meets(&mut quick, position, fate, budget)?, meets(&mut general, position, fate, budget)?);
        require(said == truth, || {
            format!(
                "the shortcuts say that the mover {}, and the general search denies it",
                in_words(fate, said)
            )
        })?;
        value = 2 * value + u32::from(truth);
    }
    let mut winning = 0;
    for next in safe.iter().filter(|_| value & 1 == 1) {
        winning += usize::from(general.loses(next, 1, budget)?);
        if winning > FEW_TURNS {
            break;
        }
    }
    let is_forced = safe.len() < quiet.len() && (1..=FEW_TURNS).contains(&safe.len());
    Ok(Some(Closeness {
        is_tight: is_forced || (1..=FEW_TURNS).contains(&winning),
        kind: [
            value,
            magnitude(winning),
            magnitude(safe.len()),
            position.board().area().min(30) as u32 / 5,
            moves.cap(),
        ],
    }))
}

fn compare_safe_turns(
    position: &Position,
    moves: MoveLimit,
    safe: &FxHashSet<Position>,
    work: u64,
    budget: &Budget,
) -> Checked {
    let Some(turns) = within(work, budget, |meter| tactics_probe::safe_turns(position, moves, meter))? else {
        return Ok(());
    };
    let mut listed = FxHashSet::default();
    for turn in turns {
        let played = position
            .play_within(&turn, moves)
            .map_err(|illegal| Doubt::Refuted(format!("{turn} is listed: {illegal}")))?;
        require(safe.contains(&played.position), || format!("{turn} is listed as safe, and is not"))?;
        listed.insert(played.position);
    }
    require(listed == *safe, || {
        format!("the safe turns lead to {} positions, and only {} are listed", safe.len(), listed.len())
    })
}

pub(super) fn cage(position: &Position, moves: MoveLimit, work: u64, budget: &Budget) -> Comparison {
    if !tactics_probe::has_shortcuts(position) || position.anchor().is_none() || moves.cap() == 0 {
        return Ok(None);
    }
    let Some(quiet) = successors(position, moves, work, budget)? else { return Ok(None) };
    if quiet.is_empty() {
        let is_said_free =
            within(work, budget, |meter| tactics_probe::is_never_stuck(position, moves, meter))?;
        require(is_said_free != Some(true), || {
            "the mover is stuck, with pieces that are said never to be".into()
        })?;
    }
    let count =
        |colour| position.board().cells().filter(|&cell| position.holds(cell, colour)).count().min(6) as u32;
    let (own, enemies) = (count(position.mover()), count(position.mover().other()));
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

pub(super) fn zones(position: &Position, moves: MoveLimit, work: u64, budget: &Budget) -> Comparison {
    let mut general = reference(position, moves);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let deepest = if moves.cap() <= 1 { 3 } else { 2 };
    let questions = (1..=deepest).flat_map(|depth| [Fate::LosesWithin(depth - 1), Fate::WinsWithin(depth)]);
    let (mut answered, mut members, mut is_decided) = (0, 0, false);
    for question in questions {
        let others = (work / MEMBER_WORK) as u32;
        let search =
            |meter: &mut Meter| zones_probe::findings(position, moves, question, others, &mut rng, meter);
        let findings = within(work / ZONE_WORK_PART, budget, search)?.unwrap_or_default();
        let Some(first) = findings.first() else { break };
        for finding in &findings {
            compare_finding(finding, moves, &mut general, budget)?;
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
