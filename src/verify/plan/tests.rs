//! Plans on broken gadgets, which no file can give them.

use super::*;
use crate::reduce::q3sat::Formula;
use crate::verify::gadgets::{Trial, breaks};
use crate::verify::q3sat::Q3sat;
use crate::verify::{Case, Judge, Options, Rerun};

#[test]
fn every_break_fails_its_lemma() {
    for broken in breaks::all() {
        let trials = Trial::all().into_iter().filter(|trial| trial.to_string().starts_with(broken.lemma));
        let cases = trials.map(|input| Case { name: input.to_string(), input, rerun: None }).collect();
        let plan = Plan::new(broken.gadgets, "pf", Found::default(), |shard| Sweep::listed(cases, shard));
        let report = plan.run(&Settings::default(), &Budget::default()).unwrap();
        assert_eq!(report.status(), Status::Failed, "{}", broken.name);
    }
}

#[test]
fn a_failed_formula_is_shrunk_and_saved() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("false.qdimacs");
    std::fs::write(&file, "e 1 2 0 1 2 0 -1 0 -2 0").unwrap();
    // With a hole of its own, a clause lets the king pass whatever the values are.
    let broken = breaks::all().into_iter().find(|broken| broken.name == "clause: a hole of its own").unwrap();
    let check = Q3sat::new(Options::default().engines([Judge::Search])).gadgets(broken.gadgets);
    let settings = Settings::default().save_failures(folder.path().join("failed cases")).keep_exhibits();
    let mut report =
        Plan::q3sat(check, Inputs::Files(vec![file])).run(&settings, &Budget::default()).unwrap();
    assert_eq!(report.status(), Status::Failed);
    assert!(report.cases().all(|(_, record)| record.exhibit().is_some()));

    let mut saved = Vec::new();
    report.set_repeat_commands(|_, rerun| {
        let Rerun::Saved(file) = rerun else { panic!("{rerun:?}") };
        saved.push(Formula::read(file).unwrap().value);
        String::new()
    });
    let sizes: Vec<_> =
        saved.iter().map(|formula| (formula.prefix().len(), formula.clauses().len())).collect();
    assert_eq!(sizes, [(0, 1)]);
}
