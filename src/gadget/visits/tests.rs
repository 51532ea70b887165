use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::gadget::harness::{CorridorKind, KING, PAWN};
use crate::gadget::machine::Machine;
use crate::gadget::{BUILT_IN, Gadget, PositionCounter, Ruling};
use crate::game::{Colour, Direction, MoveLimit, Piece, Setup, Square, Tile, Value, brute};
use crate::runtime::Budget;

const ALTERNATOR: &str =
    "door: a3 left a\ndoor: a1 down b\ndoor: c2 right c\ndoor: b3 up d\n-##--\n#..#-\n#o..#\n#.##-\n-#---\n";

fn machine(text: &str) -> Machine {
    text.parse::<Gadget>().unwrap().machine(1, &Budget::default()).unwrap().unwrap()
}

fn lines(machine: &Machine) -> Vec<String> {
    machine.choices().map(|choice| choice.iter().join(" | ")).collect()
}

fn run_that_breaks(drawing: &str, contract: &[&str]) -> Option<(Vec<String>, String)> {
    let contract = contract.iter().map(|line| format!("transition: {line}\n")).join("");
    match (contract + drawing).parse::<Gadget>().unwrap().check(1, &Budget::default()).unwrap().ruling {
        Ruling::Broken(breach) => Some((breach.run, breach.reason)),
        ruling => {
            assert!(matches!(ruling, Ruling::Holds));
            None
        }
    }
}

#[test]
fn small_drawings_are_known_by_name() {
    let alternator = machine(ALTERNATOR);
    assert_eq!(lines(&alternator), ["0 -> 1: a to b", "1 -> 0: c to d"]);
    assert_eq!(alternator.known_as(), Some("symmetric self-closing door"));
    assert_eq!(machine("door: a1 left a\ndoor: c1 right b\n...").known_as(), Some("wire"));
    let cross = "door: a1 left a\ndoor: a1 right b\ndoor: a1 up c\ndoor: a1 down d\n.";
    assert_eq!(machine(cross).known_as(), Some("crossover"));
    let side_by_side =
        machine("door: a1 left a\ndoor: a1 right b\ndoor: a3 left c\ndoor: a3 right d\n.\n.\n.");
    assert_eq!(
        (side_by_side.states(), side_by_side.transitions().len(), side_by_side.known_as()),
        (1, 4, None)
    );
}

#[test]
fn a_piece_that_is_left_outside_a_door_is_a_leak() {
    let leaky = machine("door: a1 left a\ndoor: c1 right b\n.o.");
    assert_eq!(lines(&leaky)[0], "0 -> 1: a to b, b 1");
    assert!(leaky.leak().unwrap().contains("outside the door `b`") && leaky.known_as().is_none());
    let roaming = machine("door: a1 left a\ndoor: c1 right b\n-x-\n...");
    assert!(
        roaming.leak().unwrap().starts_with("Black can bring a piece out") && roaming.as_contract().is_none()
    );
}

#[test]
fn black_picks_the_value_of_a_universal_variable() {
    let universal = machine(BUILT_IN.iter().find(|entry| entry.0 == "universal.pf").unwrap().1);
    let from_in =
        universal.choices().filter(|choice| choice[0].state == 0 && choice[0].from == "in").collect_vec();
    let ways =
        from_in.iter().map(|choice| choice.iter().map(|transition| transition.way()).dedup().collect_vec());
    assert_eq!(ways.collect_vec(), [["in to out", "in to out, lower 1"]]);
}

#[test]
fn a_failure_gives_the_shortest_run_of_visits() {
    assert_eq!(run_that_breaks(ALTERNATOR, &["Open -> shut: a to b", "shut to open: c -> d"]), None);
    let unrolled = ["0 -> 1: a to b", "1 -> 2: c to d", "2 -> 3: a to b"];
    assert_eq!(run_that_breaks(ALTERNATOR, &[&unrolled[..], &["3 -> 0: c to d"]].concat()), None);
    let (run, reason) = run_that_breaks(ALTERNATOR, &unrolled).unwrap();
    assert_eq!(run, ["a to b", "c to d", "a to b", "c to d"]);
    assert!(
        reason.ends_with("White can force `c to d`, which the contract does not allow in state 3"),
        "{reason}"
    );
    let (run, reason) =
        run_that_breaks(ALTERNATOR, &["0 -> 1: a to b", "1 -> 0: c to d", "1 -> 0: b to a"]).unwrap();
    assert_eq!(run, ["a to b", "b to a"]);
    assert!(reason.contains("White cannot force `b to a`"), "{reason}");
    assert_eq!(run_that_breaks(ALTERNATOR, &["none"]).unwrap().0, ["a to b"]);
}

