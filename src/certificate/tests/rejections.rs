//! Small certificates with one fault each, and the reason that is given for it.

use super::files::{ROUNDS, STEINER, STORED};
use super::{certificate, validity};
use crate::certificate::{Premise, Validity};

/// The board, the limit on moves, the claim, the evidence, and words of the reason; none if it is valid.
type Row = (&'static str, &'static str, &'static str, &'static str, &'static str);

#[track_caller]
pub(super) fn judge(rows: &[Row]) {
    for &(board, moves, claim, evidence, words) in rows {
        let text = certificate(board, moves, claim, evidence);
        match validity(&text) {
            Validity::Valid(_) if words.is_empty() => {}
            Validity::Invalid(reason) if !words.is_empty() && reason.contains(words) => {}
            other => panic!("{other:?}, and not `{words}`, for\n{text}"),
        }
    }
}

#[test]
fn a_mate_is_replayed() {
    judge(&[
        ("#O.x", "1", "mate yes", "mates a1-b1,b1-c1", ""),
        ("#O.x", "0", "mate yes", "mates a1-b1,b1-c1", "line 2: a turn has 1 moves, and the limit is 0"),
        ("#O.x", "0", "fewest 1", "mates a1-b1,b1-c1", ""),
        ("#O.x", "2", "fewest 0", "mates a1-b1,b1-c1", "the limit is 0"),
        ("#O.x", "2", "fewest 2", "mates a1-b1,b1-c1; turns", "line 3: White mates by a1-b1,b1-c1"),
        ("#O.x", "2", "mate yes", "mates a1-c1,b1-c1", "c1 is occupied"),
        ("#Oo", "2", "mate yes", "mates a1-b1", "no enemy piece"),
        ("#Ox.", "2", "mate yes", "mates a1-b1", "no enemy piece"),
        ("#O.x", "1", "mate no", "", "expected evidence about the king on a1, and found `end`"),
        ("#O.x", "0", "fewest none", "", "evidence about the king"),
        ("#Ox", "0", "mate no", "", "evidence about the king"),
        ("#Ox", "2", "mate yes", "mates", "the line is cut short"),
        ("#Ox", "2", "mate yes", "mates \u{1b}[2J", "`?[2J`"),
    ]);
}

#[test]
fn a_class_may_not_be_left_out() {
    judge(&[
        ("#O.o.#", "unlimited", "mate no", "", ""),
        ("#O.x", "unlimited", "mate no", "classes", "evidence about the king"),
        ("#Ox", "unlimited", "mate no", "classes", "evidence about the king"),
        ("#O.x", "unlimited", "mate no", "classes; class a1 1 right 1 1", "a1-b1 leaves the listed classes"),
        (
            "#O.x",
            "unlimited",
            "mate no",
            "classes; class a1 1 right 1 1; class b1 1 left 1 1",
            "might mate from b1",
        ),
        ("#O.x", "unlimited", "mate no", "classes; class a1 1 right 1 2", "a1 cannot have"),
        ("#Oo.x", "unlimited", "mate no", "classes; class a1 1 right 1 2", "a1 cannot have"),
        ("#.O.x", "unlimited", "mate no", "classes; class b1 1 right 1 2", "b1 cannot have"),
        ("#O.x", "unlimited", "mate no", "classes; class c1 1 left 1 1", "c1 cannot have"),
        ("#O.x", "unlimited", "mate no", "classes; class a1 1 right 0 1", "out of order"),
        ("#O..x", "unlimited", "mate no", "classes; class a1 1 right 2 1", "out of order"),
        ("#O..x", "unlimited", "mate no", "classes; class a1 1 right 1 1 right 1 2", "out of order"),
        ("#O.x", "unlimited", "mate no", "classes; class a1 0 right 1 1", "no such run"),
        ("#O.x", "unlimited", "mate no", "classes; class a1 4 right 1 1", "no such run"),
        ("#O.x", "unlimited", "mate no", "classes; class a1 1", "cut short"),
        ("#O.x", "unlimited", "mate no", "classes; class a2 1 right 1 1", "a2 is not on the board"),
    ]);
}

#[test]
fn a_strategy_must_keep_its_depths() {
    judge(&[
        ("#Ox", "0", "win 1", "strategy white wins; first a1-b1", ""),
        ("#Ox", "0", "win within 0", "strategy white wins; first a1-b1", "may not drop"),
        ("#Ox", "0", "win 0", "strategy white wins; first a1-b1", "may not drop"),
        ("#Ox", "0", "win 2", "strategy white wins; first a1-b1", "expected `strategy`"),
        ("#Oo", "0", "win 1", "strategy white wins; first a1-b1", "may not drop"),
        ("#Ox", "0", "win 1", "strategy black wins; first a1-b1", "expected `strategy white wins`"),
        ("#Ox", "0", "win 1", "strategy white holds; first a1-b1", "expected `strategy white wins`"),
        ("#Ox.", "0", "win 1", "strategy white wins; first a1-b1 0; node 0", ""),
        ("#Ox.", "0", "win 1", "strategy white wins; first a1-b1 0", "expected `node`"),
        ("#Ox.", "0", "win 1", "strategy white wins; first a1-b1 0; node 1", "expected `node 0`"),
        ("#Ox.", "0", "win 1", "strategy white wins; first a1-b1 1; node 0", "1 cannot follow one of 1"),
        ("#Ox.", "0", "win 1", "strategy white wins; first a1-b1 forever; node 0", "cannot follow"),
        ("#Ox.", "0", "undecided 0", "strategy white holds; first a1-b1 0", ""),
        ("#Ox.", "0", "loss 0", "strategy black wins; node 0", "no answer to a1-b1"),
        ("#Ox", "0", "loss 0", "strategy black wins; node 0", "White mates by a1-b1"),
        ("#Oo", "0", "loss 0", "strategy black wins; node 0", ""),
        ("#Oo", "0", "loss 0", "strategy black wins; node 0; reply a1-b1 a1-b1 0", "ends the game"),
        ("#Oo", "0", "loss 1", "strategy black wins; node 0", "expected `strategy`"),
        ("#Oo", "0", "undecided 0", "", "expected `strategy`"),
        ("#Ox.", "2", "draw", "strategy black holds", "expected `node`"),
    ]);
}

#[test]
fn a_pattern_must_be_playable() {
    // White's one push leaves the pawn on a1, at the open edge. Black then needs a move to get next to it.
    const BOARD: &str = "-#--- #O#-- #o##- -..X# -###-";
    let with = |moves, claim, pattern: &str| {
        let text = certificate(
            BOARD,
            moves,
            claim,
            &format!("strategy black wins; pattern 0 {pattern}; node 0; uses 0"),
        );
        match validity(&text) {
            Validity::Invalid(reason) => reason,
            valid => format!("{valid:?}"),
        }
    };
    for (moves, claim, pattern, words) in [
        ("0", "loss within 1", "mate c1-b1,b1-a1", "too many moves"),
        ("1", "loss within 0", "mate c1-b1,b1-a1", "pattern 0 is of no use"),
        ("1", "loss within 1", "quiet c1-b1-a1", "pattern 0 is of no use"),
        ("1", "loss within 1", "drop c1-b1,b1-a1", "expected `mate` or `quiet`"),
        ("1", "loss within 1", "mate c1-a1", "no path"),
        ("1", "loss within 1", "mate a1", "no path"),
        ("1", "loss within 1", "mate b1-c1", "push does not work"),
        ("1", "loss within 1", "quiet c1-b1", "push does not work"),
        ("1", "loss within 1", "mate c1-b1,c1-b1-a1", "no king"),
        ("1", "loss within 1", "mate c1-b1,b1-c1-b1-a1", "push does not work"),
        ("2", "loss within 1", "mate c1-b1,c1-b1,b1-a1", "no piece, or no way"),
        ("2", "loss within 1", "mate c1-b1,a1-b1,b1-a1", "no piece, or no way"),
        ("1", "loss within 1", "mate a2-a1,b1-a1", "push does not work"),
    ] {
        let reason = with(moves, claim, pattern);
        assert!(reason.contains(words), "{pattern}: {reason}");
    }
    assert!(with("0", "loss within 1", "mate c1-b1-a1").contains("no answer to a3-a2"));
}

/// Replaces one piece of a stored certificate at a time, and expects these words of the reason.
#[track_caller]
fn judge_edits(text: &str, edits: &[(&str, &str, &str)]) {
    for &(from, to, words) in edits {
        assert!(text.contains(from), "{from}");
        let found = validity(&text.replacen(from, to, 1));
        assert!(matches!(&found, Validity::Invalid(reason) if reason.contains(words)), "{to}: {found:?}");
    }
}

#[test]
fn a_stored_strategy_has_nothing_to_spare() {
    let [win, _, draw, ..] = STORED;
    judge_edits(
        win,
        &[
            ("win 3", "win 4", "a depth of 1 cannot follow one of 3"),
            ("win 3", "win 2", "a depth of 2 cannot follow one of 2"),
            ("\"moves\": 1", "\"moves\": 2", "no answer"),
            ("uses 2 3", "uses 2", "no answer"),
            ("uses 2 3", "uses 2 4", "pattern 4 is of no use"),
            ("reply d1-c1 c2-b2 1\n", "", "no answer to d1-c1"),
            ("c2-b2 1", "c2-b2 2", "cannot follow"),
            ("c2-b2 1", "c2-b2 0", "of no use"),
            ("pattern 1 mate b1-b2,b2-a2", "pattern 1 mate b1-a1", "given twice"),
            ("pattern 1 ", "pattern 2 ", "expected `pattern 1`"),
        ],
    );
    judge_edits(draw, &[(" forever\n", " 18446744073709551615\n", "cannot follow one of forever")]);
}

#[test]
fn a_stored_set_of_classes_has_nothing_to_spare() {
    judge_edits(
        STORED[3],
        &[
            ("class d3 1 up 2 2\n", "", "d4-d3 leaves"),
            ("up 1 2 down 1 1", "up 2 2 down 1 1", "leaves"),
            ("up 1 2 down 1 1", "up 1 1 down 1 1", "leaves"),
            ("up 1 2 down 1 1", "up 1 2", "leaves"),
            ("a5 4", "a5 3", "leaves"),
            ("#O.oo#", "#O..o#", "leaves"),
        ],
    );
}

#[test]
fn a_table_must_satisfy_each_inequality() {
    judge_edits(
        STORED[4],
        &[
            ("\"moves\": 6", "\"moves\": 7", "allows a set of 7 pieces"),
            ("trees f2", "trees e2", "expected `trees f2`"),
            ("costs 3 1 0 6 5 6 6", "costs 4 2 1 7 6 7 7", "must cost 0"),
            ("costs 3 1 0 6 5 6 6", "costs 4 1 0 6 5 6 6", "above a neighbour's"),
            ("costs 3 1 0 6 5 6 6", "costs 3 1 0 6 5 6", "cut short"),
            ("costs 3 1 0 6 5 6 6", "costs -1 1 0 6 5 6 6", "out of range"),
            ("costs 3 1 0 6 5 6 6", "costs 536870913 1 0 6 5 6 6", "out of range"),
            ("costs 5 5 5 6 6 7 7", "costs 6 6 6 7 7 8 8", "above the sum"),
            ("costs 5 5 5 6 6 7 7", "costs 6 6 5 6 6 7 7", "above the sum"),
            ("costs 6 6 6 7 7 7 7\nend", "costs 5 5 5 6 6 6 6\nend", "allows a set of 6 pieces"),
            ("costs 6 6 6 7 7 7 7\nend", "costs 7 7 7 8 8 8 8\nend", "above the sum"),
            ("costs 6 6 6 7 7 7 7\nend", "end", "expected `costs`"),
            ("holes 3", "holes 2", "must rise"),
            ("holes 3", "holes 4", "must rise"),
            ("holes 2", "holes 1\nholes 2", "does not start in"),
            ("class d2 1 right 2 2", "class d2 1 right 2 3", "cannot have"),
            ("class d2 1 right 2 2", "class a1 1 right 1 1", "cannot have"),
        ],
    );
    judge(&[("#Oo.x", "1", "mate no", "trees a1", "without moving")]);
    let pools =
        certificate(&format!("#O{}# {}x#", "o.".repeat(24), "-".repeat(49)), "30", "mate no", "trees a2");
    assert!(matches!(validity(&pools), Validity::Invalid(reason) if reason.contains("25 terminals")));
}

#[test]
fn a_pruned_table_may_leave_out_only_what_is_excused() {
    judge_edits(
        STEINER,
        &[
            ("\"certificate\": 2", "\"certificate\": 1", "needs version 2"),
            ("\"moves\": 6", "\"moves\": 7", "allows a set of 7 pieces"),
            ("\"moves\": 6", "\"moves\": 8", "reach is out of range"),
            ("steiner d2", "steiner c2", "expected `steiner d2`"),
            ("case 3 7 a2", "case 3 536870912 a2", "reach is out of range"),
            ("case 3 7 a2", "case 0 7 a2", "start from 1"),
            ("case 3 7 a2", "case 4 7 a2", "no case covers a mate"),
            ("case 3 7 a2", "case 3 7 a2 a2", "a2 is a goal twice"),
            ("case 3 7 a2", "case 3 7", "is not a square"),
            ("\nend", "\ncase 2 7 a3\nend", "may not fall"),
            ("depths 0 1 2 0", "depths 1 1 2 0", "a goal must have depth 0"),
            ("depths 0 1 2 0", "depths 0 3 2 0", "deeper than the terminal"),
            ("depths 0 1 2 0", "depths 0 2 2 0", "enters more moats than it costs"),
            ("depths 0 1 2 0", "depths 0 1 536870913 0", "out of range"),
            ("depths 0 1 2 0", "depths 0 1 2", "cut short"),
            ("slack 1 1", "slack 2 1", "slack of a goal"),
            ("slack 1 1", "slack 1 2", "slack rises"),
            ("row 1 2 1 0\n", "", "set 1 lacks an entry where its parts meet"),
            ("row 1 2 1 0", "row 1 1:1 0", "set 1 lacks an entry next to"),
            ("row 1 2 1 0", "row 1 3 1 0", "set 1 lacks an entry next to"),
            ("row 1 2 1 0", "row 1 1 1 0", "set 1 has an entry that no offer gives"),
            ("row 1 2 1 0", "row 1 2 1 0 6:9", "too long"),
            ("row 1 2 1 0", "row 1 2 1 -1", "expected an entry"),
            ("row 1 2 1 0", "row 1 2 1 536870912", "expected an entry"),
            ("row 1 2 1 0", "row 1", "expected an entry"),
            ("row 1 2 1 0", "row 0 2 1 0", "no such set"),
            ("row 1 2 1 0", "row 16 2 1 0", "no such set"),
            ("row 3 3\nrow 5 5", "row 5 5\nrow 3 3", "out of order"),
            ("row 5 5", "row 5 5\nrow 8 4:1 2:0", "out of order"),
            ("row 5 5", "row 5 5\nrow 9 9", "set 9 has an entry that no offer gives"),
        ],
    );
    judge(&[
        ("#Oo.x", "1", "mate no", "steiner a1", "without moving"),
        ("#O.o# ---x#", "9", "mate no", "steiner a2", "no case covers a mate from c2"),
    ]);
    let board = format!("#O{}# {}x#", "o.".repeat(64), "-".repeat(129));
    let pools = certificate(&board, "70", "mate no", "steiner a2; case 1 70 b2");
    assert!(matches!(validity(&pools), Validity::Invalid(reason) if reason.contains("65 terminals")));
}

#[test]
fn a_stage_may_not_be_missing_late_or_narrow() {
    const FIRST: &str = "stage e5 1 2 .......40. 0";
    const SPARE: &str = "stage e5 5 4 .......40. 1 ...80.80.80.80.";
    judge_edits(
        ROUNDS,
        &[
            ("\"moves\": 13", "\"moves\": 14", "no stage has the king on"),
            ("\"moves\": 13", "\"moves\": 8001", "cannot count beyond"),
            ("rounds d5", "rounds e5", "expected `rounds d5`"),
            ("d5 e4 a4 e1", "d5 e4 a4", "is not listed"),
            ("d5 e4 a4 e1", "d5 e4 a4 e1 e4", "expected different holes"),
            ("d5 e4 a4 e1", "d5 e4 a4 e1 e2", "expected different holes"),
            (FIRST, "", "no stage has the king on e5 after 2 moves"),
            (FIRST, "stage e5 1 3 .......40. 0", "no stage has the king on e5 after 2 moves"),
            (FIRST, "stage e5 1 2 ......80. 0", "no stage has the king on e5 after 2 moves"),
            (FIRST, "stage e5 8 2 .......40. 0", "no stage has these numbers"),
            (FIRST, "stage e5 0 2 .......40. 0", "no stage has these numbers"),
            (FIRST, "stage e5 1 -2 .......40. 0", "at `-2`"),
            (FIRST, "stage e5 1 2 .......40. 1", "no stage has these numbers"),
            (FIRST, "stage e5 1 2 .......8000. 0", "a row of 15 bits"),
            (FIRST, "stage e5 1 2 ................ 0", "up to 15 rows"),
            (FIRST, "stage e5 1 2 .......40 0", "up to 15 rows"),
            (SPARE, "stage e5 5 4 .......40. 1 ....80.80.80.", "no stage has the king on e5 after 4 moves"),
            (SPARE, "stage e5 5 4 .......40. 1 ...80.80.80.80.:b2:a1", "squares of a rectangle"),
            (SPARE, "stage e5 7 4 .......40. 1 ...80. ..80.", "does not include the next"),
            ("\nend", "\nstage c1 7 13 ........80. 0\nend", "might mate from c1"),
            ("stage e5 5 5 ......80. 1", "stage e5 5 5 ......80.80. 1", "has just one trail"),
        ],
    );
    let holes = "#O.o.o.o.o.o.o.o.o.o.o.o.o.x";
    judge(&[
        ("#Ox", "2", "mate no", "rounds a1", "might mate from a1"),
        (holes, "99", "mate no", "rounds a1 b1 d1 f1 h1 j1 l1 n1 p1 r1 t1 v1 x1 z1", "the line goes on"),
    ]);
}

/// Eight holes in a row take the king to its stand in one move, which no stage can describe.
#[test]
fn a_pool_may_not_outgrow_the_paths() {
    let board = "########### #O........# #########x# #########-#";
    judge(&[(board, "1", "mate no", "rounds a2 b2 c2 d2 e2 f2 g2 h2 i2", "too many holes")]);
}

#[test]
fn a_label_may_not_be_too_high() {
    judge(&[
        ("#O.o.o# -----x#", "9", "mate no", "labels a2 1; label 1 a2 d2 b2", "cannot have a label"),
        ("#O.o.o# -----x#", "9", "mate no", "labels a2 1; label 1 a2 b2 b2", "cannot have a label"),
        ("#O.o.o# -----x#", "9", "mate no", "labels a2 1; label 1 a2 d2", "cannot have a label"),
    ]);
    judge_edits(
        STORED[5],
        &[
            ("\"moves\": 12", "\"moves\": 13", "not above 13"),
            ("labels a1 1", "labels b1 1", "expected `labels a1`"),
            ("labels a1 1", "labels a1 7", "does not suit"),
            ("#oooo#", "#oo..#", "does not suit 3 holes"),
            ("label 13 a1 d1", "label 14 a1 d1", "lowers a label of 14"),
            ("label 8 a1\n", "label 12 a1\n", "lowers a label of 12"),
            ("label 8 a1\n", "label 0 a1\n", "cannot have a label"),
            ("label 8 a1\n", "label 8 a1\nlabel 1 d2 c2\n", "cannot have a label"),
            ("label 12 a1 c1\n", "", "lowers a label of 13"),
            ("label 11 a1 b1\n", "label 11 a1 b1 a2\n", "the line goes on"),
        ],
    );
}

#[test]
fn what_is_trusted_is_named() {
    use Premise::*;
    let trusts = |text: &str| match validity(text) {
        Validity::Valid(trusts) => trusts,
        other => panic!("{other:?}"),
    };
    assert_eq!(trusts(&certificate("#Ox", "0", "mate yes", "mates a1-b1")), [Rules]);
    let [win, _, _, classes, trees, labels] = STORED.map(trusts);
    let steiner = trusts(STEINER);
    assert_eq!(win, [Rules, Components, Zones, Patterns]);
    assert_eq!(classes, [Rules, Components, Classes]);
    assert_eq!(trees, [Rules, Components, Classes, HananGrid, SubsetCosts]);
    assert_eq!(labels, [Rules, Components, Labels]);
    assert_eq!(steiner, [Rules, Components, Classes, HananGrid, Moats, Exchanges, PrunedTable]);
    let pages = [
        include_str!("../../../docs/methods/certificates.md"),
        include_str!("../../../docs/methods/evidence-trees.md"),
    ];
    let manual = pages.concat().to_lowercase();
    for premise in [win, trees, labels, steiner].concat() {
        assert!(manual.contains(&format!("# {premise}\n").to_lowercase()), "{premise} has no section");
    }
}
