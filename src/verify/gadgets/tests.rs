use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::turns::{arrangements, can_mate};
use super::walk::{Black, Walk};
use super::*;
use crate::game::{Position, Turn};
use crate::reduce::q3sat::tests::random_formula;
use crate::reduce::q3sat::{self, Formula};

#[test]
fn every_lemma_holds() {
    for trial in Trial::all() {
        let record = Gadgets::default().check(&trial, &Budget::default());
        assert_eq!(record.doubt, None, "{trial}");
        assert!(record.facts.positions > 0, "{trial}");
    }
}

#[test]
fn a_spent_budget_leaves_every_lemma_unknown() {
    let budget = Budget::default();
    budget.interrupt();
    for trial in Trial::all() {
        let doubt = Gadgets::default().check(&trial, &budget).doubt;
        assert_eq!(doubt, Some(crate::runtime::Stop::Interrupted.into()), "{trial}");
    }
}

#[test]
fn the_short_cut_misses_no_mate() {
    let (budget, mut answers) = (Budget::default(), Vec::new());
    let tally = &mut Tally { budget: &budget, positions: 0 };
    let start: Position = "-###-#\n#.oox#\n#Oo.o#\n#.oo.#\n#ooo.#\n-####-".parse().unwrap();
    for (position, _) in arrangements(&start, |_, _| true, tally).unwrap() {
        let arranged = arrangements(&position, |_, _| true, tally).unwrap();
        let mut pushes = arranged.iter().flat_map(|(arranged, _)| arranged.legal_pushes());
        let mates = pushes.any(|(_, played)| played.winner() == Some(position.mover()));
        assert_eq!(can_mate(&position, tally), Ok(mates), "{position}");
        answers.push(mates);
    }
    assert!(answers.contains(&true) && answers.contains(&false));
}

/// A line on which White reaches the reward against Black's first or last replies, if White can force that.
/// Black's turns are only placeholders.
fn winning_line(board: &q3sat::Q3satBoard, last_reply: bool) -> Option<Vec<Turn>> {
    let budget = Budget::default();
    let tally = &mut Tally { budget: &budget, positions: 0 };
    let arrived = |_: &Position, king, _: &mut Tally<'_>| Ok(king == board.reward_entrance);
    let walk = Walk::explore(&board.instance().position, Black::Moves, tally, arrived).unwrap();
    let won = walk.forced(|_| true);
    let (mut state, mut line) = (&walk.states[0], Vec::new());
    while !state.is_end {
        let (push, replies) =
            state.pushes.iter().find(|(_, replies)| replies.iter().all(|&reply| won[reply]))?;
        line.extend([Turn::new(Vec::new(), *push), "a1-a2".parse().unwrap()]);
        state = &walk.states[replies[if last_reply { replies.len() - 1 } else { 0 }]];
    }
    Some(line)
}

#[test]
fn the_king_reaches_the_reward_exactly_for_true_formulas() {
    let (mut rng, mut true_ones) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..40 {
        let formula = random_formula(&mut rng, 3, 4);
        let board = q3sat::board(&formula).unwrap();
        let value = winning_line(&board, true).map(|line| formula.evaluate(&board.assignment(&line)));
        assert_eq!(value, formula.truth(&Budget::default()).unwrap().then_some(Some(true)), "{formula}");
        true_ones += u32::from(value.is_some());
    }
    assert!((5..35).contains(&true_ones), "{true_ones}");
}

#[test]
fn a_line_gives_the_values_that_it_got_to_set() {
    let formula: Formula = "a 7 0 e 2 0 7 2 0 -7 -2 0".parse().unwrap();
    let board = q3sat::board(&formula).unwrap();
    let read = |line: &[Turn]| -> Vec<_> {
        board.assignment(line).iter().map(|&(variable, value)| variable.literal(value).to_dimacs()).collect()
    };
    assert_eq!(read(&winning_line(&board, true).unwrap()), [-7, 2]);
    let line = winning_line(&board, false).unwrap();
    assert_eq!(read(&line), [7, -2]);
    assert_eq!(read(&line[..9]), [7]);
    assert_eq!(read(&line[..8]), [0; 0]);
    assert_eq!(read(&line[2..]), [0; 0]);
}
