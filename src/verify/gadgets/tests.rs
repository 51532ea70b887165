use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::boards::{mate_is_goal, walk_on};
use super::*;
use crate::gadget::{BUILT_IN, Gadget, PositionCounter, Ruling, harness};
use crate::game::{Colour, MoveLimit, Turn};
use crate::reduce::q3sat::tests::random_formula;
use crate::reduce::q3sat::{self, Q3satBoard};
use crate::runtime::Stop;

fn assert_every_lemma_holds(gadgets: &Gadgets, of: impl Fn(&str) -> bool) {
    for trial in Trial::all().iter().filter(|trial| of(&trial.to_string())) {
        let inspection = trial.run(gadgets, &Budget::default()).unwrap();
        assert!(matches!(inspection.ruling, Ruling::Holds), "{trial}: {:?}", inspection.ruling);
        assert!(inspection.positions > 0, "{trial}");
    }
}

#[test]
fn every_lemma_holds() {
    assert_eq!(Trial::all().len(), 38);
    assert_every_lemma_holds(&Gadgets::default(), |_| true);
}

#[test]
fn every_lemma_holds_for_one_move() {
    assert_every_lemma_holds(&Gadgets::for_moves(MoveLimit::AtMost(1)).unwrap(), |_| true);
}

#[test]
fn gadgets_of_other_shapes_fit_together() {
    let file = |name| BUILT_IN.iter().find(|entry| entry.0 == name).unwrap().1;
    let wider_bridge = "role: bridge\nstretch: row 3\nsizes: 0 to 4\ndoor: a1 down in\ndoor: g5 right out\n\
                        .oooooo\n.o.....\n..ooooo\n..ooooo\n..ooooo\n..ooooo";
    let upright_wasting = "expect: wastes 2\ndoor: b4 up\n--#-\n-#o#\n-..-\n-oY-\n-#o#\n--#-";
    let longer_clause =
        file("clause.pf").replace("a4", "a5").replace("c3", "c4").replace("#.o.#\n-", "#.o.#\n#ooo#\n-");
    let own = [wider_bridge, upright_wasting, &longer_clause].map(|text| text.parse::<Gadget>().unwrap());
    let gadgets = Gadgets::with_own(MoveLimit::STANDARD, &own).unwrap();
    let is_quick =
        |name: &str| !name.starts_with("whole board") || name.contains("clause") || name.contains("x, x");
    assert_every_lemma_holds(&gadgets, is_quick);
}

#[test]
fn a_weak_contract_does_not_help_a_gadget_in_the_reduction() {
    let open = "role: clause\ndoor: a4 left in\ndoor: c3 right out\noutlet: b1 down column, 0 holes\n\
                way: in to out\n...\n.oo\n.o.\n...";
    let gadget: Gadget = open.parse().unwrap();
    assert!(matches!(gadget.check(1, &Budget::default()).unwrap().ruling, Ruling::Holds));
    let gadgets = Gadgets::with_own(MoveLimit::STANDARD, &[gadget]).unwrap();
    let trial = Trial(Lemma::Passage { role: Role::Clause, size: 0 });
    assert!(matches!(trial.run(&gadgets, &Budget::default()).unwrap().ruling, Ruling::Broken(_)));
}

#[test]
fn a_spent_budget_leaves_every_lemma_unknown() {
    let budget = Budget::default();
    budget.interrupt();
    for trial in Trial::all() {
        let ruling = trial.run(&Gadgets::default(), &budget).unwrap().ruling;
        assert!(matches!(ruling, Ruling::Unknown(Stop::Interrupted)), "{trial}");
    }
}

/// A line on which White wins against the longest resistance, if he can force that.
fn winning_line(built: &Q3satBoard) -> Option<Vec<Turn>> {
    let (board, graph) = walk_on(built, &mut PositionCounter::new(&Budget::default())).unwrap();
    let line = graph.attractor(Colour::White, mate_is_goal).line()?;
    Some(harness::play_through(&board, Colour::Black, &line).line)
}

#[test]
fn the_king_reaches_the_reward_exactly_for_true_formulas() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for truth in [true, false].repeat(4) {
        let mut drawn = std::iter::repeat_with(|| random_formula(&mut rng, 2, 3));
        let formula = drawn.find(|formula| formula.truth(&Budget::default()) == Ok(truth)).unwrap();
        let board = q3sat::board(&formula).unwrap();
        let value = winning_line(&board).map(|line| formula.evaluate(&board.assignment(&line)));
        assert_eq!(value, truth.then_some(Some(true)), "{formula}");
    }
}

#[test]
fn a_line_gives_the_values_that_it_got_to_set() {
    let board = q3sat::board(&"e 7 2 0 7 0 -2 0".parse().unwrap()).unwrap();
    let read = |line: &[Turn]| -> Vec<_> {
        board.assignment(line).iter().map(|&(variable, value)| variable.literal(value).to_dimacs()).collect()
    };
    let line = winning_line(&board).unwrap();
    assert_eq!(read(&line), [7, -2]);
    assert_eq!(read(&line[..7]), [7]);
    assert_eq!(read(&line[..4]), [0; 0]);
    assert_eq!(read(&line[2..]), [0; 0]);
}

#[test]
fn the_lemma_for_corridors_holds_for_few_moves() {
    for moves in 1..=4 {
        let gadgets = Gadgets::for_moves(MoveLimit::AtMost(moves)).and_then(Gadgets::with_corridors).unwrap();
        let [trial] = &Trial::of(&gadgets)[..] else { panic!("there is one lemma") };
        assert!(matches!(trial.run(&gadgets, &Budget::default()).unwrap().ruling, Ruling::Holds), "{moves}");
    }
}
