//! The stored strategies over zones with one fault each, and the reason that is given for it.

use super::files::STORED_2;
use super::{rejections, validity};
use crate::certificate::{Premise, Validity};

/// Changes to a stored file, each as `old => new` with `; ` for a line break, and words of the reason that it is then
/// invalid. There are no words if it stays valid.
type Row = (&'static [&'static str], &'static str);

#[track_caller]
fn judge(marker: &str, rows: &[Row]) {
    let stored = STORED_2.iter().find(|text| text.contains(marker)).unwrap();
    let mut faults = String::new();
    for (changes, words) in rows {
        let text = changes.iter().fold(stored.to_string(), |text, change| {
            let (old, new) = change.split_once(" => ").unwrap();
            let [old, new] = [old, new].map(|part| part.replace("; ", "\n"));
            assert!(text.contains(&old), "no `{old}` in\n{text}");
            text.replacen(&old, &new, 1)
        });
        match validity(&text) {
            Validity::Valid(trusts) if words.is_empty() => assert!(trusts.contains(&Premise::Partition)),
            Validity::Invalid(reason) if !words.is_empty() && reason.contains(words) => {}
            other => faults += &format!("{other:?}, and not `{words}`, after {changes:?}\n"),
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn the_last_zone_holds_the_position_at_the_depth_claimed() {
    judge(
        "gap c1",
        &[
            (&["#Oo.o# => #Oxx.#"], ""),
            (&["within 1 => within 7"], ""),
            (&["#Oo.o# => #Oooo#"], "does not hold the position"),
            (&["#Oo.o# => #O..o#"], "does not hold the position"),
            (&["#Oo.o# => #Oo.X#"], "does not hold the position"),
            (&["within 1 => within 0"], "won only within 1"),
            (&["zone 0 => end"], "expected `zone`"),
            (&["win within 1 => undecided 1", "white wins => black holds"], "found `zones`"),
        ],
    );
    judge(
        "pocket c1",
        &[(&["within 1 => within 0"], "only within 1"), (&["#.oxox => #.o.ox"], "does not hold")],
    );
    judge(
        "pocket c1",
        &[(&["#Po.ox => #Poxox"], "does not hold"), (&["#Po.ox => #Poxox", "#.oxox => #.o.ox"], "")],
    );
}

#[test]
fn the_lines_of_a_zone_are_well_formed() {
    judge(
        "gap c1",
        &[
            (&["zone 1 => zone 2"], "expected `zone 1`"),
            (&["tie 0 => tie 1"], "expected `tie 0`"),
            (&["gap c1 d1 => gap d1 c1"], "in order"),
            (&["gap c1 d1 => gap"], "square"),
            (&["gap c1 => knot c1"], "`gap` or `pocket`"),
            (&["gap c1 => pocket c1"], "does not suit its tie"),
            (&["gap c1 => gap b1 c1"], "does not suit its tie"),
            (&["ties 0 => squares . c1; ties 0"], "does not suit its tie"),
            (&["ties 0 => ties 1"], "the number 1 yet"),
            (&["ties 0 => ties"], "cut short"),
            (&["zone 1 => zone 1; like 1"], "the number 1 yet"),
            (&["a1-b1 0 => a1-b1 1"], "the number 1 yet"),
            (&["squares ox => squares xo"], "some of `.ox`"),
            (&["squares ox => squares oO"], "some of `.ox`"),
            (&["squares ox b1 => squares ox"], "cut short"),
            (&["squares ox b1 => squares ox b1 a1"], "a1 is given twice"),
            (&["squares P b1 => squares P b1 a1"], "two anchors"),
        ],
    );
}

#[test]
fn the_heros_turn_works_throughout_its_zone() {
    judge(
        "gap c1",
        &[
            (&["; ties 0 => "], "may be illegal"),
            (&["squares ox b1 => squares .o b1"], "may be illegal"),
            (&["; ties 0 => ", "#Oo.o# => #Oo.o-"], "may drop a piece"),
            (&["a1-b1 0 => a1-b1"], "may be no mate"),
            (&["plays a1-b1 => plays b1-c1"], "step of a king"),
            (&["plays a1-b1 => plays a1-b1-c1"], "step of a king"),
            (&["squares P b1 => squares P b1; squares ox c1"], ""),
            (&["squares P b1 => squares P b1; squares o c1"], "may lead out"),
            (&["squares P b1 => squares P b1; squares ox d1"], "may lead out"),
            (
                &["zone 0; squares P b1; tie 0 gap c1 d1 => tie 0 gap c1 d1; zone 0; squares P b1; ties 0"],
                "may lead out",
            ),
        ],
    );
    judge(
        "pocket c1",
        &[
            (&["\"moves\": 1 => \"moves\": 0"], "too many moves"),
            (&["squares . a2 => squares .o a2"], "`a1-a2` may be illegal"),
            (&["plays a1-a2, => plays b2-a2,"], "`b2-a2` may be illegal"),
            (&["squares x e1 => squares ox e1"], "may be no mate"),
            (&["ox b1 c1 d1 => ox b1 d1"], "may be no mate"),
            (&["#Po.ox- => #Po.ox#"], "may be illegal"),
        ],
    );
}

#[test]
fn every_turn_of_the_opponents_is_answered() {
    judge(
        "pocket c1",
        &[
            (&["leads 0 1 => leads 0"], "no zone holds all"),
            (&["leads 0 1 => leads 1"], "no zone holds all"),
            (&["leads 0 1 => leads 1 0"], "must rise"),
            (&["; opens 0 => "], "no zone holds all"),
            (&["; ties 0 => "], "more pockets are opened"),
            (&["pocket c1 c2 => gap c1 c2"], "the zone's own pockets"),
            (&["; ties 0; opens 0 => "], "not the same throughout"),
            (&["; opens 0 => ", "o b1 d1 b2 => ox b1; squares o d1 b2"], "not the same throughout"),
            (&["; zone 2 => ; tie 1 gap c1; zone 2", "ties 0 => ties 0 1"], "shares a square"),
            (&["#Xo.# => #Xo.-", ". a2 c4 => . a2; squares .o c4"], "Black may mate by a4-b4"),
            (&["#Xo.# => #Xoo-", ". a2 c4 => . a2; squares o c4"], "Black may mate by a4-b4"),
            (&["#Xo.# => #Xox-", ". a2 c4 => . a2; squares ox c4"], "Black may mate by a4-b4"),
            (&["#Xo.# => #Xox-", ". a2 c4 => . a2; squares x c4"], ""),
        ],
    );
}

#[test]
fn a_threat_answers_only_the_turns_that_leave_it_standing() {
    judge(
        "threats 0",
        &[
            (&["; leads 0 => "], "no zone holds all that c1-b1,a4-b4"),
            (&["; leads 0 => ", "zone 1 => pattern 1 mate b2-b1; zone 1", "threats 0 => threats 0 1"], ""),
            (
                &[
                    "; leads 0 => ",
                    "zone 1 => pattern 1 mate b2-b1; zone 1",
                    "threats 0 => threats 0 1",
                    "in 1 => in 0",
                ],
                "won only within 1",
            ),
            (&["; threats 0 => "], "not the same throughout"),
            (&["\"moves\": 1 => \"moves\": 2"], "no threat stands after c1-b1"),
            (&["squares o c1 => squares .o c1"], "no threat stands after no move"),
            (&["#Oo.# => #Oo.-"], "a king may get"),
            (&["0 mate a1-b1,b1-c1 => 0 quiet b2-b1,a1-b1-c1"], "must be a mate"),
            // A square that may be a hole joins White's king to the threat's column.
            (&["\"-###-\",\"-#X => \"-#o#-\",\"-#X"], "a king may get"),
            (&["\"-###-\",\"-#X => \"-#o#-\",\"-#X", ".ox b4 => o b4"], ""),
        ],
    );
}

#[test]
fn a_king_is_fenced_out_and_the_moves_are_certain() {
    macro_rules! threatened {
        ($squares:literal) => {
            concat!(
                "strategy black wins; zones; pattern 0 mate a1-b1; zone 0; squares Y a1; ",
                $squares,
                "; threats 0"
            )
        };
    }
    macro_rules! stuck {
        ($lines:literal) => {
            concat!("strategy white wins; zones; tie 0 gap b3 c3; zone 0; squares P a1; ", $lines)
        };
    }
    let lost = "loss within 1";
    let near = "a king may get";
    let rooms = "-###- #xx.# -###- #P#-- -#---";
    let in_the_row = "strategy black wins; zones; pattern 0 mate a1-b1-c1; zone 0; squares X a1; squares O b1; \
                      squares o c1; threats 0";
    let plain = "-###- #Oo.# -###- #Yo-- -##--";
    let niche = "-###- #Oo.# -###- -#.#- #Yo-- -##--";
    rejections::judge(&[
        ("#XOo", "0", lost, in_the_row, near),
        ("#XOo", "1", lost, in_the_row, near),
        (plain, "0", lost, threatened!("squares o b1; squares O a3"), ""),
        (plain, "0", lost, threatened!("squares ox b1; squares O a3"), "no zone holds all"),
        (niche, "1", lost, threatened!("squares o b1; squares O a4"), "no threat stands after no move"),
        (
            "-####- #Oo.x- -####- #Yo--- -##---",
            "1",
            lost,
            threatened!("squares o b1 b3; squares O a3; squares . c3; squares x d3"),
            near,
        ),
        (rooms, "1", lost, stuck!("squares x a3 b3; squares . c3"), ""),
        (rooms, "1", lost, stuck!("squares ox a3; squares x b3; squares . c3"), "not the same"),
        (rooms, "1", lost, stuck!("squares o a3; squares .x b3 c3; ties 0"), "not the same"),
    ]);
}

#[test]
fn a_zone_may_not_have_ties_without_end() {
    let ties: String = (0..5001).map(|number| format!("tie {number} gap c1 d1\n")).collect();
    let numbers: String = (0..5001).map(|number| format!(" {number}")).collect();
    let text = STORED_2[0].replace("tie 0 gap c1 d1\n", &ties).replace("ties 0", &format!("ties{numbers}"));
    assert!(
        matches!(validity(&text), Validity::Invalid(reason) if reason.contains("may have 10000 squares"))
    );
}
