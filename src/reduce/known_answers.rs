//! Tests against published answers and an outside solver. `cargo test -- --ignored` runs them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::q3sat::tests::random_formula;
use super::{q3sat, steiner};
use crate::format::points::{self, Scale};
use crate::format::{Instance, Source, qdimacs};
use crate::runtime::Budget;

fn data(name: &str) -> Source {
    Source::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name)).unwrap()
}

fn rows(table: &Source) -> Vec<Vec<&str>> {
    let rows = table.text().lines().filter(|line| !line.starts_with('#'));
    let rows = rows.map(|line| line.split('\t').collect_vec()).collect_vec();
    assert!(!rows.is_empty(), "{} has no rows", table.name());
    rows
}

#[test]
#[ignore = "needs the published data"]
fn shortest_trees_have_the_published_lengths() {
    for row in rows(&data("steiner/lengths.tsv")) {
        let source = data(&format!("steiner/{}", row[0]));
        let set =
            points::read(&source, Some(row[1].parse().unwrap()), row[3].parse().unwrap()).unwrap().value;
        let tree = steiner::shortest_tree(&set, &Budget::default()).unwrap();
        tree.check(&set).unwrap();
        assert_eq!([set.points().len().to_string(), tree.length().to_string()], [row[2], row[4]], "{row:?}");
    }
}

#[test]
#[ignore = "needs the published data"]
fn published_point_files_are_read_whole() {
    for (name, problems) in [("estein1.stp", 46), ("estein20.txt", 15), ("es10fst01.stp", 1)] {
        let sets = points::read_all(&data(&format!("steiner/{name}")), "1e7".parse().unwrap()).unwrap();
        assert_eq!(sets.value.len(), problems, "{name}");
    }
    let cities = points::read(&data("steiner/eil51.tsp"), None, Scale::default()).unwrap();
    assert_eq!(cities.value.points().len(), 51);
    for name in ["repeated-point.txt", "float-spelling.txt", "titled.csv"] {
        let set = points::read(&data(&format!("quirks/{name}")), None, Scale::default()).unwrap().value;
        assert_eq!(set.to_string(), "0 0\n3 2\n", "{name}");
    }
}

#[test]
#[ignore = "needs the published data"]
fn formulas_have_the_published_truth() {
    let table = data("qdimacs/truth.tsv");
    let suite = rows(&table).into_iter().map(|row| (format!("qdimacs/{}", row[0]), row[1] == "true"));
    let quirks = [
        ("free-variable", false),
        ("wrapped-clause", true),
        ("percent-trailer", true),
        ("empty-clause", false),
        ("short-of-header", true),
    ];
    for (name, truth) in suite.chain(quirks.map(|(name, truth)| (format!("quirks/{name}.qdimacs"), truth))) {
        let formula = qdimacs::read(&data(&name)).unwrap().value;
        assert_eq!(formula.truth(&Budget::default()), Ok(truth), "{name}");
        assert_eq!(formula.normalised().truth_by_enumeration(&Budget::default()), Ok(truth), "{name}");
    }
}

#[test]
#[ignore = "needs the published data"]
fn the_published_example_gives_the_reference_board() {
    let reference = data("q3sat-example.pf");
    let board = q3sat::board(&"a 1 0 e 2 0 1 -2 0 -1 2 0".parse().unwrap()).unwrap();
    assert_eq!(board.instance().position, Instance::from_source(&reference).unwrap().position);
    let uncommented = |text: &str| text.lines().filter(|line| !line.starts_with(';')).join("\n");
    assert_eq!(uncommented(&board.instance().to_string()), uncommented(reference.text()));
}

#[test]
#[ignore = "needs depqbf"]
fn the_solver_matches_depqbf() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut answers = Vec::new();
    for _ in 0..500 {
        let formula = random_formula(&mut rng, 60, 40);
        let mut depqbf = Command::new("depqbf").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        depqbf.stdin.take().unwrap().write_all(formula.to_string().as_bytes()).unwrap();
        let truth = formula.truth(&Budget::default()).unwrap();
        assert_eq!(depqbf.wait().unwrap().code(), Some(if truth { 10 } else { 20 }), "{formula}");
        answers.push(truth);
    }
    assert!(answers.contains(&true) && answers.contains(&false));
}
