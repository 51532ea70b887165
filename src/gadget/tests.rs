use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::format::Instance;
use crate::game::{Arrangements, Colour, MoveLimit, Position, Value, brute};
use crate::runtime::{Budget, Error, Stop};

const FOUR: &str = "-####-\n#oooo#\n-..Yo-\n-####-";

fn gadget(text: &str) -> Gadget {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn built_in(name: &str) -> &'static str {
    BUILT_IN.iter().find(|entry| entry.0 == name).unwrap().1
}

fn breach(gadget: &Gadget, size: u32) -> Option<Breach> {
    match gadget.check(size, &Budget::default()).unwrap().ruling {
        Ruling::Holds => None,
        Ruling::Broken(breach) => Some(*breach),
        Ruling::Unknown(stop) => panic!("{stop}"),
    }
}

fn describe(text: &str, size: u32) -> Behaviour {
    gadget(text).describe(size, &Budget::default()).unwrap().unwrap()
}

#[test]
fn every_built_in_gadget_keeps_its_contract_at_every_size() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("instances/gadgets");
    let machines = files(folder.join("machines")).unwrap();
    assert_eq!(files(folder).unwrap().len(), BUILT_IN.len() + machines.len());
    for file in machines {
        let machine = Gadget::read(&file).unwrap().machine(1, &Budget::default()).unwrap().unwrap();
        assert_eq!(file.file_stem().unwrap(), &*machine.known_as().unwrap().replace(' ', "-"));
    }
    for (name, text) in BUILT_IN {
        let gadget = gadget(text);
        for size in gadget.sizes() {
            assert_eq!(breach(&gadget, size).map(|breach| breach.reason), None, "{name} at {size}");
        }
    }
}

#[test]
fn files_of_version_1_open_whole() {
    let passage = include_str!("../../tests/fixtures/gadgets/v1-passage.pf");
    for text in [passage, include_str!("../../tests/fixtures/gadgets/v1-wasting.pf")] {
        assert_eq!(gadget(text).to_string(), text);
        assert!(breach(&gadget(text), 2).is_none());
    }
}

#[test]
fn a_gadget_wastes_one_number_of_moves_only() {
    for (moves, reason, turns) in
        [(3, "Black can force a mate", 2), (5, "White escapes mate with 4 of 5 moves", 1)]
    {
        let breach = breach(&gadget(&format!("expect: wastes {moves}\ndoor: a2 left\n{FOUR}")), 1).unwrap();
        assert_eq!((breach.reason.as_str(), breach.play.line.len()), (reason, turns));
    }
}

#[test]
fn white_breaks_the_contract_in_each_of_three_ways() {
    for (text, reason, turns) in [
        ("expect: wastes 4\n-####-\n#oooo#\n#..Yo-\n-####-", "White can leave Black with no push", 1),
        ("expect: wastes 4\n-####-\n#oooo#\n-X.Yo-\n-####-", "White escapes mate with 0 of 4 moves", 3),
        ("expect: wastes 0\n#XY.#\n####-\n#Ox-", "White can force a mate", 1),
    ] {
        let breach = breach(&gadget(text), 1).unwrap();
        assert_eq!((breach.reason.as_str(), breach.play.line.len()), (reason, turns), "{text}");
    }
}

#[test]
fn a_corridor_is_part_of_the_gadget() {
    let doors = ["a2 left", "a1 left"].map(|door| gadget(&format!("expect: wastes 4\ndoor: {door}\n{FOUR}")));
    assert_eq!(doors[0].board(1).unwrap().position.board().area(), 8 + 5);
    assert!(breach(&doors[0], 1).is_none() && breach(&doors[1], 1).is_some());
}

/// A small board with any rails, a black king and other pieces.
fn random_drawing(rng: &mut ChaCha8Rng) -> Position {
    let start: Position =
        ["-#.o#\n#o.Yo#\n-#--#", "-#--#-\n#o.oo#\n-..Yo-\n-####-"].choose(rng).unwrap().parse().unwrap();
    let mut setup = start.setup();
    let squares = start.board().squares().collect_vec();
    for _ in 0..rng.random_range(0..3) {
        let square = *squares.choose(rng).unwrap();
        let side = *crate::game::Direction::ALL.choose(rng).unwrap();
        match rng.random_range(0..3) {
            0 => setup.open(square, side),
            1 => setup.rail(square, side),
            _ if start.anchor() == Some(square) => {}
            _ => setup
                .set(square, crate::game::Tile::from_letter(*['.', 'o', 'x'].choose(rng).unwrap()).unwrap()),
        }
    }
    setup.build().unwrap()
}

