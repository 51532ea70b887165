//! Whatever is done to an export or a solver's output, a "yes" comes with a turn that mates.

use super::decode::from_sources;
use crate::engine::Verdict;
use crate::format::Source;
use crate::format::mutation::mutants;
use crate::runtime::Budget;

macro_rules! fixture {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/", $name))
    };
}

const PAIRS: [(&str, &str); 11] = [
    (fixture!("v1.cnf"), fixture!("cadical.out")),
    (fixture!("v1.cnf"), fixture!("minisat.out")),
    (fixture!("v1.lp"), fixture!("cbc.out")),
    (fixture!("v1.lp"), fixture!("glpsol.out")),
    (fixture!("v1.mps"), fixture!("glpsol-raw.out")),
    (fixture!("v1.qdimacs"), fixture!("depqbf.out")),
    (fixture!("v1.lp"), fixture!("solvers/highs-pretty.out")),
    (fixture!("solvers/v1-names-last.lp"), fixture!("solvers/scip.out")),
    (fixture!("solvers/v1.opb"), fixture!("solvers/clasp.out")),
    (fixture!("solvers/v1.wcnf"), fixture!("solvers/rc2.out")),
    (fixture!("solvers/v1.qcir"), fixture!("solvers/qcir.out")),
];

const BYTES_FOR_ALL_MUTANTS: usize = 600;

/// Whether the pair gave a turn.
fn gives_sound_turn(export: &Source, output: &Source) -> bool {
    let Ok(decoded) = from_sources(export, output, &Budget::default()) else { return false };
    let is_mate = decoded.depth.is_none();
    let Some(turn) = decoded.answer.turn else {
        assert!(!is_mate || decoded.answer.verdict != Verdict::Yes, "{export:?} {output:?}");
        return false;
    };
    let played = decoded.position.play_within(&turn, decoded.moves).unwrap();
    assert!(!is_mate || played.winner() == Some(decoded.position.mover()), "{export:?} {output:?}");
    true
}

#[test]
fn damaged_exports_and_outputs_never_give_a_false_turn() {
    for (export, output) in PAIRS {
        let whole = (Source::new("export", export), Source::new("output", output));
        assert!(gives_sound_turn(&whole.0, &whole.1));
        // Each mutant costs a reading of the whole export, so a long one gets fewer.
        let sparsely = export.len().div_ceil(BYTES_FOR_ALL_MUTANTS);
        assert!(
            mutants(&[export]).step_by(sparsely).filter(|export| gives_sound_turn(export, &whole.1)).count()
                > 0
        );
        assert!(
            mutants(&[output]).step_by(sparsely).filter(|output| gives_sound_turn(&whole.0, output)).count()
                > 0
        );
    }
}
