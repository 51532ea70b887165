//! The commands on broken gadgets, which the binary cannot be given.

use clap::Parser;
use serde_json::Value;

use super::evidence::{Repeat, Written};
use super::inputs::Inputs;
use super::run::Run;
use super::*;
use crate::runtime::Shard;
use crate::verify::Case;
use crate::verify::gadgets::breaks;
use crate::verify::q3sat::Q3sat;

#[derive(Parser)]
struct Options {
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

#[test]
fn every_break_fails_its_lemma_with_exit_1() {
    let run = Options::parse_from(["verify"]).run;
    for broken in breaks::all() {
        let cases =
            gadgets::trials().into_iter().filter(|case| case.name.starts_with(broken.lemma)).collect();
        let inputs = Inputs::listed(cases, Shard::default()).unwrap();
        let report = run.check(&broken.gadgets, inputs, &Repeat::new("gadgets", "txt"), None).unwrap();
        assert_eq!(report.exit(), Exit::Failed, "{}", broken.name);
    }
}

#[test]
fn a_failed_formula_is_shrunk_saved_and_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let [failures, picture] = ["failed cases", "game.svg"].map(|name| folder.path().join(name));
    let Options { written, run } = Options::parse_from([
        "verify",
        "--failures",
        failures.to_str().unwrap(),
        "--picture",
        picture.to_str().unwrap(),
    ]);
    // With a hole of its own, a clause lets the king pass whatever the values are.
    let broken = breaks::all().into_iter().find(|broken| broken.name == "clause: a hole of its own").unwrap();
    let claim =
        Q3sat::new(crate::verify::Options::default().engines([Judge::Search])).gadgets(broken.gadgets);
    let input = "e 1 2 0 1 2 0 -1 0 -2 0".parse().unwrap();
    let inputs =
        Inputs::listed(vec![Case { name: "false".into(), input, arguments: None }], Shard::default());
    let repeat = Repeat::new("q3sat", "qdimacs").with_engines(&[Judge::Search]);
    let report = run.check(&claim, inputs.unwrap(), &repeat, Some(&written)).unwrap();
    assert_eq!(report.exit(), Exit::Failed);

    let json: Value = serde_json::to_value(&report).unwrap();
    let [file, repeat] = ["file", "repeat"].map(|key| json["cases"][0][key].as_str().unwrap());
    assert_eq!(shlex::split(repeat).unwrap(), ["pushfight", "verify", "q3sat", file, "--engine", "search"]);
    let saved: crate::reduce::q3sat::Formula = std::fs::read_to_string(file).unwrap().parse().unwrap();
    assert_eq!((saved.prefix().len(), saved.clauses().len()), (0, 1), "{saved}");
    assert!(std::fs::read_to_string(picture).unwrap().contains("FAILED"));
}