#[test]
fn rulings_agree_with_the_value_of_the_real_game() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let budget = Budget::default();
    let mut seen = [0; 3];
    for _ in 0..150 {
        let drawing = random_drawing(&mut rng);
        let moves = rng.random_range(2..=3);
        let limit = MoveLimit::AtMost(moves);
        let game = harness::with_strip(&drawing, &harness::shuttle(Colour::White)).0;
        let value = brute::value(&game, limit, None, &budget).unwrap();
        let Some(Breach { reason, play, .. }) =
            breach(&gadget(&format!("expect: wastes {moves}\n{drawing}")), 1)
        else {
            assert_eq!(value, Value::Draw, "{drawing}");
            seen[0] += 1;
            continue;
        };
        let end = play.line.iter().fold(play.board.position, |at, turn| at.play(turn).unwrap().position);
        if reason == "Black can force a mate" {
            assert_eq!(value, Value::Loss(play.line.len() as u32 / 2), "{drawing}");
            seen[1] += 1;
        } else if reason.starts_with("White escapes") {
            assert!(u64::from(play.line[play.line.len() - 1].move_count()) < moves, "{drawing}");
            assert_eq!(brute::fewest_moves(&end, limit, &budget), Ok(None), "{drawing}");
            seen[2] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count >= 10), "{seen:?}");
}

#[test]
fn the_short_cut_misses_no_mate() {
    let budget = Budget::default();
    let mut answers = Vec::new();
    let start: Position = "-###-#\n#.oox#\n#Oo.o#\n#.oo.#\n#ooo.#\n-####-".parse().unwrap();
    for ((position, _), moves) in Arrangements::new(&start, MoveLimit::STANDARD).zip((0..3).cycle()) {
        let limit = MoveLimit::AtMost(moves);
        let mates = brute::fewest_moves(&position, limit, &budget).unwrap().is_some();
        let found = mate::mating_turn(&position, limit, &mut PositionCounter::new(&budget)).unwrap();
        assert_eq!(found.is_some(), mates, "{position}");
        answers.push(mates);
    }
    assert!(answers.contains(&true) && answers.contains(&false));
}

#[test]
fn each_line_of_a_passages_contract_can_fail() {
    for (file, old, new, reason) in [
        (
            "existential.pf",
            "lower n+1\n",
            "lower n\n",
            "White can take the way `in to out, lower 3`, which is not",
        ),
        ("existential.pf", "chooser: White", "way: in to out", "White cannot force the way `in to out`"),
        (
            "existential.pf",
            "chooser: White",
            "chooser: Black",
            "Black cannot force the way `in to out, lower 3`",
        ),
        ("existential.pf", "chooser: White", "chooser: nobody", "the king has 2 pushes, not one"),
        (
            "existential.pf",
            "f1 to f5",
            "a1",
            "White can take the way `in to out, upper 2` and not leave a1 to a1",
        ),
        (
            "universal.pf",
            "chooser: Black",
            "chooser: White",
            "White cannot force the way `in to out, lower 2`",
        ),
        ("clause.pf", "in to out, column 1", "in to nowhere", "White can take the way `in to out, column 1`"),
        ("reward.pf", "in to win", "in to nowhere", "White can take the way `in to win`"),
    ] {
        let breach = breach(&gadget(&built_in(file).replace(old, new)), 2).unwrap();
        assert!(
            breach.reason.starts_with(reason) && !breach.play.line.is_empty(),
            "{new}: {}",
            breach.reason
        );
    }
}

#[test]
fn a_description_finds_what_the_contract_says() {
    for (file, chooser, ways) in [
        ("existential.pf", Chooser::White, "in to out, lower 3; in to out, upper 2"),
        ("universal.pf", Chooser::Black, "in to out, lower 2; in to out, upper 1"),
        ("bridge.pf", Chooser::Nobody, "in to out"),
        ("clause.pf", Chooser::White, "in to out, column 1"),
        ("reward.pf", Chooser::Nobody, "in to win"),
    ] {
        let is_contract = |line: &&str| ["way", "chooser", "leaves"].iter().any(|key| line.starts_with(key));
        let entrance =
            &describe(&built_in(file).lines().filter(|line| !is_contract(line)).join("\n"), 2).entrances[0];
        let mut forced = entrance.ways.iter().filter(|way| way.white_can_force || way.black_can_force);
        assert_eq!((entrance.chooser, forced.join("; ").as_str()), (Some(chooser), ways), "{file}");
    }
    let waste = describe(&format!("expect: wastes 2\n{FOUR}"), 1).wasting.unwrap();
    assert_eq!((waste.wastes, waste.black_spare_moves), (Some(4), Some(4)));
    let waste = describe(&FOUR.replace("-..", "#.."), 1).wasting.unwrap();
    assert_eq!((waste.wastes, waste.forced_moves), (None, Some(4)));
}

#[test]
fn a_king_in_the_drawing_starts_there() {
    let ways = &describe("door: c1 right out\n#Oo.#", 1).entrances[0].ways;
    assert_eq!(
        ways.iter().map(|way| (way.to_string(), way.pushes)).collect_vec(),
        [("start to out".into(), 2)]
    );
}

