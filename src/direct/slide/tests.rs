//! The bound for a sliding king against brute force, the listing and the checker.

use super::stage::Stage;
use super::*;
use crate::boards::{Family, seeds};
use crate::certificate::{self, Assertion, Statement};
use crate::direct::mate;
use crate::engine::replay_mate;
use crate::game::{Square, Tile, brute};
use crate::runtime::Budget;

const PLAIN: &str = "ooooooooooooooooooooooooooooooooooooooox";

/// Open fields, walls, corridors and several kings, all small enough for brute force.
const SMALL: [Family; 4] = [
    Family { widths: 4..=6, heights: 3..=4, letters: PLAIN, holes: 1..=2, rails: 1.0 },
    Family { widths: 3..=5, heights: 3..=4, letters: "oooooooox#", holes: 2..=3, rails: 0.97 },
    Family { widths: 5..=7, heights: 2..=2, letters: PLAIN, holes: 2..=4, rails: 1.0 },
    Family { widths: 3..=4, heights: 3..=3, letters: "ooooooooOx", holes: 1..=3, rails: 0.95 },
];

const LARGER: [Family; 3] = [
    Family { widths: 9..=20, heights: 3..=5, letters: PLAIN, holes: 1..=2, rails: 1.0 },
    Family { widths: 6..=9, heights: 3..=4, letters: "oooooooooooox", holes: 3..=3, rails: 1.0 },
    Family { widths: 7..=10, heights: 2..=2, letters: PLAIN, holes: 4..=6, rails: 1.0 },
];

/// Checks the bounds against the truth, with no limit and with the limits next to it. Returns whether they
/// met.
fn encloses(position: &Position, fewest: u32) -> bool {
    let limits = [fewest.saturating_sub(1), fewest].map(|moves| MoveLimit::AtMost(moves.into()));
    let met = limits.into_iter().chain([MoveLimit::AtMost(u64::from(fewest) + 3)]).map(|limit| {
        let progress = MateProgress::new(limit, true);
        tighten(position, &progress, &Handover::default(), &mut Meter::new(&Budget::default())).unwrap();
        let known = progress.known();
        assert!(
            !known.ruled_out.is_some_and(|x| x.allows(fewest)),
            "{known:?} at {limit}, but truly {fewest}\n{position}"
        );
        known.best.iter().for_each(|turn| replay_mate(position, turn, MoveLimit::Unlimited).unwrap());
        progress.open().is_none()
    });
    met.filter(|&met| met).count() == 3
}

fn assert_mostly_met(families: &[Family], boards: u64, truth: impl Fn(&Position) -> Option<u32>) {
    let mut long = 0;
    let mut met = 0;
    for (family, seed) in families.iter().cartesian_product(seeds(boards)) {
        let position: Position = family.board(seed).parse().unwrap();
        let Some(fewest) = truth(&position) else { continue };
        let is_met = encloses(&position, fewest);
        long += u32::from(fewest > 4);
        met += u32::from(fewest > 4 && is_met);
    }
    assert!(long > 15 && met * 10 > long * 6, "the bounds met on {met} of {long} long turns");
}

fn listed(position: &Position) -> Option<u32> {
    let progress = MateProgress::new(MoveLimit::Unlimited, true);
    mate::list(position, &progress, &mut Meter::new(&Budget::default())).unwrap();
    progress.known().best.map(|turn| turn.move_count())
}

#[test]
fn the_bounds_enclose_brute_force_and_mostly_meet() {
    assert_mostly_met(&SMALL, 60, |x| {
        brute::fewest_moves(x, MoveLimit::Unlimited, &Budget::default()).unwrap()
    });
}

/// The listing has been compared with brute force, and reaches turns of many rounds.
#[test]
fn the_bounds_enclose_the_listing_on_larger_boards() {
    assert_mostly_met(&LARGER, 25, listed);
}

/// Boards on which a link is laid in pieces round a wall.
const WALLED: [&str; 2] = [
    include_str!("../../../instances/mate/walled-loop.pf"),
    include_str!("../../../instances/mate/walled-field.pf"),
];

