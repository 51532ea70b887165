//! Lists of positions.

use std::io::{BufRead, BufReader};

use itertools::Itertools;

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
    let (scratch, list) =
        (Scratch::new(), format!("# Café\n{OPENING}\tT\n{MATE} a remark\ninstances/mate/hole.pf\n"));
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
    let (scratch, names) = (Scratch::new(), ["@SUM(1).pf", "=1+1.pf", "+x.pf", "-x.pf"]);
    for name in names {
        scratch.write(name, "#Ox");
    }
    let table =
        scratch.write("list", names.join("\n") + "\n\"=none\t=1\"").run("mate --batch list").exits(2).out;
    let cells = table.lines().flat_map(|line| line.split('\t')).collect_vec();
    assert!(cells.len() == 14 && !cells.iter().any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{table}");
    assert_eq!(answers(&scratch, table, 2), "yes yes yes yes error");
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
