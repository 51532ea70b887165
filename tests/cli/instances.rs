//! The files in `instances/`, and snapshots of what no `expect:` line can hold: boards, behaviour and reports.

use itertools::Itertools;
use pushfight::format::Instance;
use pushfight::{Budget, certificate, gadget};

use crate::scratch::{Scratch, files, root, snapshot};

#[test]
fn every_instance_states_the_truth() {
    let report = Scratch::new().json("test instances");
    assert_eq!(report["checked"], files(&root("instances")).len());
}

/// An `expect:` line is only as good as whoever wrote it, so a second source must bear each one out.
#[test]
fn the_engines_agree_on_the_small_instances() {
    let report = Scratch::new().json("test instances/games instances/mate --engine search,sat --depth 0");
    let checks =
        report["cases"].as_array().unwrap().iter().flat_map(|case| case["checks"].as_array().unwrap());
    let stated = checks.filter(|check| check["expected"] == true).collect_vec();
    assert!(stated.len() > 30);
    assert!(stated.iter().all(|check| check["engines"] == serde_json::json!(["auto", "search", "sat"])));
}

#[test]
fn each_hard_instance_has_a_certificate_of_what_it_states() {
    let hard = files(&root("instances/hard"));
    let positions =
        hard.iter().filter(|file| file.extension().is_some_and(|ending| ending == "pf")).collect_vec();
    assert_eq!(2 * positions.len(), hard.len());
    for file in positions {
        let instance = Instance::read(file).unwrap();
        let inspection = certificate::check_file(file.with_extension("cert.xz"), &Budget::default()).unwrap();
        assert!(inspection.is_valid() && inspection.statement.position == instance.position, "{file:?}");
        assert!(
            instance.to_string().contains(&format!("expect: {}\n", inspection.statement.claim)),
            "{file:?}"
        );
    }
}

/// Each board is recorded only after `verify` has found it to have its input's answer.
#[test]
fn the_reductions_build_the_recorded_boards() {
    let scratch = Scratch::new();
    for (name, arguments) in [
        ("steiner", "steiner instances/steiner/cross.txt"),
        ("q3sat", "q3sat instances/q3sat/paper.qdimacs"),
        ("q3sat-1-move", "q3sat instances/q3sat/contradiction.qdimacs --moves 1"),
        ("q3sat-5-moves", "q3sat instances/q3sat/contradiction.qdimacs --moves 5"),
    ] {
        assert_eq!(
            scratch.json(&format!("verify {arguments} --engine auto"))["cases"][0]["certificate"],
            "checked"
        );
        snapshot(&format!("board-{name}"), &scratch.run(&format!("reduce {arguments}")).exits(0).out);
    }
}

/// `gadget describe` exits 0 only if the file's contract holds. The lines that it prints are left out, as others
/// would be as good.
#[test]
fn the_built_in_gadgets_behave_as_recorded() {
    let scratch = Scratch::new();
    let behaviour = |(name, _): &(&str, &str)| {
        let text = scratch.run(&format!("gadget describe instances/gadgets/{name}")).exits(0).out;
        let is_finding = |line: &&str| {
            let first = line.split_whitespace().next().unwrap_or_default();
            ["It", "Black", "From", "way", "The"].contains(&first)
                || line.contains(" to ") && first.parse::<u32>().is_ok()
        };
        format!("{name}\n{}\n", text.lines().filter(is_finding).join("\n"))
    };
    snapshot("gadget-behaviour", &gadget::BUILT_IN.iter().map(behaviour).join("\n"));
}
