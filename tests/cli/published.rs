//! Maks Verver's values of standard positions, and published formulas and point sets.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::scratch::{Scratch, root};
use crate::verify::cases;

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
#[ignore = "needs the published data"]
fn search_and_sat_find_exactly_the_published_mates() {
    for engine in ["search", "sat"] {
        let answers = sample(&format!("mate --engine {engine}"), 100, |_| true);
        assert_eq!(answers.len(), 9900);
        assert_mates(answers);
    }
}

#[test]
#[ignore = "needs the published data"]
fn ilp_agrees_on_a_sample() {
    assert_mates(sample("mate --engine ilp", 10, |_| true));
    assert_mates(sample("mate --engine ilp", 100, |value| value == "W1"));
}

#[test]
#[ignore = "needs the published data"]
fn search_finds_the_published_values_to_depth_3() {
    assert_values("search", 3, 10, &["L0", "W1", "L1", "W2", "L2", "W3", "L3"]);
    assert_values("search", 3, 1, &["W4", "L4", "W20", "T"]);
}

#[test]
#[ignore = "needs the published data"]
fn sat_finds_the_published_values_through_a_win_in_2() {
    assert_values("sat", 2, 3, &["L0", "W1", "L1", "W2"]);
}

#[test]
#[ignore = "needs the published data"]
fn the_index_column_names_the_same_positions() {
    for row in data("standard-values.tsv").lines().skip(1) {
        let (letters, index, _) =
            row.split('\t').map(str::parse::<pushfight::game::Position>).collect_tuple().unwrap();
        assert_eq!(letters.unwrap(), index.unwrap(), "{row}");
    }
}

#[test]
#[ignore = "needs the published data"]
fn white_wins_the_papers_example() {
    let scratch = Scratch::new();
    scratch.write("example.pf", data("q3sat-example.pf"));
    for engine in ["search", "sat"] {
        let answer = scratch.json(&format!("solve example.pf --engine {engine}"));
        assert!(answer["answer"] == "win" && answer["depth"] == 40, "{answer}");
    }
}

#[test]
#[ignore = "needs the published data"]
fn the_formulas_verify() {
    let scratch = Scratch::new();
    let data = root("../shared/data");
    let table = std::fs::read_to_string(data.join("qdimacs/truth.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let small = rows.filter(|row| row[2].parse::<u32>().unwrap() <= 8);
    let mut formulas: Vec<_> = small.map(|row| (format!("qdimacs/{}", row[0]), row[1] == "true")).collect();
    assert_eq!(formulas.len(), 26);
    let quirks = ["free-variable", "empty-clause", "wrapped-clause", "percent-trailer", "short-of-header"];
    formulas.extend((0..).zip(quirks).map(|(place, name)| (format!("quirks/{name}.qdimacs"), place >= 2)));
    for (file, truth) in formulas {
        let found = cases(
            &scratch,
            &format!("q3sat {data:?}/{file} --engine search --timeout 60"),
            0,
            &["source", "game"],
        );
        assert_eq!(found, json!([[truth, truth]]), "{file}");
    }
}

#[test]
#[ignore = "needs the published data"]
fn the_point_sets_verify() {
    let scratch = Scratch::new();
    let data = root("../shared/data");
    for (arguments, length) in [
        ("quirks/repeated-point.txt", 5),
        ("quirks/float-spelling.txt", 5),
        ("quirks/titled.csv", 5),
        ("steiner/estein1.stp --scale 100 --problem 1", 187),
        ("steiner/estein1.stp --scale 100 --problem 2", 164),
        ("steiner/estein1.stp --scale 100 --problem 3", 236),
    ] {
        let found = cases(&scratch, &format!("steiner {data:?}/{arguments}"), 0, &["length", "moves"]);
        assert_eq!(found, json!([[length, length + 3]]), "{arguments}");
    }
}

#[test]
#[ignore = "needs the published data, and the standard game's table in PUSHFIGHT_TABLE"]
fn the_standard_table_has_the_published_counts_and_values() {
    let table =
        pushfight::table::Table::open(std::env::var_os("PUSHFIGHT_TABLE").expect("PUSHFIGHT_TABLE is set"))
            .unwrap();
    let rows = |name| {
        data(name)
            .lines()
            .skip(1)
            .map(|line| line.split('\t').map(String::from).collect_tuple().unwrap())
            .collect_vec()
    };
    let ours = serde_json::to_value(&table).unwrap();
    assert_eq!(rows("standard-counts.tsv").len(), table.counts().len());
    for (value, all, halved) in rows("standard-counts.tsv") {
        let published = json!([all.parse::<u64>().unwrap(), 2 * halved.parse::<u64>().unwrap()]);
        assert_eq!(json!([ours["counts"][&value], ours["counts_after_push"][&value]]), published, "{value}");
    }
    for (letters, _, published) in rows("standard-values.tsv") {
        let value = table.value(&letters.parse().unwrap()).unwrap();
        let code = value
            .depth()
            .map_or("T".into(), |depth| format!("{}{depth}", value.to_string()[..1].to_uppercase()));
        assert_eq!(code, published, "{letters}");
    }
}
