//! Snapshots of what the commands print, and of how they refuse.

use std::fmt::Write;

use crate::scratch::{MATE, OPENING, Scratch, snapshot};

fn transcript(name: &str, scratch: &Scratch, commands: &str) {
    let mut text = String::new();
    for command in commands.lines().map(str::trim) {
        let run = scratch.run(command);
        writeln!(text, "$ pushfight {command}\n{}{}[exit {}]\n", run.out, run.err, run.code.unwrap())
            .unwrap();
    }
    snapshot(name, &text);
}

#[test]
fn answers() {
    let scratch = Scratch::new();
    scratch.write("row.pf", "moves: 1\n#O.x").write("list", format!("{OPENING}\nrow.pf\nlost.pf\n7"));
    let commands = format!(
        "mate row.pf
         mate row.pf --json
         mate row.pf --engine sat --fewest --certify --json
         mate row.pf --engine ilp --fewest
         mate row.pf --engine classes --moves unlimited
         mate row.pf --moves 0 --json
         mate row.pf --moves 0 --proof no.drat
         mate row.pf --proof yes.drat
         mate {OPENING} --moves unlimited --engine classes
         mate {MATE} --moves 1 --certify
         mate --batch list --moves 0
         mate --batch list --moves 0 --json
         solve row.pf --depth 1
         solve row.pf --depth 1 --engine sat --json
         solve instances/games/stuck.pf
         solve instances/games/draw.pf
         solve {OPENING} --depth 1 --json
         show {OPENING} d1-a2,d3-c3,c2-d2
         show row.pf a1-b1,b1-c1
         show instances/mate/rails.pf
         show instances/mate/rails.pf --json
         show instances/mate/rails.pf -o -"
    );
    transcript("cli-answers", &scratch, &commands);
}

#[test]
fn reports() {
    let scratch = Scratch::with(&[
        ("set/README.md", "Some boards."),
        ("set/bare.pf", "#O.x"),
        ("set/false.qdimacs", "c expect: false\np cnf 1 1\ne 1 0\n1 0"),
        ("set/pair.txt", "# expect: length 4\n0 0\n3 1"),
        ("set/row.pf", "expect: mate yes, fewest 3\nexpect: loss 1\n#.O.o.x"),
        ("set/typo.pf", "#O?x"),
    ]);
    let commands = "test set
         test set/row.pf set/pair.txt --json
         verify engines set
         verify steiner set
         verify q3sat set --engine search
         verify gadgets instances/gadgets/clause.pf
         test set --update
         test set/README.md";
    transcript("cli-reports", &scratch, commands);
}

#[test]
fn bad_arguments() {
    let commands = format!(
        "mate missing.pf
         mate .OX.....oxY....Oox.....OX
         mate .OX.....oxY....Oox.....OZ.
         mate 401567166000
         mate {MATE} --moves -1
         mate {MATE} --threads 0
         mate {MATE} --memory 2G
         mate {MATE} --timeout soon
         mate {MATE} --engine classes
         mate {MATE} --engine search --certify
         mate {MATE} --moves unlimited --certify
         mate {MATE} --proof -
         mate {MATE} --picture board.png
         mate {MATE} --solver no-such-solver
         mate --batch - --shard 3/2
         solve {MATE} --engine search --dump-queries queries
         encode mate {MATE} --moves unlimited
         decode - -
         decode instances/q3sat/paper.qdimacs -
         show {MATE} c4
         show {MATE} -o board.png"
    );
    transcript("cli-bad-arguments", &Scratch::new(), &commands);
}

#[test]
fn bad_files() {
    let scratch = Scratch::new();
    let files = [
        ("empty.pf", ""),
        ("letter.pf", "#O.x\n#.k.\n"),
        ("tab.pf", "O.x\n.\t.\n"),
        ("comment.pf", "# my board\nO.x\n"),
        ("anchors.pf", "P.Y\n"),
        ("keyword.pf", "depth: 2\nO.x\n"),
        ("moves.pf", "moves: two\nO.x\n"),
        ("moves-twice.pf", "moves: 1\nmoves: 2\nO.x\n"),
        ("inner-rail.pf", "O.x\nrail: a1 right\n"),
        ("far-rail.pf", "O.x\nrail: zz99 up\n"),
        ("both.pf", "O.x\nrail: a1 up\nopen: a1 up\n"),
        ("expect.pf", "expect: victory\nO.x\n"),
        ("field.json", r#"{"rows": ["O.x"], "move": 1}"#),
        ("cut.json", r#"{"rows": ["O.x""#),
        ("later.json", r#"{"version": 2, "rows": ["O.x"]}"#),
        ("remark.json", "// mine\n{\"rows\": [\"O.x\"]}"),
    ];
    let commands = files.map(|(name, text)| {
        scratch.write(name, text);
        format!("mate {name}")
    });
    transcript("cli-bad-files", &scratch, &commands.join("\n"));
}

#[test]
fn limits() {
    let scratch = Scratch::new();
    scratch.write("vast.pf", format!("{}x\n{}", "-".repeat(10_000), "O\n".repeat(5_000)));
    std::fs::File::create(scratch.path("sparse.pf")).unwrap().set_len((1 << 30) + 1).unwrap();
    let commands = format!(
        "mate vast.pf
         mate sparse.pf
         solve {MATE} --depth 10001
         encode solve {MATE} --depth 10001
         encode solve {MATE} --depth 10000 --moves 4000000000
         encode mate {MATE} --moves 4000000000
         encode mate {MATE} --moves 100000 --format mps
         mate {OPENING} --moves 99999999999999999999 --json"
    );
    transcript("cli-limits", &scratch, &commands);
}
