use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::format::{Instance, Mark};
use crate::game::MoveLimit;
use crate::runtime::{Budget, Error, Stop};

/// A formula with up to this many variables and clauses, of any shape that the reader can give.
pub(crate) fn random_formula(rng: &mut ChaCha8Rng, variables: u32, clauses: u32) -> Formula {
    let variables = (1..=rng.random_range(1..=variables)).filter_map(Variable::new).collect_vec();
    let quantifiers = [Quantifier::Exists, Quantifier::Exists, Quantifier::Forall];
    let quantify = |&variable| Some((*quantifiers.get(rng.random_range(0..4))?, variable));
    let prefix = variables.iter().rev().filter_map(quantify).collect();
    let clauses = (0..rng.random_range(0..=clauses)).map(|_| {
        let length = if rng.random_ratio(1, 8) { rng.random_range(0..7) } else { rng.random_range(2..=3) };
        (0..length).map(|_| variables[rng.random_range(0..variables.len())].literal(rng.random())).collect()
    });
    Formula::new(prefix, clauses.collect()).unwrap()
}

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

#[test]
fn the_solver_matches_enumeration_and_normalising_keeps_the_truth() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let budget = Budget::default();
    let mut true_ones = 0;
    for _ in 0..2000 {
        let formula = random_formula(&mut rng, 10, 16);
        let truth = formula.truth_by_enumeration(&budget).unwrap();
        let normal = formula.normalised();
        assert_eq!(formula.truth(&budget), Ok(truth), "{formula}");
        assert_eq!(normal.truth(&budget), Ok(truth), "{formula}");
        assert!(normal.clauses().iter().all(|clause| clause.len() <= 3 && clause.iter().all_unique()));
        true_ones += u32::from(truth);
    }
    assert!((500..1500).contains(&true_ones), "{true_ones}");
}

#[test]
fn small_formulas_have_their_known_truth() {
    for (text, truth) in [
        ("p cnf 0 0", true),
        ("p cnf 0 1\n0", false),
        ("a 1 0 1 -1 0", true),
        ("a 1 0 1 1 0", false),
        ("a 1 0 e 2 0 1 -2 0 -1 2 0", true),
        ("e 2 0 a 1 0 1 -2 0 -1 2 0", false),
        ("a 1 0 1 -2 0 -1 2 0", false),
    ] {
        assert_eq!(formula(text).truth(&Budget::default()), Ok(truth), "{text}");
        assert_eq!(formula(text).truth_by_enumeration(&Budget::default()), Ok(truth), "{text}");
    }
}

#[test]
fn an_incomplete_core_from_varisat_is_not_trusted() {
    let text = "e 5 17 18 21 28 30 37 38 39 46 47 45 0 a 44 0 e 43 42 41 36 35 34 0 a 33 0 e 32 31 29 0 a 27 0 \
        e 26 25 0 a 24 0 e 23 22 20 0 a 19 16 0 e 15 0 a 14 0 e 13 0 a 12 11 10 9 8 0 e 7 6 4 3 2 1 0 \
        29 -30 0 1 -14 0 -4 -23 -20 0 47 -10 0 -46 6 0 38 39 0 -38 -8 0 41 36 0 7 -27 0 -22 34 33 0 \
        17 -31 30 0 -46 -44 -36 0 -7 17 0 -46 -45 5 0 43 -46 -34 0 -21 27 -14 0 12 -38 28 0 -34 -8 0 \
        -41 -16 0 41 -43 23 0 -17 47 18 34 0 -6 15 0 -14 -41 -23 0 43 37 0";
    assert_eq!(formula(text).truth(&Budget::default()), Ok(true));
}

#[test]
fn both_solvers_stop_on_their_budget() {
    let sits = |pigeon: u32, hole: u32, value| Variable::new(1 + pigeon * 14 + hole).unwrap().literal(value);
    let somewhere = (0..15).map(|pigeon| (0..14).map(|hole| sits(pigeon, hole, true)).collect());
    let pairs = (0..15).flat_map(|a| (0..a).map(move |b| (a, b))).cartesian_product(0..14);
    let apart = pairs.map(|((a, b), hole)| vec![sits(a, hole, false), sits(b, hole, false)]);
    let pigeons = Formula::new(Vec::new(), somewhere.chain(apart).collect()).unwrap();
    for solve in [Formula::truth, Formula::truth_by_enumeration] {
        let started = Instant::now();
        assert_eq!(
            solve(&pigeons, &Budget::default().with_timeout(Duration::from_millis(50))),
            Err(Stop::Timeout)
        );
        assert!(started.elapsed() < Duration::from_secs(2));
    }
}

