//! Lists of positions.

use std::io::{BufRead, BufReader};

use itertools::Itertools;
use serde_json::json;

use crate::files::as_saved;
use crate::scratch::{MATE, OPENING, Scratch};
use crate::stopping::signal;

fn answers(scratch: &Scratch, list: impl AsRef<[u8]>, code: i32) -> String {
    let run = scratch.write("list", list).run("mate --batch list --json").exits(code);
    run.rows().iter().map(|row| row["answer"].as_str().unwrap()).join(" ")
}

/// A list of indices that are spread over all standard positions.
pub fn spread(count: u64) -> String {
    (0..count).map(|number| number * (401_567_165_999 / count)).join("\n")
}

#[test]
fn saved_lists_read_as_the_clean_file() {
    let scratch = Scratch::new();
    let list = format!("# Café\n{OPENING}\tT\n{MATE} a remark\ninstances/mate/hole.pf\n");
    for (habit, bytes) in as_saved(&list) {
        assert_eq!(answers(&scratch, bytes, 0), "no yes yes", "{habit}");
    }
}

#[test]
fn tables_are_read_by_their_position_column() {
    let scratch = Scratch::new();
    for table in [
        format!("Position,value\n\"{OPENING}\",T\n,\n{MATE},W1"),
        format!("sep=;\nposition;value\n{OPENING};T\n{MATE};W1"),
        format!(",position\n0,{OPENING}\n1,{MATE}"),
        format!("\tposition\n0\t{OPENING}\n1\t{MATE}"),
        format!("id,note,\"POSITION\"\n1,\"a, b\",{OPENING}\n2,,\"{MATE}\""),
        format!("id  position\n1   {OPENING}\n2   {MATE}"),
        format!("{OPENING} position one\n{MATE} position two"),
    ] {
        assert_eq!(answers(&scratch, &table, 0), "no yes", "{table}");
    }
}

#[test]
fn an_index_in_thousands_is_not_taken_for_its_first_digits() {
    let list = "4,504,149,922\n4 504 149 922\tT\n4,504,149,922 T\n4.50415E+09";
    assert_eq!(answers(&Scratch::new(), list, 2), "error error error error");
}

#[test]
fn a_bad_line_loses_no_other() {
    let scratch = Scratch::new();
    scratch.write("broken.pf", "O?x");
    let list = format!("{MATE}\nnonsense\n{}\nbroken.pf\n{OPENING}", &MATE[1..]);
    assert_eq!(answers(&scratch, list, 2), "yes error error error no");
    let run = scratch.run("solve --batch list --depth 1").exits(2);
    assert_eq!(run.out.lines().count(), 5);
    assert!(
        ["list:2:1", "list:3:1", "broken.pf:1:2"].iter().all(|place| run.err.contains(place)),
        "{run:#?}"
    );
}

