//! Builds the evidence `labels`, which shows that a king with few holes needs more than some number of moves.
//!
//! A *view* is the king's square with the holes: either all of them, or only those in a *window* around the king. A
//! *label* is a lower bound on the moves from a view to a mate. It is enough that views which allow a mate have the
//! label 0, and that no move lowers a label by more than 1. `certificate/labels.rs` checks that.
//!
//! The labels are found in two steps. First each window gets its distance from a mate, by breadth-first search. A
//! window forgets the holes outside it, so that distance may be too low. Then the start is given the label that is
//! wanted, and the whole arrangements near it get higher labels wherever their windows' are not enough.

use std::collections::VecDeque;

use itertools::Itertools;

use super::Transcript;
use crate::certificate::candidates::MateCandidates;
use crate::certificate::labels::{GROWTH_BYTES, Labelling, MOST_RADIUS, View};
use crate::game::{Board, Cell};
use crate::runtime::{Halt, Meter, Stop};

/// About the work of following the moves from one window.
const WINDOW_WORK: u64 = 128;

/// Labels that show that a king does not mate within `moves`, with the widest window that `allowance` pays for.
/// There are none if it pays for no window, or if the king does mate.
pub(super) fn build<'a>(
    candidates: &'a MateCandidates,
    king: Cell,
    moves: u32,
    allowance: u64,
    meter: &mut Meter,
) -> Result<Option<Labelling<'a>>, Stop> {
    let mut labelling = Labelling::new(candidates, king, 0, meter)?;
    let holes = labelling.start.holes.len() as u64;
    let area = candidates.grid.board.area() as u64;
    let is_affordable = |&radius: &u32| {
        let squares = area.min(u64::from(2 * radius * (radius + 1)));
        let choices = (1..=holes).scan(1, |ways, chosen| {
            *ways = *ways * squares.saturating_sub(chosen - 1) / chosen;
            Some(*ways)
        });
        (1 + choices.sum::<u64>()).saturating_mul(area * WINDOW_WORK) <= allowance
    };
    let mut radii = (0..=MOST_RADIUS).rev().take_while(|&radius| holes <= u64::from(radius) + 1);
    let Some(radius) = radii.find(is_affordable) else { return Ok(None) };
    labelling.radius = radius;
    label_windows(&mut labelling, candidates, meter)?;
    Ok(label_arrangements(&mut labelling, moves, meter)?.then_some(labelling))
}

fn insert(labelling: &mut Labelling, view: &View, label: u32, meter: &Meter) -> Result<(), Stop> {
    if labelling.labels.len() == labelling.labels.capacity() {
        meter.budget().report(format_args!("labelling: {} views", labelling.labels.len()));
        meter.budget().reserve(labelling.labels.len() as u64 * GROWTH_BYTES)?;
    }
    labelling.labels.insert(view.clone(), label);
    Ok(())
}

/// Labels each window with its distance from a mate. Every move can be taken back, so the search can go outwards from
/// the mates.
fn label_windows(
    labelling: &mut Labelling,
    candidates: &MateCandidates,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut queue = VecDeque::new();
    for king in candidates.stands.iter().copied().sorted() {
        let window = labelling.around(king, labelling.radius).filter(|&cell| cell != king).collect_vec();
        let most = labelling.start.holes.len();
        for holes in window.into_iter().powerset().take_while(|holes| holes.len() <= most) {
            meter.spend(4)?;
            let view = View { king, holes: holes.into() };
            if labelling.may_mate(&view) {
                insert(labelling, &view, 0, meter)?;
                queue.push_back((view, 0));
            }
        }
    }
    while let Some((view, distance)) = queue.pop_front() {
        for next in labelling.moves(&view, meter)? {
            let next = labelling.windowed(next);
            if !labelling.labels.contains_key(&next) {
                insert(labelling, &next, distance + 1, meter)?;
                queue.push_back((next, distance + 1));
            }
        }
    }
    Ok(())
}

/// Gives the start the label `moves + 1`. Each view one move from a newly labelled one then needs a label at most 1
/// lower, and is given it unless it has one already. The result is false if that would label a view that allows a mate.
fn label_arrangements(labelling: &mut Labelling, moves: u32, meter: &mut Meter) -> Result<bool, Stop> {
    let mut level = vec![labelling.start.clone()];
    level.retain(|view| labelling.bound(view.clone()) <= moves);
    level.iter().try_for_each(|view| insert(labelling, view, moves.saturating_add(1), meter))?;
    for label in (0..=moves).rev() {
        for view in std::mem::take(&mut level) {
            if labelling.may_mate(&view) {
                return Ok(false);
            }
            for next in labelling.moves(&view, meter)? {
                if labelling.bound(next.clone()) < label {
                    insert(labelling, &next, label, meter)?;
                    level.push(next);
                }
            }
        }
        if level.is_empty() {
            break;
        }
    }
    Ok(moves < u32::MAX)
}

pub(super) fn write(
    labelling: &Labelling,
    board: &Board,
    transcript: &mut Transcript,
    meter: &mut Meter,
) -> Result<(), Halt> {
    transcript.line(format_args!("labels {} {}", board.square(labelling.start.king), labelling.radius))?;
    let mut names = vec![String::new(); board.cell_count()];
    board.cells().for_each(|cell| names[cell.index()] = board.square(cell).to_string());
    let listed = labelling.labels.iter().filter(|&(_, &label)| label > 0);
    for (view, label) in listed.sorted_unstable_by_key(|&(view, _)| (view.king, &view.holes)) {
        meter.spend(8)?;
        let squares = std::iter::once(&view.king).chain(&view.holes).map(|cell| &names[cell.index()]);
        transcript.line(format_args!("label {label} {}", squares.format(" ")))?;
    }
    Ok(())
}
