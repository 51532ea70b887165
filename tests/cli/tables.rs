//! `table`, `solve --table` and `analyse`.

use std::fs;
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::scratch::{MATE, OPENING, Scratch, files, root};

/// Unequal armies, so the table has two halves.
const SMALL: &str = "moves: 1\n-###-\nOOo..\n..xY.\n-###-\n";

fn with_small_table() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("small.pf", SMALL).run("table small.pf -o small.table").exits(0);
    scratch
}

fn assert_same_table(scratch: &Scratch, name: &str) {
    assert!(fs::read(scratch.path(name)).unwrap() == fs::read(scratch.path("small.table")).unwrap());
    assert!(!scratch.path(format!("{name}.passes")).exists());
}

/// `win 3` for `W3`.
fn value_name(code: &str) -> String {
    code.replace('W', "win ").replace('L', "loss ").replace('T', "draw")
}

fn value_of(answer: &Value) -> String {
    format!("{} {}", answer["answer"].as_str().unwrap(), answer["depth"]).replace(" null", "")
}

#[test]
fn a_table_is_verified_whole_or_by_a_sample() {
    let scratch = Scratch::new();
    let counts = scratch.json("table instances/games/win-in-3.pf -o game.table");
    assert_eq!(scratch.json("table --verify game.table"), counts);
    assert_eq!(scratch.json("table --verify game.table --sample 50 --seed 3"), counts);
    assert_eq!(
        scratch.run("table --verify game.table --timeout 0 --json").exits(3).json()["answer"],
        "unknown"
    );
    scratch.run("table --check game.table --sample 5").fails(2, "cannot be used with");
}

#[test]
fn the_mini_board_has_the_values_of_plain_value_iteration() {
    let scratch = Scratch::new();
    let known = include_str!("../fixtures/tables/mini-values.tsv");
    let rows = known.lines().skip(1).map(|line| line.split('\t').collect_vec());
    let (counts, samples): (Vec<_>, Vec<_>) = rows.partition(|row| row[0] == "count");
    for (number, row) in samples.iter().enumerate() {
        let top = &row[0][..4];
        let middle = &row[0][4..10];
        let bottom = &row[0][10..];
        scratch.write(format!("{number}.pf"), format!("-####-\n-{top}-\n{middle}\n-{bottom}-\n-####-\n"));
    }
    let table = scratch.json("table 0.pf -o mini.table");
    let counts = counts.iter().map(|row| (value_name(row[1]), json!(row[2].parse::<u64>().unwrap())));
    assert_eq!(
        (&table["positions"], &table["counts"]),
        (&json!(15_135_120), &Value::Object(counts.collect()))
    );
    assert_eq!(scratch.json("table --check mini.table"), table);

    scratch.write("list", (0..samples.len()).map(|number| format!("{number}.pf")).join("\n"));
    let answers = |flags| scratch.run(&format!("solve --batch list --json {flags}")).exits(0).rows();
    let looked_up = answers("--table mini.table");
    assert_eq!(
        looked_up.iter().map(value_of).collect_vec(),
        samples.iter().map(|row| value_name(row[1])).collect_vec()
    );
    for (looked_up, searched) in answers("--table mini.table --depth 2").iter().zip_eq(answers("--depth 2")) {
        assert_eq!(value_of(looked_up), value_of(&searched), "{searched}");
    }
    // In a best line, no turn changes the value.
    let deepest = looked_up.iter().find(|answer| answer["depth"] == 10).unwrap();
    let line = deepest["line"].as_array().unwrap().iter().join(" ");
    let review = scratch.json(&format!("analyse {} {line} --table mini.table", deepest["position"]));
    let turns = review["turns"].as_array().unwrap();
    assert!(
        turns.len() == 19 && turns.iter().all(|turn| value_of(turn) == value_of(&turn["best"])),
        "{review}"
    );
}

#[test]
fn shards_run_in_rounds_give_the_same_table() {
    let scratch = with_small_table();
    let finished = (0..40).position(|_| {
        for shard in [2, 1, 3] {
            scratch.run(&format!("table small.pf -o shared.table --shard {shard}/3")).exits(0);
        }
        scratch.path("shared.table").exists()
    });
    assert!(finished > Some(5), "{finished:?}");
    assert_same_table(&scratch, "shared.table");
}