#[test]
fn a_malformed_machine_gets_its_place() {
    for (line, message) in [
        ("0, a, b, 1", "gadget:1:13: expected a transition"),
        ("0 -> 1: a to z", "gadget:1:26: a way ends at one of these"),
        ("0 -> 1: a to nowhere", "gadget:1:26: a way ends at one of these"),
        ("0 -> : a to b", "a state's name"),
        (
            "0 -> 1: a to b | 0 -> 1: c to d",
            "gadget:1:30: Black picks among visits from one state and one door",
        ),
        ("0 -> 1: a to b\ntransition: l -> 0: c to d", "gadget:2:13: no visits lead here"),
        ("none\ntransition: 0 -> 1: a to b", "gadget:1:13: another line gives a transition"),
    ] {
        let error = format!("transition: {line}\n{ALTERNATOR}").parse::<Gadget>().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

/// A drawing of up to 4 by 4, with a door `l`, `r`, `d` and `u` on each side if they fit.
fn random_passage(rng: &mut ChaCha8Rng, letters: &[char]) -> Option<Gadget> {
    let (width, height) = (rng.random_range(2..=4), rng.random_range(2..=4));
    let row = |_| format!("#{}#\n", (0..width).map(|_| letters.choose(rng).unwrap()).join(""));
    let rows = (0..height).map(row).join("");
    let rail = "#".repeat(width as usize + 2);
    let mut square = |columns, rows| Square::new(rng.random_range(columns), rng.random_range(rows));
    let doors = format!(
        "door: {} left l\ndoor: {} right r\ndoor: {} down d\ndoor: {} up u\n",
        square(0..1, 0..height),
        square(width - 1..width, 0..height),
        square(0..width, 0..1),
        square(0..width, height - 1..height)
    );
    let gadget: Gadget = format!("moves: 0\n{doors}{rail}\n{rows}{rail}").parse().ok()?;
    let board = gadget.instance.position.board();
    ((board.width(), board.height()) == (width, height)).then_some(gadget)
}

#[test]
fn the_quick_rules_and_the_plain_rules_give_one_machine_which_holds_as_a_contract() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let budget = Budget::default();
    let mut with_state = 0;
    for gadget in (0..400).filter_map(|_| random_passage(&mut rng, &['.', '.', '.', '.', 'o', 'o', '#'])) {
        let quick = gadget.machine(1, &budget).unwrap().unwrap();
        let harness = gadget.harness(1, CorridorKind::Passage).unwrap();
        let plain = Machine::by_plain_rules(&harness, &mut PositionCounter::new(&budget)).unwrap();
        assert!(quick.states() == plain.states() && quick.is_bisimilar(&plain, &budget).unwrap(), "{gadget}");
        let written: Gadget = gadget.with_machine(1, &quick).unwrap().to_string().parse().unwrap();
        assert!(matches!(written.check(1, &budget).unwrap().ruling, Ruling::Holds), "{written}");
        let mut contract = lines(&quick);
        if contract.len() > 1 && quick.states() == 1 {
            contract.pop();
            let contract = contract.iter().map(String::as_str).collect_vec();
            assert!(run_that_breaks(&gadget.to_string(), &contract).is_some(), "{gadget}");
        }
        with_state += usize::from(quick.states() > 2);
    }
    assert!(with_state > 30, "{with_state}");
}

type Place = (i64, i64);
/// A gadget's number, and one of its doors.
type Port = (usize, &'static str);

/// Four gadgets in a square, each joined to its two neighbours by straight wires. The king may go round for as long as
/// the machines allow.
struct Ring {
    tiles: BTreeMap<Place, Tile>,
    wires: Vec<(Port, Port)>,
    /// The square inside each door, and the door's side.
    doors: BTreeMap<Port, (Place, Direction)>,
}

fn beyond((x, y): Place, side: Direction, distance: i64) -> Place {
    (x + i64::from(side.offset().0) * distance, y + i64::from(side.offset().1) * distance)
}

impl Ring {
    /// Gadgets 0 and 1 are the lower row. Each is placed so that its doors line up with those of its neighbours.
    fn new(gadgets: &[&Gadget]) -> Self {
        let door = |gadget: usize, name: &str| {
            let door = gadgets[gadget].doors.iter().find(|door| door.name == name).unwrap();
            ((i64::from(door.square.column()), i64::from(door.square.row())), door.side)
        };
        let right = (12, door(0, "r").0.1 - door(1, "l").0.1);
        let above = (door(0, "u").0.0 - door(2, "d").0.0, 12);
        let far =
            (right.0 + door(1, "u").0.0 - door(3, "d").0.0, above.1 + door(2, "r").0.1 - door(3, "l").0.1);
        let origins = [(0, 0), right, above, far];
        let mut joined = Self { tiles: BTreeMap::new(), wires: Vec::new(), doors: BTreeMap::new() };
        for (number, (x, y)) in origins.into_iter().enumerate() {
            for (square, tile) in gadgets[number].at(1).tiles() {
                joined.tiles.insert((x + i64::from(square.column()), y + i64::from(square.row())), tile);
            }
            for name in ["l", "r", "d", "u"] {
                let (place, side) = door(number, name);
                joined.doors.insert((number, name), ((x + place.0, y + place.1), side));
            }
        }
        for (from, to) in
            [((0, "r"), (1, "l")), ((2, "r"), (3, "l")), ((0, "u"), (2, "d")), ((1, "u"), (3, "d"))]
        {
            let (start, side) = joined.doors[&from];
            let wire = (1..).map(|distance| beyond(start, side, distance));
            joined.tiles.extend(
                wire.take_while(|&place| place != joined.doors[&to].0).map(|place| (place, Tile::Empty)),
            );
            joined.wires.extend([(from, to), (to, from)]);
        }
        joined
    }

    /// Whether the machines let a king that enters by one door leave by another.
    fn machines_lead(&self, machines: &[&Machine], start: Port, goal: Port) -> bool {
        let mut seen = vec![(start, [0; 4])];
        let mut expanded = 0;
        while let Some(&((gadget, door), states)) = seen.get(expanded) {
            for visit in machines[gadget]
                .transitions()
                .iter()
                .filter(|visit| (visit.state, &*visit.from) == (states[gadget], door))
            {
                if (gadget, &*visit.to) == goal {
                    return true;
                }
                let mut states = states;
                states[gadget] = visit.next;
                let next = self
                    .wires
                    .iter()
                    .find(|(from, _)| *from == (gadget, &*visit.to))
                    .map(|wire| (wire.1, states));
                seen.extend(next.filter(|next| !seen.contains(next)));
            }
            expanded += 1;
        }
        false
    }

    /// The same by brute force on one board, where a king that leaves by `goal` can turn and push a black pawn off.
    fn board_leads(&self, start: Port, goal: Port) -> bool {
        let mut tiles = self.tiles.clone();
        let (inside, side) = self.doors[&start];
        tiles.extend([(beyond(inside, side, 1), PAWN), (beyond(inside, side, 2), KING)]);
        let (inside, side) = self.doors[&goal];
        tiles.extend((1..=3).map(|distance| (beyond(inside, side, distance), Tile::Empty)));
        let turn = if side.offset().0 == 0 { Direction::Left } else { Direction::Up };
        let prize = beyond(beyond(inside, side, 2), turn, 1);
        let black = |piece: fn(Colour) -> Piece| Tile::Piece(piece(Colour::Black));
        tiles.insert(prize, black(Piece::pawn));
        tiles.extend([
            ((-10, -10), black(Piece::king)),
            ((-9, -10), black(Piece::king)),
            ((-8, -10), Tile::Empty),
        ]);
        let square = |(x, y): Place| Square::new((x + 10) as u32, (y + 10) as u32);
        let (right, top) = tiles.keys().fold((0, 0), |high, at| (high.0.max(at.0), high.1.max(at.1)));
        let mut setup = Setup::new(right as u32 + 11, top as u32 + 11, Tile::Off);
        tiles.iter().for_each(|(&place, &tile)| setup.set(square(place), tile));
        setup.open(square(prize), turn);
        let value = brute::value(&setup.build().unwrap(), MoveLimit::AtMost(0), None, &Budget::default());
        matches!(value.unwrap(), Value::Win(_))
    }
}

#[test]
fn machines_compose_as_boards_do() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let drawings = (0..6000).filter_map(|_| random_passage(&mut rng, &['.', '.', '.', 'o', 'o', '#']));
    let with_machines =
        drawings.map(|gadget| (gadget.machine(1, &Budget::default()).unwrap().unwrap(), gadget));
    let stock = with_machines
        .filter(|(machine, _)| machine.leak().is_none() && machine.transitions().len() > 1)
        .collect_vec();
    let outer = [(0, "l"), (0, "d"), (1, "r"), (1, "d"), (2, "l"), (2, "u"), (3, "r"), (3, "u")];
    let mut answers = Vec::new();
    for _ in 0..150 {
        let chosen = [(); 4].map(|()| stock.choose(&mut rng).unwrap());
        let joined = Ring::new(&chosen.map(|entry| &entry.1));
        let machines = chosen.map(|entry| &entry.0);
        for (start, goal) in iproduct!(outer, outer).filter(|(start, goal)| start.0 != goal.0) {
            let expected = joined.machines_lead(&machines, start, goal);
            if expected || rng.random_ratio(1, 8) {
                assert_eq!(
                    joined.board_leads(start, goal),
                    expected,
                    "{start:?} {goal:?}\n{}",
                    chosen.iter().map(|entry| &entry.1).join("")
                );
                answers.push(expected);
            }
        }
    }
    assert!(
        answers.iter().counts().values().filter(|&&count| count > 50).count() == 2,
        "{:?}",
        answers.iter().counts()
    );
}
