//! Maks Verver's values of standard positions, and the board of the paper's example.

use itertools::Itertools;
use serde_json::Value;

use crate::scratch::{Scratch, root};

fn data(name: &str) -> String {
    let path = root("../shared/data").join(name);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Runs a batch on the first `each` positions of every wanted value. Returns each value with its answer.
fn sample(command: &str, each: usize, wanted: impl Fn(&str) -> bool) -> Vec<(String, Value)> {
    let table = data("standard-values.tsv");
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect_tuple().unwrap());
    let groups = rows.map(|(letters, _, value)| (value, letters)).into_group_map();
    let chosen = groups.iter().filter(|group| wanted(group.0)).sorted();
    let chosen = chosen.flat_map(|(value, all)| all[..each].iter().map(move |x| (value, x))).collect_vec();
    assert!(!chosen.is_empty());
    let scratch = Scratch::new();
    scratch.write("list", chosen.iter().map(|row| row.1).join("\n"));
    let answers = scratch.run(&format!("{command} --batch list --json")).exits(0).rows();
    chosen.iter().map(|row| row.0.to_string()).zip_eq(answers).collect()
}

fn assert_mates(answers: Vec<(String, Value)>) {
    for (value, answer) in answers {
        assert_eq!(answer["answer"], if value == "W1" { "yes" } else { "no" }, "{value}: {answer}");
    }
}

fn assert_values(engine: &str, depth: u64, each: usize, values: &[&str]) {
    let command = format!("solve --engine {engine} --depth {depth}");
    for (value, answer) in sample(&command, each, |value| values.contains(&value)) {
        let turns = value[1..].parse().ok().filter(|&turns| turns <= depth);
        let name = turns.map_or("undecided", |_| if value.starts_with('W') { "win" } else { "loss" });
        assert!(answer["answer"] == name && answer["depth"].as_u64() == turns, "{value}: {answer}");
    }
}

#[test]
#[ignore = "needs the reference data in ../shared/data"]
fn search_and_sat_find_exactly_the_published_mates() {
    for engine in ["search", "sat"] {
        let answers = sample(&format!("mate --engine {engine}"), 100, |_| true);
        assert_eq!(answers.len(), 9900);
        assert_mates(answers);
    }
}

#[test]
#[ignore = "needs the reference data in ../shared/data"]
fn ilp_agrees_on_a_sample() {
    assert_mates(sample("mate --engine ilp", 10, |_| true));
    assert_mates(sample("mate --engine ilp", 100, |value| value == "W1"));
}

#[test]
#[ignore = "needs the reference data in ../shared/data"]
fn search_finds_the_published_values_to_depth_3() {
    assert_values("search", 3, 10, &["L0", "W1", "L1", "W2", "L2", "W3", "L3"]);
    assert_values("search", 3, 1, &["W4", "L4", "W20", "T"]);
}

#[test]
#[ignore = "needs the reference data in ../shared/data"]
fn sat_finds_the_published_values_through_a_win_in_2() {
    assert_values("sat", 2, 3, &["L0", "W1", "L1", "W2"]);
}

#[test]
#[ignore = "needs the reference data in ../shared/data"]
fn the_index_column_names_the_same_positions() {
    for row in data("standard-values.tsv").lines().skip(1) {
        let (letters, index, _) =
            row.split('\t').map(str::parse::<pushfight::game::Position>).collect_tuple().unwrap();
        assert_eq!(letters.unwrap(), index.unwrap(), "{row}");
    }
}

#[test]
#[ignore = "needs the reference data in ../shared/data"]
fn white_wins_the_papers_example() {
    let scratch = Scratch::new();
    scratch.write("example.pf", data("q3sat-example.pf"));
    for engine in ["search", "sat"] {
        let answer = scratch.json(&format!("solve example.pf --engine {engine}"));
        assert!(answer["answer"] == "win" && answer["depth"] == 40, "{answer}");
    }
}