#[test]
fn a_name_stays_text_in_a_spreadsheet_and_still_names_its_file() {
    let scratch = Scratch::new();
    let names = ["@SUM(1).pf", "=1+1.pf", "+x.pf", "-x.pf"];
    for name in names {
        scratch.write(name, "#Ox");
    }
    let table =
        scratch.write("list", names.join("\n") + "\n\"=none\t=1\"").run("mate --batch list").exits(2).out;
    let cells = table.lines().flat_map(|line| line.split('\t')).collect_vec();
    assert!(cells.len() == 14 && !cells.iter().any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{table}");
    assert_eq!(answers(&scratch, table, 2), "yes yes yes yes error");
}

/// Names that a list's own syntax could claim.
const AWKWARD_NAMES: [&str; 17] = [
    "board 1.pf",
    "1 corridor.pf",
    "2,corridor.pf",
    "3;corridor",
    "4 000 moves.pf",
    "194131815839 copy.pf",
    "#5.pf",
    ";6.pf",
    "{7}.pf",
    "it's.pf",
    "it's $8.pf",
    "say \"9\".pf",
    "back\\slash.pf",
    " padded ",
    "voilà.pf",
    "tab\t.pf",
    "my position 2",
];

#[test]
fn a_line_that_names_a_file_is_that_file() {
    let scratch = Scratch::new();
    for name in AWKWARD_NAMES {
        // Each is first in its list, where it could also be taken for a heading.
        let run = scratch.write(name, "#O.o.x").write("list", name).run("mate --batch list --json").exits(0);
        assert_eq!(run.json()["position"], name);
        assert_eq!(run.json()["moves"], 2, "{name}");
    }
    assert_eq!(
        answers(&scratch, "1 corridor.pf\tW1\n\"1 corridor.pf\",W1\n1 corridor.pf a remark", 0),
        "yes yes yes"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_list_from_ls_is_read_in_each_quoting_style() {
    let scratch = Scratch::new();
    for name in AWKWARD_NAMES {
        scratch.write(format!("boards/{name}"), "#O.o.x");
    }
    // These two names read alike, but only the second is UTF-8.
    scratch.shell(r"echo '#O.o.x' > boards/$'caf\351.pf'; echo '#O.x#' > boards/café.pf").exits(0);
    for style in ["literal", "shell", "shell-escape", "shell-escape-always", "c", "escape"] {
        let script = format!("cd boards; ls --quoting-style={style} | pushfight mate --batch - --json");
        let rows = scratch.shell(&script).exits(0).rows();
        assert_eq!(rows.len(), AWKWARD_NAMES.len() + 2, "{style}");
        assert_eq!(rows.iter().filter(|row| row["moves"] == 2).count(), AWKWARD_NAMES.len() + 1, "{style}");
    }
}

#[test]
fn a_number_that_may_belong_to_a_name_is_not_taken_for_an_index() {
    let scratch = Scratch::with(&[("7", "#O.x"), ("a.pf", "#O.x")]);
    let doubtful = "board 1.pf\n1 missing.pf\n     2\ta.pf\n3,a.pf\n7\n7 a remark";
    assert_eq!(answers(&scratch, doubtful, 2), "error error error error error error");
    let certain = "1 a remark\n\"1\" from a.pf\n194131815839 from a.pf\n07\n./7";
    assert_eq!(answers(&scratch, certain, 0), "no no no no yes");
    let run = scratch.write("list", "a.pf  b.pf").run("mate --batch list").exits(0);
    assert!(run.err.contains("list:1:7: this is taken for a remark"), "{run:#?}");
}

#[test]
fn json_lines_are_answered_under_their_own_labels() {
    let scratch = Scratch::with(&[("my board.pf", "#O.o.x")]);
    let lines = [
        json!({"rows": ["#O.o.x"]}),
        json!({"id": 7, "rows": ["#O.o.x"], "moves": 1}),
        json!({"id": "=a", "position": MATE}),
        json!({"name": "b", "position": "my board.pf", "moves": 1}),
        json!({"position": 194_131_815_839_u64}),
        json!({"position": "moves: 0\n#O.x"}),
        json!({"id": [1, 2], "position": {"rows": ["#O.x"]}}),
    ];
    let pretty = lines.iter().map(|line| format!("{line:#}")).join("\n");
    for list in [lines.iter().join("\n"), pretty, format!("{:#}", json!(lines))] {
        assert_eq!(answers(&scratch, &list, 0), "yes no yes no no no yes", "{list}");
        let rows = scratch.run("solve --batch list --depth 1 --json").exits(0).rows();
        assert!(
            rows.iter().zip(&lines).all(|(row, line)| row["id"] == line["id"] && row["name"] == line["name"])
        );
    }
    for (habit, bytes) in as_saved(&lines.iter().join("\n")) {
        assert_eq!(answers(&scratch, bytes, 0), "yes no yes no no no yes", "{habit}");
    }
    let table = scratch.run("mate --batch list").exits(0).out;
    let labels = table.lines().filter_map(|line| line.split('\t').next()).join("|");
    assert_eq!(labels, "entry 1|7|./=a|b|194131815839|entry 6|[1,2]");
    scratch.run("encode mate --batch list -o exports").exits(0);
    assert!(scratch.read("exports/000004-b.cnf").contains("moves: 1"));
}

#[test]
fn a_bad_json_line_is_an_error_at_its_place() {
    let scratch = Scratch::new();
    for (line, words) in [
        (r#"{"rows": ["Ox"], "move": 3}"#, "unknown field `move`"),
        (r#"{"rows": ["O?"]}"#, "list:2:13"),
        (r#"{"rows": ["Ox"]"#, "EOF"),
        (r#"{"rows": ["Ox"], "winner": "white"}"#, "White has won"),
        (r#"{"position": 0, "rail": ["a2 left"]}"#, "`rail` cannot stand beside `position`"),
        (r#"{"position": 0, "moves": -1}"#, "a number of moves"),
        (r#"{"position": 0, "position": 1}"#, "duplicate field"),
        (r#"{"position": true}"#, "expected a string"),
        (r#"{"id": 1}"#, "missing field `rows`"),
    ] {
        let run =
            scratch.write("list", format!("{MATE}\n{line}\n{OPENING}")).run("mate --batch list").exits(2);
        assert!(
            run.out.lines().count() == 3 && run.err.contains("list:2:") && run.err.contains(words),
            "{run:#?}"
        );
    }
}

#[test]
fn results_read_as_a_list_and_their_moves_are_no_limit() {
    let scratch = Scratch::with(&[("row.pf", "#O.x"), ("list", "row.pf\nrow.pf")]);
    let script = "pushfight mate --batch list --json | pushfight encode mate --batch - -o exports";
    let run = scratch.shell(script).exits(0);
    assert!(scratch.read("exports/000001-row.cnf").contains("moves: 2"));
    assert_eq!(run.err.matches("not read: answer, basis, engine, moves, turn").count(), 1, "{run:#?}");
}

#[test]
fn each_answer_has_its_time_only_if_that_is_asked_for() {
    let scratch = Scratch::with(&[("list", MATE)]);
    for command in ["mate", "solve --depth 1"] {
        for cases in [MATE, "--batch list"] {
            assert!(scratch.json(&format!("{command} {cases} --time"))["seconds"].is_f64());
            assert_eq!(scratch.json(&format!("{command} {cases}")).get("seconds"), None);
        }
    }
    scratch.run(&format!("mate {MATE} --time")).fails(2, "--json");
}

#[test]
fn an_empty_list_is_noted() {
    let run = Scratch::new().run("mate --batch -").exits(0);
    assert!(run.out.is_empty() && run.err.contains("lists no position"), "{run:#?}");
}

#[test]
fn files_are_sought_beside_the_list() {
    let scratch = Scratch::new();
    scratch.write("instances/mate/list", "hole.pf").run("mate --batch instances/mate/list").exits(0);
}

#[test]
fn results_keep_their_order_with_any_threads_and_shards() {
    let scratch = Scratch::new();
    let whole = scratch.write("list", spread(300)).run("mate --batch list --threads 1").exits(0).out;
    assert_eq!(whole.lines().map(|line| line.split('\t').next().unwrap()).join("\n"), spread(300));
    assert_eq!(scratch.run("mate --batch list --threads 4").out, whole);
    for shard in 1..=3 {
        let part = scratch.run(&format!("mate --batch list --shard {shard}/3")).exits(0).out;
        assert_eq!(part.lines().collect_vec(), whole.lines().skip(shard - 1).step_by(3).collect_vec());
    }
}

#[test]
fn ctrl_c_keeps_the_results_so_far() {
    let scratch = Scratch::new();
    scratch.write("list", [MATE, OPENING, MATE].join("\n"));
    let mut child = scratch.command("solve --batch list --threads 1").spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().contains("win in 1"));
    signal(&scratch, child, "INT").exits(3);
    assert!(lines.all(|line| line.unwrap().contains("unknown: interrupted")));
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_under_gnu_parallel_add_up() {
    let scratch = Scratch::new();
    let whole = scratch.write("list", spread(1000)).run("mate --batch list --json").exits(0).out;
    let parts =
        scratch.shell("parallel pushfight mate --batch list --json --shard {}/7 ::: $(seq 7)").exits(0).out;
    assert_eq!(parts.lines().sorted().collect_vec(), whole.lines().sorted().collect_vec());
}