#[test]
fn shards_that_wait_give_the_same_table() {
    let scratch = with_small_table();
    let start = |shard| {
        scratch.command(&format!("table small.pf -o shared.table --shard {shard}/3 --wait --timeout 100"))
    };
    for shard in [1, 2, 3].map(|shard| start(shard).spawn().unwrap()) {
        let output = shard.wait_with_output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
    assert_same_table(&scratch, "shared.table");
}

#[test]
fn a_killed_run_goes_on_from_its_last_pass() {
    let scratch = with_small_table();
    // A shard that waits for another cannot finish before it is killed.
    let mut first =
        scratch.command("table small.pf -o killed.table --shard 1/2 --wait --timeout 100").spawn().unwrap();
    while scratch.json("table small.pf -o killed.table --shard 2/2")["pass"].as_u64() < Some(4) {
        std::thread::sleep(Duration::from_millis(50));
    }
    first.kill().and_then(|()| first.wait()).unwrap();
    assert!(!scratch.path("killed.table").exists());

    // That the passes are read, and not worked out again, shows when one is damaged.
    let parts = files(&scratch.path("killed.table.passes"));
    let part = parts.iter().find(|part| part.ends_with("pass-1-part-2-of-2")).unwrap();
    let mut bytes = fs::read(part).unwrap();
    bytes[40] ^= 1;
    fs::write(part, bytes).unwrap();
    scratch
        .run("table small.pf -o killed.table")
        .fails(2, "pass-1-part-2-of-2: this part of a pass is damaged");
    fs::remove_file(part).unwrap();
    scratch.run("table small.pf -o killed.table --threads 1").exits(0);
    assert_same_table(&scratch, "killed.table");
}

#[test]
fn a_run_that_is_out_of_time_says_so_and_leaves_no_table() {
    let scratch = Scratch::new();
    let stopped =
        scratch.write("small.pf", SMALL).run("table small.pf -o x.table --timeout 0 --json").exits(3).json();
    assert_eq!(stopped, json!({"answer": "unknown", "reason": "timeout", "passes": 0}));
    assert!(!scratch.path("x.table").exists());
}

#[test]
fn what_cannot_be_built_is_refused_at_once() {
    let scratch = Scratch::new();
    scratch
        .run(&format!("table {OPENING} -o x.table"))
        .fails(2, "a table of 401567166000 positions needs about 4");
    scratch
        .write("huge.pf", "OoXx....\n".repeat(60))
        .run("table huge.pf -o x.table")
        .fails(2, "over 10^19 positions");
    scratch
        .write("small.pf", SMALL)
        .run("table small.pf -o x.table --memory 1")
        .fails(2, "limit on memory is 1 MiB");
    for (name, cause) in [
        ("x.gz", "compressed already"),
        ("x.pf", "no .pf"),
        ("instances", "plain file"),
        ("no/x", "cannot write"),
    ] {
        scratch.run(&format!("table small.pf -o {name}")).fails(2, cause);
    }
    assert!(!scratch.path("x.table.passes").exists());
}

#[test]
fn a_wrong_or_damaged_table_gives_no_value() {
    let scratch = with_small_table();
    let bytes = fs::read(scratch.path("small.table")).unwrap();
    let pages = bytes.iter().positions(|&byte| byte == b'\n').nth(1).unwrap() + 9;
    let index = u64::from_le_bytes(*bytes.last_chunk().unwrap()) as usize;
    let garbled = bytes.iter().enumerate().map(|(at, &byte)| byte ^ u8::from((pages..index).contains(&at)));
    scratch.write("garbled.table", garbled.collect_vec()).write("short.table", &bytes[..bytes.len() - 1]);
    scratch.write("later.table", "pushfight table 3\n").write("empty.table", "");
    scratch.write("rails.pf", SMALL.replacen("###", "#-#", 1)).write("pieces.pf", SMALL.replace('x', "X"));
    for command in ["solve", "analyse"] {
        let fails = |arguments, cause| scratch.run(&format!("{command} {arguments}")).fails(2, cause);
        fails("small.pf --table garbled.table", "fails its checksum");
        fails("small.pf --table short.table", "cut short");
        fails("small.pf --table later.table", "up to version 2, not 3");
        fails("small.pf --table empty.table", "this is no table");
        fails("small.pf --table small.pf", "this is no table");
        fails("rails.pf --table small.table", "for another board");
        fails(
            "pieces.pf --table small.table",
            "1 king and 1 pawn, not 2 kings and 1 pawn against 2 kings and 0 pawns",
        );
        fails("small.pf --table small.table --moves 2", "limit on moves is 1, and the position's is 2");
    }
    scratch.run("table --check garbled.table").fails(2, "page 0 fails its checksum");
}

#[test]
fn a_compressed_or_piped_table_is_as_good_as_its_file() {
    let scratch = with_small_table();
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    std::io::copy(&mut fs::File::open(scratch.path("small.table")).unwrap(), &mut packed).unwrap();
    scratch.write("packed", packed.finish().unwrap());
    for command in ["table --check", "solve small.pf --table", "analyse small.pf --table"] {
        let expected = scratch.run(&format!("{command} small.table")).exits(0).out;
        for table in ["packed", "<(cat small.table)", "- < packed", "/dev/stdin < <(cat small.table)"] {
            assert_eq!(scratch.shell(&format!("pushfight {command} {table}")).exits(0).out, expected);
        }
    }
    for (stream, words) in [
        ("head -c -20 packed", "gzip data is damaged or cut short"),
        ("head -c -20 small.table", "cut short"),
        ("cat small.table /dev/zero", "has grown"),
        ("yes", "this is no table"),
    ] {
        scratch.shell(&format!("{stream} | pushfight table --check -")).fails(2, words);
    }
}

#[test]
fn a_table_of_version_1_keeps_opening() {
    let scratch = Scratch::new();
    let [position, table] = ["pf", "table"].map(|end| root("tests/fixtures/tables/v1").with_extension(end));
    let analysis = |flags: String| scratch.json(&format!("analyse {position:?} --depth 4 {flags}"));
    let searched = analysis(String::new());
    assert_eq!(analysis(format!("--table {table:?}")), searched);
    assert!(searched["turns"].as_array().unwrap().iter().map(value_of).unique().count() > 1);
    assert_eq!(scratch.json(&format!("table --check {table:?}"))["positions"], 8 * 7 * 6 * 5);
}

#[test]
fn analyse_lists_the_turns_of_a_standard_position_with_the_values_of_solve() {
    let scratch = Scratch::new();
    let listed = scratch.json(&format!("analyse {OPENING} --depth 1"));
    let turns = listed["turns"].as_array().unwrap();
    assert_eq!(turns.iter().map(value_of).dedup().collect_vec(), ["undecided", "loss 1"]);
    for turn in turns.iter().step_by(turns.len() / 8) {
        scratch.run(&format!("show {OPENING} {} -o after.pf", turn["turn"])).exits(0);
        assert_eq!(scratch.json("mate after.pf")["answer"] == "yes", turn["answer"] == "loss", "{turn}");
    }
    let first = &scratch.json(&format!("analyse {MATE} --depth 1"))["turns"][0];
    assert_eq!(value_of(first), "win 1");
    assert_eq!(
        scratch.run(&format!("analyse {OPENING} --timeout 0 --json")).exits(3).json()["reason"],
        "timeout"
    );
    assert!(scratch.run("analyse instances/games/stuck.pf").exits(0).out.starts_with("loss in 0"));
}

#[test]
fn analyse_marks_the_turns_that_throw_away_a_result() {
    let scratch = Scratch::new();
    for (file, mistake) in [("win-in-3", "threw-away-win"), ("draw", "threw-away-draw")] {
        let file = format!("instances/games/{file}.pf");
        let listed = scratch.json(&format!("analyse {file}"));
        let best = &listed["turns"][0];
        let worst = listed["turns"].as_array().unwrap().last().unwrap();
        let review =
            |turn: &Value| scratch.json(&format!("analyse {file} {}", turn["turn"]))["turns"][0].clone();
        assert_eq!((&review(best)["mistake"], &review(best)["best"]), (&Value::Null, best));
        assert_eq!(
            (&review(worst)["mistake"], value_of(&review(worst)["best"])),
            (&json!(mistake), value_of(best))
        );
    }
    scratch.write("game.pf", "; Turns: b1-a1\noO.x\n");
    let saved = scratch.run("analyse game.pf --saved").exits(0).out;
    assert_eq!(
        saved,
        "1. White b1-a1  loss in 0   best: win in 1 by b1-c1,c1-d1  ?? threw away a win\nThe values are exact.\n"
    );
    scratch.run("analyse game.pf b1-a1 a1-b1").fails(2, "turn 2 is illegal");
    scratch.run("analyse instances/games/draw.pf --saved").fails(2, "holds a game");
}

#[test]
fn setups_are_counted_listed_and_ranked() {
    let scratch = with_small_table();
    scratch.write("areas.pf", format!("area: white a1 to b2\narea: black c1 to e2\n{SMALL}"));
    let listed = scratch.json("setups areas.pf --table small.table --list");
    let sum = |counts: &Value| {
        counts.as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum::<u64>()
    };
    assert_eq!((sum(&listed["first"]), sum(&listed["pairs"])), (12, 12 * 30));
    let best = &listed["setups"][0];
    assert_eq!(value_of(best), value_of(&listed));
    let ranked = scratch.json(&format!("setups areas.pf --replies {}", best["white"].as_str().unwrap()));
    assert_eq!((&ranked["replies"][0], ranked["replies"].as_array().unwrap().len()), (best, 30));
    scratch.run("setups areas.pf --replies Oa1,Oa2,oe1").fails(2, "e1 is not in White's area");
    scratch
        .write("bad.pf", format!("area: white a1 to z9\n{SMALL}"))
        .run("setups bad.pf")
        .fails(2, "bad.pf:1:13");
    scratch
        .write("few.pf", format!("area: white a1\n{SMALL}"))
        .run("setups few.pf")
        .fails(2, "only 1 square");
    scratch.run("show areas.pf -o areas.json").exits(0);
    assert_eq!(scratch.json("setups areas.json --list"), listed);
}

#[test]
fn the_environments_table_is_used_where_it_suits() {
    let scratch = with_small_table();
    let engine = |arguments: &str| {
        scratch
            .shell(&format!("PUSHFIGHT_TABLE=small.table pushfight solve {arguments} --depth 1 --json"))
            .exits(0)
            .json()["engine"]
            .take()
    };
    assert_eq!(engine("small.pf"), "table");
    for arguments in ["small.pf --moves 2", "small.pf --engine search", MATE] {
        assert_eq!(engine(arguments), "search");
    }
    scratch.shell("PUSHFIGHT_TABLE=missing pushfight solve small.pf").fails(2, "PUSHFIGHT_TABLE");
}
