//! Every mate engine equals brute force over the plain rules.

mod boards;

use boards::{Family, seeds};
use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, Engine, MateQuery, Verdict, brute};

const MIXED: Family =
    Family { widths: 1..=4, heights: 1..=4, letters: ".oooooOxxX#-", holes: 0..=4, rails: 0.6 };
const CROWDED: Family =
    Family { widths: 3..=6, heights: 2..=4, letters: "oooooooooooox#", holes: 1..=4, rails: 0.9 };
const OPEN: Family =
    Family { widths: 4..=7, heights: 3..=5, letters: "............ooooxxx#", holes: 0..=0, rails: 0.9 };
const MANY_KINGS: Family =
    Family { widths: 3..=5, heights: 2..=3, letters: "oooooooOxx#", holes: 2..=4, rails: 0.9 };

/// Checks each engine on each board, and returns how many boards needed 0, 1, 2, 3 or more moves, or had no mate.
fn check(family: &Family, boards: u64, limit: MoveLimit, engines: &[Engine]) -> [u32; 5] {
    let budget = Budget::default();
    let mut spread = [0; 5];
    for seed in seeds(boards) {
        let text = family.board(seed);
        let position: Position = text.parse().unwrap();
        let fewest = brute::fewest_moves(&position, limit, &budget).unwrap();
        spread[fewest.map_or(4, |moves| moves.min(3) as usize)] += 1;
        for &engine in engines {
            let ask = |query: MateQuery| {
                let context = format!("{query:?}, seed {seed}, truly {fewest:?}\n{text}");
                let answer =
                    pushfight::mate(&position, &query.engine(engine).check(pushfight::Check::Never), &budget)
                        .expect(&context);
                (answer, format!("{engine} {context}"))
            };
            let mut limits = vec![limit];
            if engine != Engine::Classes {
                let (answer, context) = ask(MateQuery::new(limit).fewest());
                assert_eq!((answer.moves(), answer.stop), (fewest, None), "{context}");
                let around = fewest.into_iter().flat_map(|moves| moves.saturating_sub(1)..=moves);
                limits.extend(around.map(|moves| MoveLimit::AtMost(moves.into())));
            }
            for limit in limits {
                let (answer, context) = ask(MateQuery::new(limit));
                let expected =
                    if fewest.is_some_and(|moves| limit.allows(moves)) { Verdict::Yes } else { Verdict::No };
                assert_eq!(answer.verdict, expected, "{context}");
            }
        }
    }
    spread
}

fn assert_varied(spread: [u32; 5]) {
    assert!(spread.iter().all(|&boards| boards > 0), "the boards lack some kind of answer: {spread:?}");
}

#[test]
fn search_with_few_moves() {
    for family in [MIXED, CROWDED, MANY_KINGS] {
        assert_varied(check(&family, 500, MoveLimit::AtMost(4), &[Engine::Search, Engine::Auto]));
    }
}

#[test]
fn search_where_pieces_have_room_to_park() {
    assert_varied(check(&OPEN, 150, MoveLimit::AtMost(3), &[Engine::Search, Engine::Auto]));
}

#[test]
fn direct_engines_with_unlimited_moves() {
    for family in [MIXED, CROWDED, MANY_KINGS] {
        assert_varied(check(
            &family,
            300,
            MoveLimit::Unlimited,
            &[Engine::Classes, Engine::Search, Engine::Auto],
        ));
    }
}

#[test]
fn sat() {
    for family in [MIXED, CROWDED, MANY_KINGS] {
        assert_varied(check(&family, 200, MoveLimit::AtMost(8), &[Engine::Sat]));
    }
    check(&OPEN, 60, MoveLimit::AtMost(3), &[Engine::Sat]);
    assert_varied(check(&MIXED, 200, MoveLimit::Unlimited, &[Engine::Sat]));
}

#[test]
fn ilp() {
    for family in [MIXED, CROWDED, MANY_KINGS] {
        assert_varied(check(&family, 150, MoveLimit::AtMost(4), &[Engine::Ilp]));
    }
}

#[test]
fn a_huge_limit_ends_as_no_limit_does() {
    check(&MIXED, 100, MoveLimit::AtMost(4_000_000_000), &[Engine::Auto, Engine::Search, Engine::Sat]);
    check(&MIXED, 60, MoveLimit::AtMost(u64::MAX), &[Engine::Auto, Engine::Ilp]);
}

/// The expected moves are from breadth-first search over the king and the holes.
#[test]
fn auto_slides_a_king_across_a_field() {
    for name in ["008-3", "012-1", "012-2", "012-3", "020-1", "020-2", "040-1"] {
        let path = format!("{}/benches/speed/sliding/boards/{name}.pf", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(path).unwrap();
        let query = MateQuery::new(MoveLimit::Unlimited).fewest();
        let answer = pushfight::mate(&text.parse().unwrap(), &query, &Budget::default()).unwrap();
        assert_eq!(answer.verdict, Verdict::Yes, "{name}");
        assert!(
            text.starts_with(&format!("expect: fewest {}\n", answer.moves().unwrap())),
            "{name}: {answer:?}"
        );
    }
}

/// The king in the alley needs all three holes, and 18 moves. The one in the plaza slides with fewer.
#[test]
fn auto_chooses_between_two_kings() {
    let board = "#################
                 #ooooooooooo.ooo#
                 #oooOooooooooooo#
                 #ooooooooooooooo#
                 #o.ooooooooooooo#
                 #ooooooooooooooo#
                 #oooooo.oooooooo#
                 #xxxxxxoxxxxxxxx#
                 #xxxxxYoooOxxxxx#
                 #xxxxxxxxxxxxxxx#
                 #######-#########";
    let query = MateQuery::new(MoveLimit::Unlimited).fewest();
    let fewest =
        |text: &str| pushfight::mate(&text.replace(' ', "").parse().unwrap(), &query, &Budget::default());
    assert_eq!(fewest(board).unwrap().moves(), Some(13));
    assert_eq!(fewest(&board.replacen('O', "o", 1)).unwrap().moves(), Some(18));
}
