//! No command loses a user's file, leaves a part of one behind, or lets a program outlive it.

use std::os::unix::fs::symlink;

use crate::scratch::{MATE, OPENING, Scratch, files};

const GAME: &str = "instances/games/win-in-3.pf";

/// Shell functions that wait for a condition, and tell whether a process is running or stopped.
const HELPERS: &str = r#"
await() { for _ in $(seq 600); do eval "$1" && return; sleep 0.05; done; echo "never: $1" >&2; exit 99; }
state() { sed 's/.*) //; s/ .*//' /proc/$1/stat 2> /dev/null; }
is_gone() { [[ $(state $1) =~ ^Z?$ ]]; }
"#;

#[track_caller]
fn script(scratch: &Scratch, script: &str) -> String {
    scratch.shell(&format!("{HELPERS}{script}")).exits(0).out
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let scratch =
        Scratch::with(&[("points", "0 0\n1 1"), ("g", "#O.x"), ("d/manifest.tsv", "g"), ("f", "e 1 0 1 0")]);
    scratch.run("table g -o t").exits(0);
    symlink("points", scratch.path("link")).unwrap();
    symlink("new", scratch.path("dangling")).unwrap();
    std::fs::hard_link(scratch.path("points"), scratch.path("twin")).unwrap();
    let contents =
        || files(&scratch.path("")).into_iter().map(|file| std::fs::read(file).ok()).collect::<Vec<_>>();
    let before = contents();
    for command in [
        "reduce steiner points -o points",
        "reduce steiner points -o d/../points",
        "reduce steiner points -o link",
        "reduce steiner link -o twin",
        "reduce steiner - -o points < points",
        "reduce q3sat f -o ./f",
        "table g -o g",
        "encode mate g -o g",
        "encode mate --batch d/manifest.tsv -o d",
        "solve g --table t --certificate t",
        "mate g --proof g",
        "mate g --moves 0 --proof new --certificate ./new",
        "mate g --moves 0 --proof new --certificate dangling",
        "verify steiner points --junit points",
    ] {
        scratch.shell(&format!("pushfight {command}")).fails(2, "would replace");
        assert!(contents() == before, "{command}");
    }
    scratch.run("mate g --moves 0 --proof /dev/null --certificate /dev/null").exits(0);
    scratch.run("show g a1-b1,b1-c1 -o g").exits(0);
    assert!(scratch.read("g").contains("winner"));
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error_and_leaves_nothing() {
    let scratch = Scratch::new();
    for command in [
        format!("encode mate {MATE} -o out/a.cnf"),
        format!("show {MATE} -o out/a.svg"),
        "reduce q3sat instances/q3sat/paper.qdimacs -o out/a.svg".into(),
        "verify q3sat instances/q3sat/paper.qdimacs --engine search --certificates out".into(),
    ] {
        scratch.shell(&format!("mkdir -p out; ulimit -f 1; pushfight {command}")).exits(2);
        assert!(files(&scratch.path("out")).is_empty(), "{command}");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_failure_to_sync_close_or_rename_keeps_the_old_file() {
    let scratch = Scratch::with(&[("out/a.pf", "old")]);
    let traced = |options: &str, command: &str| {
        scratch.shell(&format!("strace -o trace {options} pushfight {command}"))
    };
    let show = format!("show {MATE} -o out/a.pf");
    traced("-e trace=close,fsync", &format!("show {MATE} -o b.pf")).exits(0);
    let closes_before_sync =
        scratch.read("trace").lines().take_while(|line| line.starts_with("close")).count();
    let close = format!("close:error=EIO:when={}", closes_before_sync + 1);
    for fault in ["fsync:error=EIO:when=1", &close, "/^rename:error=EIO"] {
        traced(&format!("-e inject={fault}"), &show).fails(2, "cannot write out/a.pf");
        assert_eq!(
            (files(&scratch.path("out")).len(), scratch.read("out/a.pf").as_str()),
            (1, "old"),
            "{fault}"
        );
    }

    // The table and its folder are on the disk before any pass is deleted.
    traced("-f -e trace=fsync,/^rename,/^unlink", &format!("table {GAME} -o t")).exits(0);
    let trace = scratch.read("trace");
    let calls: Vec<&str> = trace.lines().filter(|line| line.contains('(')).collect();
    let renamed = calls.iter().rposition(|call| call.contains("rename")).unwrap();
    assert!(calls[renamed - 1].contains("fsync") && calls[renamed + 1].contains("fsync"), "{trace}");
    assert!(calls[renamed + 2].contains("unlink"), "{trace}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_leaves_no_part_of_a_file() {
    let scratch = Scratch::with(&[("points", "0 0\n5000 5000")]);
    let out = script(
        &scratch,
        "mkdir out; pushfight reduce steiner points -o out/a.pf.bz2 & await '[[ $(ls -A out) ]]'
         kill -TERM $!; wait $!; echo $? $(ls -A out)",
    );
    assert_eq!(out, "143\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_blocked_pipe_holds_up_neither_a_time_limit_nor_a_signal() {
    let scratch = Scratch::new();
    let export = format!("encode mate {MATE} --moves 60");
    // The shell holds the pipe `full` open, and never reads it. Nobody opens `lonely`.
    let run = |command: &str| {
        script(&scratch, &format!("rm -f full lonely; mkfifo full lonely; exec 3<> full; {command}"))
    };
    for command in [
        format!("{export} > full"),
        format!("{export} -o full"),
        format!("{export} -o lonely"),
        format!("mate {MATE} --certificate lonely"),
        "check full".into(),
    ] {
        assert_eq!(
            run(&format!("timeout -s KILL 30 pushfight {command} --timeout 0.2; echo $?")),
            "3\n",
            "{command}"
        );
    }
    let signalled =
        |command: &str| run(&format!("timeout --preserve-status -k 30 2 pushfight {command}; echo $?"));
    assert_eq!(signalled(&format!("{export} > full")), "3\n");
    assert_eq!(signalled("mate - < full"), "143\n");
}

#[test]
#[cfg(target_os = "linux")]
fn no_child_of_a_solver_outlives_the_command() {
    let sleeper = "sh -c 'echo $$ > child; exec sleep 100'";
    for wrapper in [
        format!("timeout 100 {sleeper}; echo finished"),
        format!("(setsid {sleeper} &); sleep 100"),
        format!("env -i timeout 100 {sleeper}; echo finished"),
    ] {
        let scratch = Scratch::with(&[("wrapper", &wrapper)]);
        script(
            &scratch,
            &format!(
                "pushfight mate {MATE} --solver 'sh wrapper' & await '[[ -s child ]]'
                 kill -TERM $!; wait $!; [[ $? = 3 ]] && await 'is_gone $(< child)'"
            ),
        );
    }
    let leaves_a_daemon = format!("(setsid {sleeper} &); until [ -s child ]; do sleep 0.05; done");
    let scratch = Scratch::with(&[("wrapper", &leaves_a_daemon)]);
    script(&scratch, &format!("pushfight mate {MATE} --solver 'sh wrapper'; await 'is_gone $(< child)'"));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_z_pauses_the_solver_too() {
    let scratch =
        Scratch::with(&[("wrapper", "timeout 100 sh -c 'echo $$ > child; exec sleep 100'; echo finished")]);
    script(
        &scratch,
        &format!(
            "env --default-signal=TSTP pushfight mate {MATE} --solver 'sh wrapper' & await '[[ -s child ]]'
             kill -TSTP $!; await '[[ $(state $!)$(state $(< child)) = TT ]]'
             kill -CONT $!; await '[[ $(state $(< child)) = S ]]'
             kill -TERM $!; await 'is_gone $(< child)'"
        ),
    );
}

#[test]
#[cfg(target_os = "linux")]
fn signals_that_the_parent_ignores_stay_ignored() {
    let solver = "touch started; until [ -e go ]; do sleep 0.05; done; echo s UNSATISFIABLE; exit 20";
    let scratch = Scratch::with(&[("solver", solver)]);
    let out = script(
        &scratch,
        &format!(
            "env --ignore-signal=INT,TERM,USR1,CHLD pushfight mate {MATE} --moves 2 --solver 'sh solver' &
             await '[[ -e started ]]'; kill -INT $!; kill -TERM $!; kill -USR1 $!; sleep 0.2; touch go; wait $!"
        ),
    );
    assert!(out.starts_with("no:"), "{out}");
}

#[test]
fn many_shards_lose_no_row_of_a_manifest() {
    let scratch = Scratch::with(&[("list", &format!("{OPENING}\n").repeat(24))]);
    scratch.run("encode mate --batch list -o whole").exits(0);
    let shards =
        "for i in $(seq 12); do pushfight encode mate --batch list --shard $i/12 -o parts & done; wait";
    script(
        &scratch,
        &format!("for _ in 1 2 3; do rm -rf parts; {shards}; diff -r whole parts >&2 || exit; done"),
    );
}

#[test]
fn runs_on_one_table_do_not_trip_over_each_other() {
    let scratch = Scratch::new();
    scratch.run(&format!("table {GAME} -o alone")).exits(0);
    let runs = format!(
        "for i in 1 2 3 4; do (pushfight table {GAME} -o shared 2>&1 > /dev/null || echo failed) & done; wait"
    );
    assert_eq!(
        script(&scratch, &format!("for _ in 1 2 3 4 5; do rm -f shared; {runs}; cmp alone shared; done")),
        ""
    );
}

#[test]
fn a_waiting_shard_ends_when_the_table_appears() {
    let scratch = Scratch::new();
    script(
        &scratch,
        &format!(
            "pushfight table {GAME} -o t --shard 2/2 --wait --timeout 60 & await 'ls t.passes/*/pass-0-*'
             pushfight table {GAME} -o t --work elsewhere; wait $!"
        ),
    );
}

#[test]
fn a_shard_does_not_take_a_damaged_table_for_a_finished_one() {
    let scratch = Scratch::new();
    scratch.run(&format!("table {GAME} -o t")).exits(0);
    let sound = std::fs::read(scratch.path("t")).unwrap();
    for place in (0..sound.len()).step_by(sound.len() / 8) {
        let mut damaged = sound.clone();
        damaged[place] ^= 1;
        scratch.write("t", damaged).run(&format!("table {GAME} -o t --shard 1/1 --wait")).exits(0);
        assert!(std::fs::read(scratch.path("t")).unwrap() == sound, "byte {place}");
    }
}
