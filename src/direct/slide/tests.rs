use super::branches::Branches;
use super::choices::Terrain;
use super::*;
use crate::boards::{Family, seeds};
use crate::direct::mate;
use crate::engine::replay_mate;
use crate::game::{MoveLimit, brute};
use crate::runtime::Budget;

const PLAIN: &str = "ooooooooooooooooooooooooooooooooooooooox";

/// Open fields, walls, lanes, and several kings, all small enough for brute force.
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

/// Checks the bounds against the truth, with no limit and with the limits next to it. Returns whether they met.
fn encloses(position: &Position, fewest: u32) -> bool {
    let limits = [fewest.saturating_sub(1), fewest].map(|moves| MoveLimit::AtMost(moves.into()));
    let met = limits.into_iter().chain([MoveLimit::AtMost(u64::from(fewest) + 3)]).map(|limit| {
        let progress = MateProgress::new(limit, true);
        tighten(position, &progress, &mut Meter::new(&Budget::default())).unwrap();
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
    let (mut long, mut met) = (0, 0);
    for (family, seed) in families.iter().cartesian_product(seeds(boards)) {
        let position: Position = family.board(seed).parse().unwrap();
        let Some(fewest) = truth(&position) else { continue };
        let is_met = encloses(&position, fewest);
        (long, met) = (long + u32::from(fewest > 4), met + u32::from(fewest > 4 && is_met));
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

/// A king on a field of pawns, whose holes all lie on its trail, with the goals in the far column.
#[test]
fn no_journey_beats_its_pace() {
    for (holes, width) in [(1, 24), (2, 20), (3, 12), (4, 9)] {
        let rail = "#".repeat(width + 2);
        let row = |start: &str| format!("#{start}{}#", "o".repeat(width - start.len()));
        let edge = format!("{}-#\n#{}x#", "#".repeat(width), "o".repeat(width - 1));
        let text = [edge, row(&format!("{}O", ".".repeat(holes))), row(""), rail].join("\n");
        let position: Position = text.parse().unwrap();
        let (pace, steps) = (pace::Pace::new(holes as i32), (width - holes - 1) as i32);
        let (bound, fewest) =
            (pace.journey(steps, 0) - pace.head_start(), f64::from(listed(&position).unwrap()));
        assert!(
            bound <= fewest && fewest < bound + 5.0 + f64::from(steps) / 2.0,
            "{bound} and {fewest}\n{text}"
        );
    }
}

/// The estimates only prune: with a limit so high that they cut nothing, the search finds no cheaper ending.
#[test]
fn the_estimates_keep_the_best_ending() {
    let family = Family { widths: 7..=11, heights: 4..=6, letters: PLAIN, holes: 2..=3, rails: 1.0 };
    let (budget, mut compared) = (Budget::default(), 0);
    for seed in seeds(12) {
        let (position, meter) = (family.board(seed).parse::<Position>().unwrap(), &mut Meter::new(&budget));
        let survey = Survey::new(&position, meter).unwrap();
        let holes = survey.holes(meter).unwrap().iter().map(|hole| hole.1).collect_vec();
        let floor = &Floor::new(&position, &holes, &survey);
        let starts = survey.kings.iter().map(|king| floor.place(king.1)).collect_vec();
        let kings = &starts.iter().map(|&king| (king, Branches::new(floor, Some(king)))).collect();
        let branches = &Branches::new(floor, None);
        let estimates = &Estimates::new(floor, branches, 200, |_| true, meter).unwrap();
        let mut best = |limit| {
            let mut search = Search::new(
                Terrain { floor, branches, kings, estimates },
                limit,
                Breadth::Full { until: u64::MAX },
            );
            search.run(&starts, meter).unwrap();
            search.endings.first().map(|_| search.moves())
        };
        if let Some(moves) = best(200) {
            assert_eq!(best(moves), Some(moves), "{position}");
            compared += 1;
        }
    }
    assert!(compared > 4, "{compared}");
}