/// Each board that differs from this one by a wall more or less, or by a step of one hole.
fn mutations(position: &Position) -> Vec<Position> {
    let letter = |square| position.tile(square).letter();
    let changed = |changes: &[(Square, char)]| {
        let mut setup = position.setup();
        changes.iter().for_each(|&(square, letter)| setup.set(square, Tile::from_letter(letter).unwrap()));
        setup.build().ok()
    };
    let squares = position.board().squares().collect_vec();
    let walls = squares.iter().filter_map(|&square| match letter(square) {
        'o' => changed(&[(square, 'x')]),
        'x' => changed(&[(square, 'o')]),
        _ => None,
    });
    let steps = squares
        .iter()
        .cartesian_product(&squares)
        .filter(|&(&hole, &pawn)| hole.distance(pawn) == 1 && (letter(hole), letter(pawn)) == ('.', 'o'));
    walls.chain(steps.filter_map(|(&hole, &pawn)| changed(&[(hole, 'o'), (pawn, '.')]))).collect()
}

#[test]
fn the_bounds_meet_on_walled_boards_and_enclose_their_mutations() {
    let mut met = 0;
    for position in WALLED.map(|text| text.parse::<Position>().unwrap()) {
        assert_eq!(listed(&position), Some(14));
        assert!(encloses(&position, 14), "{position}");
        met += mutations(&position)
            .into_iter()
            .filter(|other| listed(other).is_some_and(|fewest| encloses(other, fewest)))
            .count();
    }
    assert!(met > 15, "{met}");
}

/// Only here do links leave the window, and do spare holes lie out of sight.
#[test]
fn the_bounds_enclose_the_listing_on_boards_longer_than_the_window() {
    const WALLS: &str = "oooooooox";
    let families = [
        Family { widths: 17..=24, heights: 3..=4, letters: WALLS, holes: 2..=2, rails: 1.0 },
        Family { widths: 3..=3, heights: 12..=15, letters: WALLS, holes: 3..=3, rails: 1.0 },
    ];
    assert_mostly_met(&families, 40, listed);
}

/// A king on a field of pawns, whose holes all lie in front of it, with the stands in the far column. That is
/// the best start that there is, and the journey is straight, so the travel lemma has little to spare.
#[test]
fn no_journey_beats_its_estimate() {
    for (holes, width) in [(1, 24), (2, 23), (2, 24), (3, 13), (3, 14), (3, 15), (4, 10), (4, 11), (5, 8)] {
        let row = |start: &str| format!("#{start}{}#", "o".repeat(width - start.len()));
        let edge = format!("{}-#\n#{}x#", "#".repeat(width), "o".repeat(width - 1));
        let text = [edge, row(&format!("O{}", ".".repeat(holes))), row(""), "#".repeat(width + 2)].join("\n");
        let position = text.parse::<Position>().unwrap();
        let budget = Budget::default();
        let meter = &mut Meter::new(&budget);
        let board = position.board();
        let candidates = MateCandidates::new(&position, MoveLimit::Unlimited, meter).unwrap();
        let field =
            &Field::new(&candidates, &board.cells().filter(|&cell| position.is_hole(cell)).collect_vec());
        let branches = &Branches::new(field, None);
        let king = field.place(candidates.kings[0]);
        let estimates = &Estimates::new(
            field,
            branches,
            MatesInQuestion { kings: &[king], most_moves: MOST_MOVES as i32, most_holes: i32::MAX },
            meter,
        )
        .unwrap();
        let stage = Stage { stock: field.all_holes(), ..Stage::start(king) };
        let estimate = Successors::new(field, branches, estimates, king).bound(&stage);
        let fewest = listed(&position).unwrap() as i32;
        assert!(
            (estimate..estimate + 6 + width as i32 / 2).contains(&fewest),
            "{estimate} and {fewest}\n{text}"
        );
    }
}