#[test]
fn long_clauses_are_split_with_fresh_innermost_variables() {
    let normal = formula("a 1 9 2 0 e 3 4 5 0 1 2 1 3 -4 5 0 1 -1 0").normalised();
    let expected = "p cnf 11 4\na 1 2 0\ne 3 4 5 10 11 0\n1 2 10 0\n-10 3 11 0\n-11 -4 5 0\n1 -1 0\n";
    assert_eq!(normal.to_string(), expected);
}

#[test]
fn a_partial_assignment_may_leave_the_clauses_open() {
    let formula = formula("1 2 0 -1 0");
    let [x, y] = [1, 2].map(|number| Variable::new(number).unwrap());
    assert_eq!(formula.evaluate(&[(x, false)]), None);
    assert_eq!(formula.evaluate(&[(x, true)]), Some(false));
    assert_eq!(formula.evaluate(&[(x, false), (y, true)]), Some(true));
}

#[test]
fn every_gadget_and_block_is_named() {
    let instance = board(&formula("a 1 0 e 2 0 1 -2 0 -1 2 0")).unwrap().instance().clone();
    let expected = "a5 h9 forall x1, n4 q7 choice x1, g10 m14 exists x2, a5 m14 variable block I, \
        n4 q14 variable block II, l15 q20 bridge, r16 t19 clause 1, u15 w18 clause 2, r15 w19 clause block, \
        r5 w14 connection block, x15 z20 reward, aa5 ab14 overflow block, ac1 ag2 move-wasting";
    assert_eq!(instance.marks.iter().map(Mark::to_string).join(", ").replace("@region ", ""), expected);
}

#[test]
fn boards_survive_being_written_and_read() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..100 {
        let instance = board(&random_formula(&mut rng, 4, 4)).unwrap().instance().clone();
        assert_eq!(instance.to_string().parse::<Instance>().unwrap(), instance);
    }
}

#[test]
fn a_huge_board_is_refused_unbuilt() {
    let text = (1..=20_000).map(|variable| format!("1 {variable} 0")).join("\n");
    assert!(matches!(board(&formula(&text)), Err(Error::Limit(_))));
}

#[test]
fn there_is_a_board_for_0_to_32_moves_and_for_no_other_number() {
    for moves in 0..40 {
        let limit = MoveLimit::AtMost(moves);
        let built =
            Gadgets::for_moves(limit).and_then(|gadgets| board_from(&gadgets, &formula("a 1 0 1 -1 0")));
        assert_eq!(built.is_ok(), moves <= 32, "{moves}");
        if let Ok(built) = built {
            assert_eq!(built.instance().move_limit(), limit);
            assert_eq!(&built.instance().to_string().parse::<Instance>().unwrap(), built.instance());
        }
    }
    assert!(Gadgets::for_moves(MoveLimit::Unlimited).is_err());
}

#[test]
fn the_corridor_is_longer_than_a_turn_and_in_line_with_nothing() {
    let built =
        board_from(&Gadgets::for_moves(MoveLimit::AtMost(4)).unwrap(), &formula("p cnf 0 0")).unwrap();
    let text = built.instance().position.to_string();
    let ends = text.lines().filter(|row| !row.contains(':')).tail(5).map(|row| &row[row.len() - 13..]);
    let expected = ["oo#-----####-", "oo#####-..Yo-", "oo#ooooooooo#", "oooo########-", "####---------"];
    assert_eq!(ends.collect_vec(), expected);
}

#[test]
fn own_gadgets_must_suit_their_roles() {
    let four = "expect: wastes 4\n-####-\n#oooo#\n-..Yo-\n-####-";
    for (moves, texts, cause) in [
        (2, &["..."][..], "it needs `expect: wastes C`, or a `role:` line"),
        (2, &["role: bridge\ndoor: a1 left in\n..."], "it needs a door named `in` that faces down"),
        (2, &[four], "there is no gadget that wastes 2 moves a turn; those given waste 4"),
        (4, &[four], "it needs one `door:`"),
        (4, &[four, four], "have the same role"),
    ] {
        let own = texts.iter().map(|text| text.parse().unwrap()).collect_vec();
        let error = Gadgets::with_own(MoveLimit::AtMost(moves), &own).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
