//! Output files, pipes and colour.

use std::os::unix::fs::{PermissionsExt, symlink};

use crate::batch::spread;
use crate::scratch::{MATE, Run, Scratch, files};

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let scratch = Scratch::new();
    for (command, option, file) in [
        ("encode mate", "-o", "a/old.cnf"),
        ("encode mate", "-o", "b/old.cnf.gz"),
        ("show", "-o", "c/old.svg"),
        ("mate", "--picture", "d/old.svg"),
    ] {
        let command = format!("{command} {MATE} {option} {file}");
        scratch.write(file, "old");
        // A write past the limit on file size fails as on a full disk.
        let run = scratch.shell(&format!("ulimit -f 1; pushfight {command}")).exits(2);
        assert!(run.err.contains("cannot write"), "{run:#?}");
        assert_eq!(
            (files(&scratch.path(&file[..1])), scratch.read(file)),
            (vec![scratch.path(file)], "old".into())
        );
    }
}

#[test]
fn an_export_that_runs_out_of_time_leaves_no_file() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("out")).unwrap();
    for format in ["cnf", "lp", "mps", "opb", "wcnf.xz"] {
        scratch
            .run(&format!("encode mate {MATE} --moves 9 --timeout 0 -o out/x.{format}"))
            .fails(3, "out of time");
    }
    scratch.run(&format!("encode solve {MATE} --depth 9 --timeout 0 -o out/x")).fails(3, "out of time");
    assert!(files(&scratch.path("out")).is_empty());
}

#[test]
fn a_missing_folder_is_an_error() {
    let scratch = Scratch::new();
    for command in ["encode mate 0 -o nowhere/x.cnf", "show 0 -o nowhere/x.pf", "mate 0 --proof nowhere/x"] {
        scratch.run(command).fails(2, "cannot write nowhere/x");
    }
}

#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    let scratch = Scratch::new();
    scratch.write("real.pf", "old");
    std::fs::set_permissions(scratch.path("real.pf"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.pf", scratch.path("link.pf")).unwrap();
    scratch.run("show 0 -o link.pf").exits(0);
    assert_eq!(scratch.json("show real.pf"), scratch.json("show 0"));
    assert_eq!(scratch.path("real.pf").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_well_known_ending_gets_its_format_or_an_error() {
    let scratch = Scratch::new();
    for command in [
        "encode solve 0 --depth 1 -o out/x.lp",
        "encode solve 0 --depth 1 --format qcir -o out/x.qdimacs",
        "encode mate 0 -o out/x.qdimacs.gz",
        "encode mate 0 --format lp -o out/x.CNF",
        "encode mate 0 -o out/x.svg",
        "encode mate 0 -o out/x.cnf.zst",
        "encode mate 0 -o out/x.tar.gz",
        "reduce steiner instances/steiner/pair.txt -o out/x.png",
        "reduce q3sat instances/q3sat/paper.qdimacs -o out/x.cnf",
        "show 0 -o out/x.pdf",
        "mate 0 --picture out/x.png",
    ] {
        scratch.write("out/other", "").run(command).fails(2, "out/x.");
        assert_eq!(files(&scratch.path("out")), [scratch.path("out/other")]);
    }
    scratch.run("encode mate 0 --format lp -o out/x.txt").exits(0);
    assert!(scratch.read("out/x.txt").contains("Minimize"));
}

#[test]
#[cfg(target_os = "linux")]
fn an_open_descriptor_is_written_after_what_it_holds() {
    let scratch = Scratch::new();
    symlink("/dev/stdout", scratch.path("link")).unwrap();
    let board = scratch.run("show 0 -o -").out;
    for target in ["/dev/stdout >>", "/dev/stderr 2>>", "/dev/fd/7 7>>", "/proc/self/fd/1 >>", "link >>"] {
        scratch.write("log", "old\n").shell(&format!("pushfight show 0 -o {target} log")).exits(0);
        assert_eq!(scratch.read("log"), format!("old\n{board}"), "{target}");
    }
    scratch.shell("{ echo old; pushfight show 0 -o /dev/stdout; echo new; } > log").exits(0);
    assert_eq!(scratch.read("log"), format!("old\n{board}new\n"));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let scratch = Scratch::new();
    scratch.write("list", spread(5000));
    let export = format!("encode mate {MATE} --moves 50");
    for command in
        ["mate 0", "solve 0 --depth 0", "mate --batch list", &export, "show 0", "man", "completions zsh"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::new(command, scratch.command(command).stdout(writer).output().unwrap());
        assert_eq!(run.exits(0).err, "", "{command}");
    }
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_hides_no_failure() {
    let scratch = Scratch::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let command = "mate 0 --timeout 0";
    Run::new(command, scratch.command(command).stdout(writer).output().unwrap()).exits(3);
    let script = format!("mkfifo pipe; head -c1 pipe & pushfight encode mate {MATE} --moves 200 -o pipe");
    assert!(scratch.shell(&script).exits(2).err.contains("cannot write pipe"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_an_error() {
    for command in ["mate 0", "encode mate 0", "show 0", "mate --batch <(echo 0)"] {
        Scratch::new()
            .shell(&format!("pushfight {command} > /dev/full"))
            .fails(2, "cannot write standard output");
    }
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let scratch = Scratch::new();
    for command in ["show 0", "mate missing.pf", "--help"] {
        let is_coloured = |variables: &str| {
            let run = scratch.shell(&format!("{variables} pushfight {command}"));
            (run.out + &run.err).contains('\u{1b}')
        };
        let seen = ["", "CLICOLOR_FORCE=1", "CLICOLOR_FORCE=1 NO_COLOR=1"].map(is_coloured);
        assert_eq!(seen, [false, true, false], "{command}");
    }
}

#[test]
fn answers_are_drawn_as_figures_and_pages() {
    let scratch = Scratch::new();
    for command in [format!("mate {MATE}"), "solve instances/games/win-in-3.pf --depth 3".into()] {
        let summary = scratch.run(&format!("{command} --picture x.svg")).exits(0).out;
        let summary = summary.lines().next().unwrap();
        let figure = scratch.read("x.svg");
        let figure = roxmltree::Document::parse(&figure).unwrap();
        assert!(figure.descendants().any(|node| node.text().is_some_and(|text| text.contains(summary))));
        scratch.run(&format!("{command} --picture x.html")).exits(0);
        assert!(scratch.read("x.html").contains(summary));
    }
}
