//! `generate`.

use itertools::Itertools;

use crate::scratch::{Scratch, files, snapshot};

const FAMILIES: [&str; 5] = [
    "steiner --points 3 --grid 3",
    "q3sat --variables 1 --clauses 2",
    "dense --side 4 --holes 2",
    "sliding --side 5 --holes 1",
    "standard --depth 1",
];

fn texts(scratch: &Scratch, folder: &str) -> Vec<String> {
    files(&scratch.path(folder)).iter().map(|file| scratch.read(file)).collect()
}

#[test]
fn other_engines_confirm_the_stated_answers() {
    for family in FAMILIES {
        let scratch = Scratch::new();
        let listed = scratch.run(&format!("generate {family} --count 4 --seed 3 -o made")).exits(0).out;
        assert_eq!(listed.lines().map(|name| scratch.path(name)).collect_vec(), files(&scratch.path("made")));
        assert!(texts(&scratch, "made").iter().all(|text| text.contains("expect: ")), "{family}");
        assert_eq!(scratch.json("verify engines made --depth 0")["checked"], 4, "{family}");
        // The same bytes on every machine, and in every release that does not say otherwise.
        let name = family.split(' ').next().unwrap();
        snapshot(&format!("generate-{name}"), &texts(&scratch, "made")[..2].join("\n"));
    }
}

#[test]
fn shards_add_up_and_seeds_differ() {
    let scratch = Scratch::new();
    let make = |more: &str| scratch.run(&format!("generate steiner --count 12 {more}")).exits(0);
    make("-o whole --threads 1");
    (1..=5).for_each(|shard| _ = make(&format!("-o parts --shard {shard}/5")));
    make("-o other --seed 1");
    let whole = texts(&scratch, "whole");
    assert_eq!(whole, texts(&scratch, "parts"));
    assert_ne!(whole, texts(&scratch, "other"));
    assert!(["mate yes", "mate no"].iter().all(|answer| whole.iter().any(|text| text.contains(answer))));
}

#[test]
fn a_large_field_states_no_answer() {
    let scratch = Scratch::new();
    scratch.run("generate sliding --count 1 --side 20 --holes 5 -o made").exits(0);
    assert!(!texts(&scratch, "made")[0].contains("expect"));
}

#[test]
fn a_position_whose_answer_is_not_found_is_left_out() {
    let scratch = Scratch::new();
    scratch.run("generate dense --count 2 -o made --timeout 0").fails(3, "was left out");
    assert!(texts(&scratch, "made").is_empty());
    scratch.run("generate dense --count 2 -o made --holes 0").fails(2, "holes must number from 1 to 18");
}