#[test]
fn a_drawing_stretches_in_several_places() {
    let gadget = gadget("stretch: column a, column c, row 2\nsizes: 0 to 3\n-####-\n#.oxo#\n#o.o.#\n-####-");
    let rows = |size| {
        let Instance { position, .. } = gadget.board(size).unwrap();
        position
            .to_string()
            .split_whitespace()
            .map(|row| row.replace(['#', '-'], ""))
            .join(" ")
            .trim()
            .to_owned()
    };
    assert_eq!([0, 1, 2].map(rows), ["..", ".oxo o.o.", "..oxxo ..oxxo oo.oo."]);
}

#[test]
fn a_spent_budget_is_never_a_pass() {
    let budget = Budget::default();
    budget.interrupt();
    for (_, text) in BUILT_IN {
        assert!(matches!(gadget(text).check(1, &budget).unwrap().ruling, Ruling::Unknown(Stop::Interrupted)));
        assert!(gadget(text).describe(1, &budget).unwrap().is_err());
    }
}

#[test]
fn faults_are_named_with_their_places() {
    for (keys, place, cause) in [
        ("expect: wastes", (1, 9), "a number of moves"),
        ("expect: wastes four", (1, 16), "not a count"),
        ("expect: wastes 99999", (1, 16), "from 0 to 4096"),
        ("expect: wastes n", (1, 16), "needs a line such as `sizes"),
        ("expect: wastes 4\nexpect: wastes 3", (2, 9), "another `expect:`"),
        ("moves: 2\nexpect: wastes 4", (2, 9), "also says `moves: 2`"),
        ("door: z9 left", (1, 7), "z9 is not on the board"),
        ("door: a2 west", (1, 10), "not a direction"),
        ("door: a2", (1, 7), "expected an edge"),
        ("door: b2 left", (1, 7), "between two squares"),
        ("door: a2 left\ndoor: a2 left", (2, 7), "has a door already"),
        ("door: a2 left win", (1, 15), "meaning of its own"),
        ("door: a2 left in\nway: in to out", (2, 12), "one of these: in, win, nowhere"),
        ("door: a2 left in\nway: in to win, in 2", (2, 6), "enough holes"),
        ("outlet: a2 left", (1, 9), "expected an outlet"),
        ("chooser: Black", (1, 10), "needs a `way:` line"),
        ("stretch: row 3\nsizes: 1 to 2", (1, 14), "the rows are 1 to 2"),
        ("stretch: row 2\nsizes: 1 to 2\ndoor: a2 left", (3, 7), "that stretches"),
        ("stretch: row 2\nsizes: 1 to 4000", (2, 8), "the limit is 4096 squares"),
        ("sizes: 2 to 1", (1, 8), "expected sizes"),
        ("role: gate", (1, 7), "a role is one of"),
        ("; pushfight gadget, version 3", (1, 29), "version 2"),
    ] {
        let Err(Error::Input(error)) = format!("{keys}\noooo\n..oo").parse::<Gadget>() else {
            panic!("{keys}")
        };
        assert!(error.line_and_column() == Some(place) && error.cause().contains(cause), "{keys}: {error}");
    }
    let touching = "door: b2 left\n-o\noo".parse::<Gadget>().unwrap_err();
    assert!(touching.to_string().starts_with("gadget:1:7: the corridor from here would touch"), "{touching}");
}

#[test]
fn no_changed_file_makes_a_panic() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut read = 0;
    for _ in 0..1500 {
        let mut letters = BUILT_IN
            .choose(&mut rng)
            .unwrap()
            .1
            .lines()
            .filter(|line| !line.starts_with(';'))
            .join("\n")
            .into_bytes();
        for _ in 0..rng.random_range(1..4) {
            let place = rng.random_range(0..letters.len());
            letters[place] = *b".oOxXY#-0123abcdn+ ,;\n".choose(&mut rng).unwrap();
        }
        if let Ok(gadget) = String::from_utf8(letters).unwrap().parse::<Gadget>() {
            read += 1;
            assert_eq!(gadget.to_string().parse::<Gadget>().unwrap().to_string(), gadget.to_string());
            let budget = Budget::default().with_timeout(std::time::Duration::from_millis(2));
            _ = (gadget.check(*gadget.sizes().start(), &budget), gadget.describe(1, &budget));
            let built = crate::reduce::q3sat::Gadgets::with_own(MoveLimit::STANDARD, &[gadget]);
            _ = built.map(|gadgets| {
                crate::reduce::q3sat::board_from(&gadgets, &"a 1 0 e 2 0 1 2 0".parse().unwrap())
            });
        }
    }
    assert!(read > 100, "{read}");
}
