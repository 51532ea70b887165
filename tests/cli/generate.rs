//! `generate`.

use itertools::Itertools;

use crate::scratch::{Scratch, files, snapshot};

const FAMILIES: [&str; 6] = [
    "steiner --points 3 --grid 3",
    "q3sat --variables 1 --clauses 2",
    "dense --side 4 --holes 2",
    "sliding --side 5 --holes 1",
    "game --columns 3 --moves 1",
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

#[test]
fn replacing_a_family_is_noted_and_can_be_avoided() {
    let scratch = Scratch::new();
    let make = |more: &str| scratch.run(&format!("generate steiner --count 2 -o made {more}")).exits(0);
    assert_eq!(make("--points 3").err, "");
    assert_eq!(make("--points 3").err, "");
    let notes = make("--points 4").err;
    for words in ["replaced made/steiner-0-000001.pf", "replaced made/steiner-0-000002.pf", "--sized-names"] {
        assert!(notes.contains(words), "{notes}");
    }
    for points in [3, 4] {
        assert_eq!(make(&format!("--points {points} --sized-names")).err, "");
    }
    assert_eq!(texts(&scratch, "made").len(), 6);
    assert_eq!(
        scratch.read("made/steiner-points4-grid10-0-000002.pf"),
        scratch.read("made/steiner-0-000002.pf")
    );
}

#[test]
fn a_graded_family_is_the_families_of_its_sizes_in_order() {
    let scratch = Scratch::new();
    let make = |more: &str| scratch.run(&format!("generate steiner --count 2 {more}")).exits(0).out;
    let graded = make("--points 3..4 --grid 10,5 -o graded");
    let sizes = [(3, 5), (3, 10), (4, 5), (4, 10)];
    let singly =
        sizes.map(|(points, grid)| make(&format!("--points {points} --grid {grid} --sized-names -o each")));
    assert_eq!(graded, singly.concat().replace("each/", "graded/"));
    (1..=3).for_each(|shard| _ = make(&format!("--points 3,4 --grid 5,10 --shard {shard}/3 -o parts")));
    assert_eq!(texts(&scratch, "graded"), texts(&scratch, "each"));
    assert_eq!(texts(&scratch, "graded"), texts(&scratch, "parts"));
}

#[test]
fn a_bad_size_is_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    for (sizes, words) in [
        ("--columns 3-5", "a range such as 3..8"),
        ("--columns 5..3", "lower end"),
        ("--columns 3..4000000000", "at most 10000 sizes"),
        ("--columns 3..26 --depth 1..5000", "at most 10000 sizes"),
        ("--columns 3..27", "not 27"),
    ] {
        scratch.run(&format!("generate game --count 1 {sizes} -o made")).fails(2, words);
        assert!(!scratch.path("made").exists());
    }
}