#[test]
fn a_link_may_join_a_path_from_outside_the_window() {
    let position: Position = include_str!("../../../instances/mate/ring.pf").parse().unwrap();
    let budget = Budget::default();
    let board = position.board();
    let candidates = MateCandidates::new(&position, MoveLimit::Unlimited, &mut Meter::new(&budget)).unwrap();
    let field = &Field::new(&candidates, &board.cells().filter(|&cell| position.is_hole(cell)).collect_vec());
    let king = field.place(candidates.kings[0]);
    let stock = field.all_holes();
    let trail = field.holes(stock).filter_map(|hole| field.offset(king, hole)).collect();
    let stage = Stage { stock, trail, ..Stage::start(king) };
    let branches = Branches::new(field, None);
    let path = paths::up_to(LONGEST).iter().find(|path| i32::from(path.end.right) == LONGEST).unwrap();
    let mut round = round::Round::new(field, &branches, &stage, holes::HoleSet::NONE);
    assert!(round.allows(path) && round.price(path, 12).is_some());
}

/// The finer searches run only where a coarser one falls short, so here each is run by itself.
#[test]
fn every_full_search_gives_a_true_bound_that_the_checker_accepts() {
    let budget = Budget::default();
    let mut tight = 0;
    for (family, seed) in SMALL.iter().chain(&LARGER).cartesian_product(seeds(12)) {
        let position: Position = family.board(seed).parse().unwrap();
        let Some(fewest @ 2..) = listed(&position) else { continue };
        let meter = &mut Meter::new(&budget);
        let board = position.board();
        let candidates = MateCandidates::new(&position, MoveLimit::AtMost(fewest.into()), meter).unwrap();
        let [king] = candidates.kings[..] else { continue };
        let field =
            &Field::new(&candidates, &board.cells().filter(|&cell| position.is_hole(cell)).collect_vec());
        let branches = &Branches::new(field, None);
        let mates =
            MatesInQuestion { kings: &[field.place(king)], most_moves: fewest as i32, most_holes: i32::MAX };
        let estimates = &Estimates::new(field, branches, mates, meter).unwrap();
        let successors = Successors::new(field, branches, estimates, field.place(king));
        for mode in Mode::FULL {
            let search = Search::run(&successors, fewest as i32, mode, meter).unwrap();
            let bound = search.lower_bound();
            assert!(bound <= fewest as i32, "{mode:?} gives {bound}, but truly {fewest}\n{position}");
            if bound == fewest as i32
                && !MateCandidates::new(&position, MoveLimit::AtMost((fewest - 1).into()), meter)
                    .unwrap()
                    .kings
                    .is_empty()
            {
                let claim = Statement::new(
                    position.clone(),
                    MoveLimit::AtMost((fewest - 1).into()),
                    Assertion::Mate(false),
                );
                let evidence = Refutation::new(search).lines(board, fewest - 1).join("\n");
                let text = format!("{}\n{evidence}\nend", claim.first_line());
                let inspection = certificate::check(text.as_bytes(), &budget).unwrap();
                assert!(inspection.is_valid(), "{mode:?}: {:?}\n{position}", inspection.validity);
                tight += 1;
            }
        }
    }
    assert!(tight > 30, "{tight}");
}

/// The coarse search lets the king use the squares of a wide patch again and again, and cannot rule out 17
/// moves.
#[test]
fn a_finer_search_closes_a_gap() {
    let rows = [
        "########-#",
        "#ooooooxx#",
        "#oOxooxoo#",
        "#ooxooxox#",
        "#ooooooo.#",
        "#ooxoo.o.#",
        "#xoooooo.#",
        "#ooxooooo#",
        "#xoooooox#",
        "##########",
    ];
    let position: Position = rows.join("\n").parse().unwrap();
    let progress = MateProgress::new(MoveLimit::AtMost(17), true);
    tighten(&position, &progress, &Handover::default(), &mut Meter::new(&Budget::default())).unwrap();
    assert_eq!(progress.known().ruled_out, Some(MoveLimit::AtMost(17)));
    assert_eq!(listed(&position), Some(18));
}
