//! A snapshot for every file in `instances/`. Each answer in it comes from two methods that share no search.

use std::fmt::Write;
use std::path::Path;

use itertools::Itertools;
use pushfight::format::Instance;
use pushfight::game::MoveLimit;
use pushfight::reduce::q3sat::{self, Formula};
use pushfight::reduce::steiner::{self, PointSet};
use pushfight::{Budget, brute};

use crate::scratch::{Scratch, files, root, snapshot};

/// Up to this many squares, brute force confirms the value of a game. Above it, the `sat` engine does.
const BRUTE_AREA: usize = 12;

#[test]
fn every_instance_has_its_expected_and_recorded_answers() {
    // Gadgets, certificates and long puzzles have tests of their own.
    let folders = ["games", "mate", "q3sat", "steiner"].map(|folder| files(&root("instances").join(folder)));
    let (scratch, files) = (Scratch::new(), folders.concat());
    assert!(!files.is_empty());
    for file in files {
        let name = file.strip_prefix(root("")).unwrap().to_str().unwrap();
        let text = scratch.read(name);
        let (expected, answers) = match file.extension().unwrap_or_default().to_str().unwrap() {
            "pf" | "json" => position(&scratch, name),
            "qdimacs" | "cnf" => (stated(&text), formula(&scratch, &text.parse().unwrap())),
            _ => (stated(&text), points(&scratch, &text.parse().unwrap())),
        };
        assert!(!expected.is_empty(), "{name} has no `expect:` line");
        for claim in expected {
            assert!(answers.contains(&claim), "{name} expects {claim}, but has {answers:?}");
        }
        snapshot(&name.replace(['/', '.'], "-"), &answers.join("\n"));
    }
}

fn stated(text: &str) -> Vec<String> {
    text.lines().filter_map(|line| line.split_once("expect: ")).map(|parts| parts.1.into()).collect()
}

/// These fields of a command's answer, on which both engines agree.
fn agreed(scratch: &Scratch, command: &str, engines: &[&str], fields: &[&str]) -> String {
    let answers = engines.iter().map(|engine| {
        let answer = scratch.json(&format!("{command} --engine {engine}"));
        let values = fields.iter().map(|field| &answer[field]).filter(|value| !value.is_null());
        values.map(|value| value.to_string().replace('"', "")).join(" ")
    });
    answers.dedup().exactly_one().unwrap_or_else(|all| panic!("{command}: {:?}", all.collect_vec()))
}

/// What the file expects, and what is found, both in the words of `expect:` lines.
fn position(scratch: &Scratch, name: &str) -> (Vec<String>, Vec<String>) {
    let instance = Instance::read(scratch.path(name)).unwrap();
    let expected = stated(&instance.to_string());
    let mate = agreed(scratch, &format!("mate {name}"), &["search", "sat"], &["answer"]);
    let fewest = agreed(scratch, &format!("mate {name} --fewest"), &["auto", "sat"], &["moves"]);
    let mut answers =
        vec![format!("mate {mate}"), format!("fewest {}", if fewest.is_empty() { "none" } else { &fewest })];
    let depths = expected.iter().filter_map(|claim| match claim.split_once(' ') {
        Some(("win" | "loss" | "undecided", depth)) => Some(Some(depth.parse().unwrap())),
        Some(_) => None,
        None => Some(None),
    });
    answers.extend(depths.map(|depth| value(scratch, Path::new(name), &instance, depth)));
    (expected, answers)
}

fn value(scratch: &Scratch, file: &Path, instance: &Instance, depth: Option<u32>) -> String {
    let mut command = format!("solve {}", file.display());
    depth.iter().for_each(|depth| write!(command, " --depth {depth}").unwrap());
    let small = instance.position.board().area() <= BRUTE_AREA;
    let found =
        agreed(scratch, &command, if small { &["search"] } else { &["search", "sat"] }, &["answer", "depth"]);
    if small {
        let plain =
            brute::value(&instance.position, instance.move_limit(), depth, &Budget::default()).unwrap();
        assert_eq!(found, plain.to_string().replace(" in ", " "), "{command}");
    }
    if found == "undecided" { format!("undecided {}", depth.unwrap()) } else { found }
}

fn points(scratch: &Scratch, points: &PointSet) -> Vec<String> {
    let length = steiner::shortest_tree(points, &Budget::default()).unwrap().length();
    let board = steiner::board(points, length).unwrap();
    scratch.write("board.pf", board.instance().to_string());
    let moves = agreed(scratch, "mate board.pf --fewest", &["auto"], &["moves"]);
    assert_eq!(MoveLimit::AtMost(moves.parse().unwrap()), board.instance().move_limit());
    vec![format!("length {length}"), format!("fewest {moves}")]
}

fn formula(scratch: &Scratch, formula: &Formula) -> Vec<String> {
    let truth = formula.truth(&Budget::default()).unwrap();
    scratch.write("board.pf", q3sat::board(formula).unwrap().instance().to_string());
    let game = agreed(scratch, "solve board.pf", &["search"], &["answer"]);
    assert_eq!(game, if truth { "win" } else { "loss" });
    vec![truth.to_string(), game]
}
