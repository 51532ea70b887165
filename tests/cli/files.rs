//! Every form of a position, and files as people save them.

use pushfight::format::Instance;

use crate::boards::{Family, seeds};
use crate::scratch::{MATE, OPENING, Scratch, root};

/// A text as editors, shells and other systems save it.
pub fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let each_line = |before: &str, after: &str| {
        text.lines().flat_map(|line| [before, line, after]).collect::<String>().into_bytes()
    };
    let marked = format!("\u{feff}{text}");
    vec![
        ("UTF-16", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(text, u16::to_le_bytes)),
        ("a byte-order mark", marked.into_bytes()),
        ("a legacy code page", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("CRLF", each_line("", "\r\n")),
        ("CR", each_line("", "\r")),
        ("blank rows", each_line("\n", "\n \n")),
        ("indentation", each_line("    ", "\n")),
        ("tabs for indentation", each_line("\t", "\n")),
        ("trailing spaces", each_line("", " \t\n")),
        ("no final newline", text.trim_end().into()),
    ]
}

#[test]
fn saved_positions_read_as_the_clean_file() {
    let scratch = Scratch::new();
    let text = "; Café\nmoves: 3\nexpect: mate yes\n -##\n O.o\n#.xY#\nrail: a2 left\nopen: b2 up\n";
    let clean = scratch.write("clean", text).json("show clean");
    for form in [text.into(), serde_json::to_string_pretty(&clean).unwrap()] {
        for (habit, bytes) in as_saved(&form) {
            assert_eq!(scratch.write("saved", bytes).json("show saved"), clean, "{habit}");
        }
    }
    scratch
        .write("loud", "; Café\nMOVES : 3\nExpect: MATE Yes\n -##\n O.o\n#.xY#\nRail: A2 LEFT\nOPEN:B2 Up");
    assert_eq!(scratch.json("show loud"), clean);
}

#[test]
fn all_forms_of_a_standard_position_agree() {
    let scratch = Scratch::new();
    let expected = scratch.json(&format!("show {OPENING}"));
    let shown = scratch.run(&format!("show {OPENING}")).out;
    let index = shown.split_whitespace().last().unwrap();
    assert_eq!(scratch.json(&format!("show {index}")), expected);
    let forms = [
        OPENING,
        index,
        "--#####-\n--.OX..-\n...oxY..\n..Oox...\n-..OX.--\n-#####--",
        "  .OX..\n...oxY..\n..Oox...\n ..OX.",
        " abcdefgh\n4  .OX.. 4\n3...oxY..3\n2..Oox...2\n1 ..OX.  1\n abcdefgh",
        &expected.to_string(),
    ];
    for form in forms {
        let run = scratch.write("form", form).shell("pushfight show - --json < form");
        assert_eq!(run.exits(0).json(), expected, "{form}");
    }
}

#[test]
fn the_first_and_last_index_are_the_sorted_letters() {
    let scratch = Scratch::new();
    for (index, letters) in
        [(0, "................ooOOOxxXXY"), (401_567_165_999_u64, "YXXxxOOOoo................")]
    {
        assert_eq!(scratch.json(&format!("show {index}")), scratch.json(&format!("show {letters}")));
    }
}

#[test]
fn random_boards_survive_text_and_json() {
    let family = Family { widths: 1..=9, heights: 1..=5, letters: "...oxOX-#", holes: 0..=2, rails: 0.5 };
    for seed in seeds(500) {
        let instance: Instance = format!("; a\nmoves: {seed}\n{}", family.board(seed)).parse().unwrap();
        for text in [instance.to_string(), instance.to_json()] {
            assert_eq!(text.parse::<Instance>().unwrap(), instance, "seed {seed}");
        }
    }
}

#[test]
fn show_saves_the_position_after_its_turns() {
    let scratch = Scratch::new();
    for file in ["after.pf", "after.json"] {
        scratch.run(&format!("show {OPENING} d1-a2,d3-c3,c2-d2 -o {file}")).exits(0);
        assert_eq!(scratch.json(&format!("show {file}")), scratch.json("show .OX....o.xX..O..Pox.....X."));
    }
    scratch.run(&format!("show {MATE} --moves 1 -o one.pf")).exits(0);
    assert_eq!(scratch.json("mate one.pf")["answer"], "no");
}

#[test]
fn json_of_version_1_still_opens() {
    let expected = "; A stored position.\nmoves: 3\nexpect: mate yes\n--##\n-O.o\n#.xY#\n---#\nrail: a2 left\n\
                    open: c2 up\n; @region a1 b2 corner";
    assert_eq!(Instance::read(root("tests/fixtures/v1.json")).unwrap(), expected.parse().unwrap());
}

/// The file systems of macOS refuse such names.
#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf8_is_read_and_written() {
    let scratch = Scratch::new();
    let script = r#"set -ex
        n=$'caf\351'
        cp instances/games/win-in-3.pf $n.pf
        cp instances/steiner/pair.txt $n.txt
        cp instances/q3sat/paper.qdimacs $n.qdimacs
        cp instances/gadgets/universal.pf $n.gadget
        pushfight mate $n.pf --picture $n.svg --certificate $n.cert --engine sat --proof $n.drat
        pushfight check $n.cert
        pushfight table $n.pf -o $n.table --work $n.work
        pushfight table --check $n.table
        pushfight solve $n.pf --table $n.table
        pushfight solve $n.pf --depth 1 --dump-queries $n.queries
        pushfight analyse $n.pf --table $n.table
        pushfight show $n.pf -o $n.json.gz
        pushfight encode mate $n.json.gz -o $n.cnf
        echo s UNSATISFIABLE > $n.out
        pushfight decode $n.cnf $n.out
        pushfight reduce steiner $n.txt -o $n.html
        pushfight reduce q3sat $n.qdimacs -o $n.board.pf
        pushfight verify engines $n.pf --depth 1
        pushfight verify steiner $n.txt --engine auto
        pushfight gadget describe $n.gadget -o $n.tikz
        ls $n.{svg,drat,queries,html,board.pf,tikz}"#;
    let run = scratch.shell(script).exits(0);
    assert!(run.out.contains("win in 3: White is to move"), "{run:#?}");
}
