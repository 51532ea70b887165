//! Pushes in zones, and one zone within another, against each of their positions.

use std::rc::Rc;

use itertools::Itertools;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::push::UncertainPush;
use super::zone::{Tie, TieKind, Zone};
use crate::boards::seeds;
use crate::certificate::grid::{Filling, Grid, PushOutcome};
use crate::game::{Cell, Colour, Direction, Position};

const POCKET: TieKind = TieKind::Pocket(Filling::pawn(Colour::Black));

/// A zone with random choices and ties on these squares, and a white king on one other.
fn random_zone(
    rng: &mut ChaCha8Rng,
    position: &Position,
    king: Cell,
    cells: &[Cell],
    choices: &[&str],
) -> Zone {
    let mut zone = Zone::without_kings(position.board());
    zone.set(king, Filling::king(Colour::White));
    cells.iter().for_each(|&cell| zone.set(cell, choices.choose(rng).unwrap().parse().unwrap()));
    for _ in 0..6 {
        let kind = *[TieKind::Gap, POCKET].choose(rng).unwrap();
        let size = rng.random_range(1..=3);
        let tie = Tie { kind, cells: cells.iter().copied().sample(rng, size).into_iter().sorted().collect() };
        // A tie that does not suit is refused, and leaves the zone as it was.
        let _ = zone.set_ties(zone.ties.iter().cloned().chain([Rc::new(tie)]).collect());
    }
    zone
}

fn grid_of<'a>(zone: &Zone, position: &'a Position) -> Grid<'a> {
    let mut grid = Grid::new(position);
    zone.copy_to(&mut grid.cells);
    grid
}

fn is_true(tie: &Tie, grid: &Grid) -> bool {
    let pieces =
        tie.cells.iter().filter(|&&cell| !grid.is_hole(cell)).map(|&cell| grid.at(cell)).collect_vec();
    match tie.kind {
        TieKind::Gap => pieces.len() < tie.cells.len(),
        TieKind::Pocket(pawn) => pieces == [pawn],
    }
}

fn members<'a>(zone: &Zone, position: &'a Position, cells: &[Cell]) -> Vec<Grid<'a>> {
    let things = [Filling::HOLE, Filling::pawn(Colour::White), Filling::pawn(Colour::Black)];
    let choices = cells.iter().map(|&cell| things.into_iter().filter(move |thing| thing.is(zone.at(cell))));
    let member = |held: Vec<Filling>| {
        let mut grid = grid_of(zone, position);
        cells.iter().zip(held).for_each(|(cell, thing)| grid.cells[cell.index()] = thing);
        grid
    };
    let all = choices.multi_cartesian_product().map(member);
    all.filter(|grid| zone.ties.iter().all(|tie| is_true(tie, grid))).collect()
}

/// A row with a king in the middle, its square, and the others.
fn row(text: &str) -> (Position, Cell, Vec<Cell>) {
    let position: Position = text.parse().unwrap();
    let king = position.pushers().next().unwrap();
    let cells = position.board().cells().filter(|&cell| cell != king).collect();
    (position, king, cells)
}

#[test]
fn an_uncertain_push_allows_all_that_the_push_does_in_any_position() {
    let mut quiet = 0;
    for seed in seeds(1500) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let rows =
            [("#.O....-", Direction::Right), ("#....O.-", Direction::Left), ("-....O.#", Direction::Left)];
        let (text, direction) = *rows.choose(&mut rng).unwrap();
        let (position, king, cells) = row(text);
        let zone =
            random_zone(&mut rng, &position, king, &cells, &[".", "o", "x", ".o", ".x", ".x", "ox", ".ox"]);
        let mut result = grid_of(&zone, &position);
        let ties = zone.ties.iter().map(AsRef::as_ref).collect_vec();
        let push = UncertainPush::new(&result, &ties, king, direction);
        let ties = push.make(&mut result, &ties);
        for mut member in members(&zone, &position, &cells) {
            match member.shove(king, direction) {
                PushOutcome::Illegal => assert!(push.may_be_illegal, "seed {seed}"),
                PushOutcome::Drops(piece) => assert!(piece.is(push.may_drop), "seed {seed}"),
                PushOutcome::Fills(_) => {
                    assert!(push.may_be_quiet() && member.push(king, direction), "seed {seed}");
                    assert!(cells.iter().all(|&cell| member.at(cell).is(result.at(cell))), "seed {seed}");
                    assert!(ties.iter().all(|tie| is_true(tie, &member)), "seed {seed}");
                    quiet += 1;
                }
            }
        }
    }
    assert!(quiet > 1000, "{quiet}");
}

#[test]
fn a_zone_that_includes_another_has_all_its_positions() {
    let (position, king, cells) = row("#O....#");
    let mut tied = 0;
    for seed in seeds(6000) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let inner = random_zone(&mut rng, &position, king, &cells, &[".", "x", ".x", ".x", ".x", ".x"]);
        let outer = random_zone(&mut rng, &position, king, &cells, &[".x", ".x", ".ox", ".ox", ".ox", "x"]);
        if outer.includes(&grid_of(&inner, &position), &inner.ties.iter().map(AsRef::as_ref).collect_vec()) {
            tied += u32::from(!outer.ties.is_empty());
            for member in members(&inner, &position, &cells) {
                assert!(cells.iter().all(|&cell| member.at(cell).is(outer.at(cell))), "seed {seed}");
                assert!(outer.ties.iter().all(|tie| is_true(tie, &member)), "seed {seed}");
            }
        }
    }
    assert!(tied > 100, "{tied}");
}
