//! Files as people type, paste and compress them, and as other programs write them.

use std::fs;

use crate::files::as_saved;
use crate::scratch::{MATE, OPENING, Scratch, files, root};

const PASTED: &str = "..o.O.oY.x..Ox....X.....XO";

pub fn with_typed_files() -> Scratch {
    with_fixtures("typed")
}

/// A scratch folder that also holds the files of this folder of `tests/fixtures`.
pub fn with_fixtures(folder: &str) -> Scratch {
    let scratch = Scratch::new();
    for file in files(&root("tests/fixtures").join(folder)) {
        scratch.write(file.file_name().unwrap(), fs::read(&file).unwrap());
    }
    scratch
}

#[test]
fn a_pasted_or_spaced_standard_board_is_that_board() {
    let scratch = with_typed_files();
    let expected = scratch.run(&format!("show {PASTED} --json")).out;
    let [shown, numbered, spaced] =
        ["shown.txt", "numbered-rows.txt", "spaced.pf"].map(|name| scratch.read(name));
    let forms = [
        format!("$ pushfight show {PASTED}\n{shown}"),
        scratch.shell(&format!("CLICOLOR_FORCE=1 pushfight show {PASTED}")).out,
        format!("{numbered}    a  b  c  d  e  f  g  h"),
        format!("a b c d e f g h\n{spaced}"),
        format!("    # # # # #\n{spaced}  # # # # #"),
        "\t\t.\t.\to\t.\tO\n.\to\tY\t.\tx\t.\t.\tO\nx\t.\t.\t.\t.\tX\t.\t.\n\t.\t.\t.\tX\tO".into(),
        "..o.O .oY.x..O x....X.. ...XO".into(),
        serde_json::json!({ "rows": spaced.lines().collect::<Vec<_>>() }).to_string(),
    ];
    let saved = [shown, numbered, spaced].map(|form| as_saved(&form)).concat();
    let saved = saved.into_iter().filter(|(habit, _)| *habit != "a legacy code page");
    for (habit, bytes) in saved.chain(forms.map(|form| ("", form.into()))) {
        let run = scratch.write("form", &bytes).run("show form --json");
        assert_eq!(
            (&run.out, run.err.as_str()),
            (&expected, ""),
            "{habit}\n{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn what_show_prints_reads_back_with_its_moves_and_turns() {
    let scratch = Scratch::new();
    scratch.write("bare.pf", "open: c4 up\n  .OX..\n...oxY..\n..Oox...\n ..OX.");
    let turn = format!("{OPENING} d1-a2,d3-c3,c2-d2");
    for game in ["bare.pf", "instances/mate/steiner.pf", "instances/mate/rails.pf --moves unlimited", &turn] {
        let shown =
            scratch.shell(&format!("pushfight show {game} | pushfight show - --json")).exits(0).json();
        let direct = scratch.json(&format!("show {game}"));
        assert_eq!(
            [&shown["rows"], &shown["rail"], &shown["open"]],
            [&direct["rows"], &direct["rail"], &direct["open"]]
        );
        assert!(shown["moves"] == direct["moves"] || direct["moves"] == 2, "{game}");
    }
}

#[test]
fn a_damaged_paste_is_never_misread_in_silence() {
    let scratch = with_typed_files();
    let shown = scratch.read("shown.txt");
    let drawing = shown.lines().take(8).collect::<Vec<_>>().join("\n");
    for (text, words) in [
        (shown.trim_start().into(), "lost their indentation"),
        (shown.replace("White to", "Black to"), "White is to move"),
        (shown.replace("3   .  o", "3   o  ."), "another board"),
        (shown.replace("2   x", "2  x"), "line with the columns"),
        (drawing.replace("2   x  .  .  .  .  X  .  .\n", ""), "expected row 2"),
        (drawing.lines().take(5).collect::<Vec<_>>().join("\n"), "rails may be missing"),
        (drawing.replacen(' ', "    ", 1), "faces no square"),
    ] {
        scratch.write("paste", text).run("mate paste").fails(2, words);
    }
    let run = scratch.write("paste", drawing.split_once('\n').unwrap().1).run("mate paste").exits(0);
    assert!(run.err.contains("without its top rail"), "{run:#?}");
}

/// Every command that asks about one position, with `{}` for it.
const QUESTIONS: [&str; 7] = [
    "mate {}",
    "solve {} --depth 1",
    "encode mate {}",
    "encode solve {} --depth 1",
    "verify engines {} --timeout 1",
    "mate --batch <(echo {})",
    "encode mate --batch <(echo {}) -o out",
];

#[test]
fn a_probable_slip_keeps_its_meaning_and_gets_a_note() {
    let scratch = with_typed_files();
    for (text, squares, words) in [
        (scratch.read("one-short.pf"), 25, "one square short of the standard board, so it has no rails"),
        (scratch.read("25-letters.txt"), 25, "one square short of the standard board"),
        (PASTED[2..].into(), 24, "2 squares short"),
        (format!("{PASTED}."), 27, "one square over"),
        ("  ..o.O\n.oY.x..O.\nx....X..\n ...XO".into(), 27, "one square over"),
        ("..o.O\n.oY.x..O\nx....X..\n ...XO".into(), 26, "not the shape of the standard board"),
        (PASTED.replace('o', "."), 26, "lacks the standard pieces"),
        ("O . x\n. . o".into(), 6, "3 separate pieces"),
        (r#"{"rows": ["O-.-x"]}"#.into(), 3, "3 separate pieces"),
    ] {
        let run = scratch.write("slip", &text).run("show slip --json").exits(0);
        assert!(run.err.starts_with("note: slip: ") && run.err.contains(words), "{text}\n{run:#?}");
        assert_eq!(run.json()["rows"].to_string().matches(['.', 'o', 'O', 'x', 'X', 'Y']).count(), squares);
    }
    for question in QUESTIONS {
        let run = scratch.shell(&format!("pushfight {}", question.replace("{}", "25-letters.txt")));
        assert!(run.err.contains("one square short"), "{run:#?}");
    }
    for file in files(&scratch.path("instances/mate")) {
        assert_eq!(scratch.run(&format!("show {}", file.display())).exits(0).err, "");
    }
}

#[test]
fn a_finished_game_stays_finished() {
    let scratch = with_typed_files();
    for (file, turn, winner) in [("about-to-fall.pf", "a3-b3", "White"), ("own.pf", "a1-b1", "Black")] {
        let save = format!("pushfight show {file} {turn}");
        let script = format!("{save} -o after.pf && {save} -o after.json && {save} > after.txt");
        scratch.write("own.pf", "#Oo").shell(&script).exits(0);
        let won = format!("{winner} has won");
        for saved in ["after.pf", "after.json", "after.txt"] {
            for question in QUESTIONS {
                let run = scratch.shell(&format!("pushfight {}", question.replace("{}", saved))).exits(2);
                assert!(run.err.contains(&won), "{run:#?}");
            }
            assert!(scratch.run(&format!("show {saved}")).exits(0).out.trim_end().ends_with(&won));
            scratch.run(&format!("show {saved} a1-b1")).fails(2, &won);
            let script = format!("pushfight show {saved} | pushfight show - -o - | pushfight solve -");
            scratch.shell(&script).fails(2, &won);
            scratch.run(&format!("show {saved} -o x.svg")).exits(0);
            assert!(scratch.read("x.svg").contains(&won));
        }
    }
}

#[test]
fn json_escapes_are_decoded() {
    assert_eq!(with_typed_files().json("mate escaped.json --fewest")["moves"], 2);
}

#[test]
fn point_files_give_their_lengths() {
    let scratch = with_typed_files();
    for (arguments, length, note) in [
        ("pins.net", 7, "the first column numbers the points"),
        ("rooted.stp", 7, ""),
        ("display.tsp", 7, "display coordinates"),
        ("two.nets --problem 1", 7, ""),
        ("two.nets --problem 2", 3, ""),
        ("wide-points.txt --scale 0.00001 --round", 74, ""),
    ] {
        let run = scratch.run(&format!("reduce steiner {arguments} --json")).exits(0);
        assert!(run.json()["moves"] == length + 3 && run.err.contains(note), "{run:#?}");
    }
    scratch.run("verify steiner wide-points.txt --scale 0.000001 --round --engine auto").exits(0);
}

#[test]
fn an_error_names_the_flags_that_mend_it_or_the_format_that_cannot_be_used() {
    let scratch = with_typed_files();
    scratch.write("half.txt", "0 0\n1 2.5").write("fine.txt", "0.1234567 0.5\n0.9 0.0000001");
    for (arguments, words) in [
        ("reduce steiner wide-points.txt", "--scale 0.0001 --round"),
        ("verify steiner wide-points.txt", "--scale 0.0001 --round"),
        ("reduce steiner wide-points.txt --scale 1e-5", "--scale 0.00001 --round"),
        ("reduce steiner fine.txt", "--scale 1000 --round"),
        ("reduce steiner half.txt", "--scale 10 makes"),
        ("reduce steiner two.nets", "--problem 1 to 2"),
        ("reduce steiner no-coordinates.gr", ".gr) has no coordinates"),
        ("reduce q3sat circuit.qcir", "QCIR circuit"),
        ("mate rooted.stp", "STP file"),
        ("mate corridor.cnf", "DIMACS"),
    ] {
        scratch.run(arguments).fails(2, words);
    }
}

#[test]
#[ignore = "needs gzip, xz and bzip2"]
fn compressed_files_are_known_by_content_and_written_by_ending() {
    let scratch = with_typed_files();
    scratch.write("list", MATE);
    for (program, ending) in [("gzip", "gz"), ("xz", "xz"), ("bzip2", "bz2")] {
        for (command, file) in [
            ("mate", "spaced.pf"),
            ("mate --batch", "list"),
            ("reduce steiner", "rooted.stp"),
            ("reduce q3sat", "instances/q3sat/paper.qdimacs"),
            ("decode corridor.lp", "highs.sol"),
        ] {
            let script =
                format!("{program} < {file} > x && pushfight {command} x && pushfight {command} - < x");
            assert_eq!(
                scratch.shell(&script).exits(0).out,
                scratch.run(&format!("{command} {file}")).out.repeat(2)
            );
            scratch.shell(&format!("head -c 30 x > cut; pushfight {command} cut")).fails(2, "cut short");
        }
        for (command, name) in [("encode mate 0", "x.lp"), ("show 0", "x.json"), ("show 0", "x.svg")] {
            let both = format!("pushfight {command} -o {name} && pushfight {command} -o {name}.{ending}");
            scratch.shell(&format!("{both} && {program} -d < {name}.{ending} | cmp - {name}")).exits(0);
        }
    }
}
