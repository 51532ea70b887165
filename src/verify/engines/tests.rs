use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::symmetry::Symmetry;
use super::*;
use crate::game::{Colour, Position, brute};

#[test]
fn symmetries_move_the_pieces_and_the_open_edges() {
    let position: Position = "-###-\n#O.x-\n#o#--\n-#---".parse().unwrap();
    let [turned, mirrored, swapped] = Symmetry::ALL.map(|symmetry| symmetry.apply(&position));
    assert_eq!(turned, "#x--\n#.#-\n#Oo#\n-##-".parse().unwrap());
    assert_eq!(mirrored, "-####\n-x.O#\n--#o#\n---#-".parse().unwrap());
    assert_eq!((swapped.mover(), swapped.board().area()), (Colour::Black, 5));
    for image in [turned, mirrored, swapped] {
        assert_eq!(brute::fewest_moves(&image, MoveLimit::Unlimited, &Budget::default()), Ok(Some(1)));
    }
}

/// The verdict when the contestants already holds a wrong answer, as if every engine had given it.
fn with_wrong_answer(file: &str, question: Question, answer: Answer) -> String {
    let (instance, budget): (Instance, _) = (file.parse().unwrap(), &Budget::default());
    let engines = Engines::default();
    let contestants = &mut engines.contestants(&instance, None, budget).unwrap();
    contestants.agreements.push(Agreement { question, answer, engines: Vec::new(), expected: false });
    match laws::check(contestants, &instance, 2) {
        Err(Doubt::Refuted(cause)) => cause,
        other => panic!("{other:?}"),
    }
}

#[test]
fn answers_that_break_a_law_fail() {
    let no = Answer::Mate(false);
    for (question, answer, cause) in [
        (Question::Mate(MoveLimit::AtMost(0)), Answer::Mate(true), "the fewest moves are 1"),
        (Question::Mate(MoveLimit::AtMost(2)), no, "the fewest moves are 1"),
        (Question::Mate(MoveLimit::Unlimited), no, "`mate --moves unlimited` gives no"),
        (Question::Solve(MoveLimit::STANDARD, Some(2)), Answer::Value(Value::Win(2)), "there is a mate"),
    ] {
        let found = with_wrong_answer("#O.x", question, answer);
        assert!(found.contains(cause), "{found}");
    }
    let game = Question::Solve(MoveLimit::AtMost(0), Some(2));
    let found = with_wrong_answer("moves: 0\n#O.x", game, Answer::Value(Value::Undecided));
    assert!(found.contains("after a quarter turn"), "{found}");
}

#[test]
fn auto_and_one_engine_that_it_may_have_run_confirm_nothing() {
    let confirmed = |engines: &[Judge]| {
        let question = Question::Mate(MoveLimit::STANDARD);
        let answer = Answer::Mate(false);
        Agreement { question, answer, engines: engines.to_vec(), expected: false }.is_confirmed()
    };
    assert!(!confirmed(&[Judge::Auto, Judge::Search]));
    assert!(confirmed(&[Judge::Auto, Judge::Search, Judge::Sat]));
    assert!(confirmed(&[Judge::Auto, Judge::Brute]));
    assert!(confirmed(&[Judge::Auto, Judge::Search, Judge::External]));
    assert!(!confirmed(&[Judge::Auto, Judge::Sat, Judge::External]));
}

/// A false claim: that no position has a mate.
struct NoMates;

impl Claim for NoMates {
    type Input = Instance;
    type Facts = Answers;

    fn examine(&self, instance: &Instance, _: &mut Record<Answers>, budget: &Budget) -> Checked {
        let mate = Judge::Brute.mate(&instance.position, instance.move_limit(), budget)?;
        crate::verify::require(mate.is_none(), || "there is a mate".into())
    }

    fn simpler(&self, instance: &Instance) -> impl Iterator<Item = Instance> {
        inputs::simpler(instance)
    }
}

#[test]
fn a_position_shrinks_to_what_the_failure_needs() {
    let instance: Instance = "moves: 3\no.Ox\n.xo.\nY..o".parse().unwrap();
    let small = NoMates.smallest_failure(&instance, &Budget::default()).unwrap();
    assert_eq!((small.position.board().area(), small.move_limit()), (2, MoveLimit::AtMost(0)));
}

#[test]
fn random_positions_have_either_mover_and_many_values() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let kinds = (0..300).map(|_| inputs::random(10, &mut rng)).map(|instance| {
        let value = brute::value(&instance.position, instance.move_limit(), Some(2), &Budget::default());
        (instance.position.mover(), value.unwrap())
    });
    let kinds = kinds.collect_vec();
    for value in [Value::Win(1), Value::Win(2), Value::Loss(0), Value::Loss(1), Value::Undecided] {
        assert!(
            kinds.contains(&(Colour::White, value)) && kinds.contains(&(Colour::Black, value)),
            "{value}"
        );
    }
}
