//! The excuses against a table with nothing pruned, and whole sections against forgery. The engine supplies the moats.

use itertools::{Itertools, iproduct};
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::attach::Attachments;
use super::case::{Case, KING, NO_COST, Set};
use super::moats::Moats;
use crate::boards::seeds;
use crate::certificate::grid::Grid;
use crate::certificate::records::{self, Records};
use crate::certificate::trees::halves;
use crate::certificate::{Assertion, Statement, check};
use crate::engine::prove::Prover;
use crate::engine::{Check, Engine, MateQuery, mate};
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Meter};

/// Holes and walls above an alley, which takes all the holes or nearly all.
fn plaza(seed: u64) -> Position {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let width = 7;
    let holes = rng.random_range(4..=6);
    let alley = holes - rng.random_range(0..=2);
    let mut squares = vec!['o'; width * 6];
    let chosen = holes + rng.random_range(0..6);
    for (count, place) in sample(&mut rng, squares.len(), chosen).into_iter().enumerate() {
        squares[place] = if count < holes { '.' } else { '#' };
    }
    let rows = squares.chunks(width).map(|row| format!("#{}#", String::from_iter(row))).join("\n");
    let wall = "#".repeat(width);
    format!("#{wall}#\n{rows}\n#o{wall}\n#{}O{}\n#x{wall}", "o".repeat(alley), &wall[alley..])
        .parse()
        .unwrap()
}

/// Boards with their fewest moves, and a certificate that one move less is too few, made from the bound's own tables.
fn certificates(count: u64) -> impl Iterator<Item = (Position, u32, String)> {
    seeds(count).filter_map(|seed| {
        let position = plaza(seed);
        let budget = Budget::default();
        let mut text = Vec::new();
        let query = MateQuery::new(MoveLimit::Unlimited).fewest().engine(Engine::Bounds).check(Check::Never);
        let answer = mate(&position, &query, &budget).unwrap();
        let prover = Prover::for_mate(&position, MoveLimit::Unlimited, true, &answer)?;
        let moves = answer.moves()?;
        prover.write(&mut text, &budget).unwrap().unwrap();
        let text = String::from_utf8(text).unwrap();
        text.contains("\ndepths").then_some((position, moves, text))
    })
}

fn is_accepted(text: &str) -> bool {
    check(text.as_bytes(), &Budget::default()).unwrap().is_valid()
}

/// For each set and node, the cost of joining them, without the node. The highest bit of a set stands for any goal.
fn whole_table(case: &Case) -> Vec<Vec<i32>> {
    let mut rows = vec![Vec::new()];
    for set in 1..2usize << case.terminals.len() {
        let mut row = vec![NO_COST; case.nodes.len()];
        if set.is_power_of_two() {
            let terminal = case.terminals.get(set.ilog2() as usize);
            terminal
                .map_or(case.goals.clone(), |&(node, _)| vec![node])
                .into_iter()
                .for_each(|node| row[node] = 0);
        }
        for ((a, b), node) in iproduct!(halves(set).collect_vec(), 0..row.len()) {
            let (a, b): (&Vec<i32>, &Vec<i32>) = (&rows[a], &rows[b]);
            row[node] = row[node].min(a[node] + b[node]);
        }
        for (_, node) in iproduct!(0..row.len(), 0..row.len()) {
            for &(next, pieces) in &case.nodes[node].links {
                row[next] = row[next].min(row[node] + pieces as i32);
            }
        }
        rows.push(row);
    }
    rows
}

#[test]
fn no_part_of_a_cheapest_tree_is_excused() {
    let budget = Budget::default();
    let mut tight = [0; 3];
    for (position, moves, text) in certificates(60) {
        let meter = &mut Meter::new(&budget);
        let grid = Grid::new(&position);
        let (line, tables) = text[text.find("\ncase").unwrap() + 1..].split_once('\n').unwrap();
        let words = line.split(' ').collect_vec();
        let goals =
            words[3..].iter().map(|name| records::cell(position.board(), name).unwrap()).collect_vec();
        let king = position.pushers().next().unwrap();
        let [holes, reach] = [1, 2].map(|x| words[x].parse().unwrap());
        let case = Case::new(&grid, king, &goals, holes, reach, moves, meter).unwrap().unwrap();
        let moats =
            Moats::read(&case, &mut Records::new(&mut tables.as_bytes(), "".as_ref(), &budget), meter)
                .unwrap();
        let attachments = Attachments::new(&case, meter).unwrap();
        let table = whole_table(&case);

        let goal = 1 << case.terminals.len();
        let with = |set: usize, node: usize| table[set][node] + case.nodes[node].pieces as i32;
        let is_enough = |&set: &usize| Set(set as u64).has(KING) && case.holes_in(Set(set as u64)) >= holes;
        let choices = (1..goal).filter(is_enough).collect_vec();
        let cheapest = choices.iter().map(|set| with(set | goal, case.terminals[KING].0)).min().unwrap();
        assert!(moats.rest(Set(0)).anywhere <= cheapest.into(), "{text}");
        for (part, node) in iproduct!(1..goal, 0..case.nodes.len()) {
            let rests =
                choices.iter().filter(|&set| set & part == part).map(|set| with((set - part) | goal, node));
            let set = Set(part as u64);
            let rest = rests.min().unwrap();
            assert!(rest >= NO_COST || moats.rest(set).at(node) <= rest.into(), "{part} at {node}\n{text}");
            if rest < NO_COST && table[part][node] + rest == cheapest {
                let tree = (0..case.nodes.len()).map(|node| with(part, node)).min().unwrap();
                let ceilings = [attachments.forest(set), tree + attachments.least_radius(set)];
                assert!(
                    ceilings.iter().all(|&ceiling| table[part][node] <= ceiling),
                    "{part} at {node}\n{text}"
                );
                tight[0] += u32::from(moats.rest(set).at(node) == i64::from(rest));
                (0..2).for_each(|kind| tight[1 + kind] += u32::from(ceilings[kind] == table[part][node]));
            }
        }
    }
    assert!(tight.iter().all(|&count| count > 50), "{tight:?}");
}

#[test]
fn no_change_to_a_table_rules_out_the_fewest_moves() {
    let mut with_rows = 0;
    for ((position, moves, text), seed) in certificates(150).zip(0..) {
        assert!(is_accepted(&text), "{text}");
        with_rows += u32::from(text.contains("\nrow"));
        let claim = Statement::new(position, MoveLimit::AtMost(moves.into()), Assertion::Mate(false));
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        for changes in 0..12 {
            let mut lines = text
                .lines()
                .skip(2)
                .map(|line| line.split(' ').map(String::from).collect_vec())
                .collect_vec();
            for case in lines.iter_mut().filter(|words| words[0] == "case") {
                case[2] = case[2].parse::<u32>().unwrap().max(moves).to_string();
            }
            let first_table = lines.iter().position(|words| words[0] == "depths").unwrap();
            for _ in 0..changes / 2 {
                let place = rng.random_range(first_table..lines.len() - 1);
                let word = rng.random_range(1..lines[place].len());
                match (lines[place][0] == "row" && rng.random(), lines[place][word].parse::<u32>()) {
                    (true, _) => drop(lines.remove(place)),
                    (false, Ok(number)) => lines[place][word] = (number + 1).to_string(),
                    (false, Err(_)) => lines[place].truncate(word.max(2)),
                }
            }
            let forged =
                format!("{}\n{}", claim.first_line(), lines.iter().map(|words| words.join(" ")).join("\n"));
            assert!(!is_accepted(&forged), "{forged}");
        }
    }
    assert!(with_rows > 10, "{with_rows}");
}
