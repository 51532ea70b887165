//! The commands that the manual and `--help` show.
//!
//! A page's `sh` blocks must succeed, and its `console` blocks must print what they show. They run in order in one
//! folder, those with outside programs apart from the rest. The turns that they show are replayed.
//! Of `cargo` commands only `cargo run` is followed, as the binary under test.

use std::path::PathBuf;

use itertools::Itertools;
use pushfight::game::Turn;

use crate::printed_turns::{is_replayed, replay};
use crate::scratch::{Scratch, files, root};

const OUTSIDE: [&str; 13] = [
    "cadical",
    "cryptominisat5",
    "minisat",
    "depqbf",
    "cbc",
    "glpsol",
    "rate",
    "parallel",
    "clasp",
    "pdflatex",
    "python3",
    "highs",
    "scip",
];

/// Its commands are measurements, which take minutes.
const NOT_RUN: &str = "docs/performance";

fn needs_outside_program(script: &str) -> bool {
    script.split(|letter: char| letter.is_whitespace() || letter == '\'').any(|word| OUTSIDE.contains(&word))
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let all = [root("README.md")].into_iter().chain(files(&root("docs"))).chain(files(&root("encodings")));
    all.filter(|path| path.extension().is_some_and(|ending| ending == "md"))
}

/// The fenced blocks of a page, each with its language.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = page.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    blocks.map(|(language, text)| match language {
        "" if text.starts_with("pushfight ") => ("sh", text),
        _ => (language, text),
    })
}

/// The words of a command's output, without the turns that are judged by replaying them.
fn words(command: &str, text: &str) -> String {
    let words =
        text.split(|letter: char| letter.is_whitespace() || letter == '"').filter(|word| !word.is_empty());
    words
        .map(|word| if is_replayed(command) && word.parse::<Turn>().is_ok() { "TURN" } else { word })
        .join(" ")
}

fn run_script(scratch: &Scratch, script: &str) {
    let script = script.lines().filter(|line| !line.starts_with("cargo ")).join("\n");
    // A SAT or QBF solver's 10 and 20 are no failures.
    let guard = "set -o pipefail; trap 'code=$?; [[ $code == [12]0 ]] || exit $code' ERR";
    scratch.shell(&format!("{guard}\nSLURM_ARRAY_TASK_ID=1\n{script}\ntrue")).exits(0);
}

/// Runs a `console` block, and fails unless each command prints what stands under it.
fn run_console(scratch: &Scratch, block: &str) -> Result<(), String> {
    const MARK: &str = "--- next command ---\n";
    let block = format!("\n{block}");
    let steps =
        block.split("\n$ ").skip(1).map(|step| step.split_once('\n').unwrap_or((step, ""))).collect_vec();
    // One shell runs them all. The mark between two of them must leave `$?` as it was.
    let mark = format!("\ncode=$?; printf %s '{MARK}'; (exit $code)\n");
    let run = scratch.shell(&format!("exec 2>&1\n{}", steps.iter().map(|(command, _)| command).join(&mark)));
    let outputs = run.out.split(MARK).collect_vec();
    if outputs.len() != steps.len() {
        return Err(format!("not every command ran:\n{}", run.out));
    }
    for ((command, shown), output) in steps.into_iter().zip(outputs) {
        if words(command, output) != words(command, shown) {
            return Err(format!("`{command}` prints:\n{output}"));
        }
        replay(scratch, command, shown).map_err(|fault| format!("under `{command}`: {fault}"))?;
    }
    Ok(())
}

fn run_pages(with_outside: bool) {
    let mut count = 0;
    for path in pages().filter(|path| !path.to_string_lossy().contains(NOT_RUN)) {
        let scratch = readers_folder();
        let page = std::fs::read_to_string(&path).unwrap();
        let page = page.replace("cargo run -q --release --", "pushfight");
        let scripts = blocks(&page).filter(|block| matches!(block.0, "sh" | "console"));
        for (language, block) in scripts.filter(|block| needs_outside_program(block.1) == with_outside) {
            count += 1;
            if language == "sh" {
                run_script(&scratch, block);
            } else if let Err(fault) = run_console(&scratch, block) {
                panic!("{}: {fault}", path.display());
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn the_manuals_commands_work() {
    run_pages(false);
}

#[test]
#[ignore = "needs the outside solvers, rate and GNU parallel"]
fn the_manuals_commands_work_with_outside_programs() {
    run_pages(true);
}

#[test]
fn a_console_block_may_show_another_turn_only_if_that_is_as_good() {
    let scratch = Scratch::with(&[("ends.pf", "moves: 0\nxOx")]);
    let block = |turn| {
        format!("$ pushfight mate ends.pf --engine search\nyes: White mates with 0 moves (search)\n{turn}")
    };
    assert_eq!(run_console(&scratch, &block("b1-a1")), Ok(()));
    assert_eq!(run_console(&scratch, &block("b1-c1")), Ok(()));
    assert!(run_console(&scratch, &block("a1-b1")).unwrap_err().starts_with("under `pushfight mate"));
    assert!(run_console(&scratch, "$ echo b1-a1\nb1-c1").is_err());
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(page: &str) -> Vec<String> {
    let prose = page.split("\n```").step_by(2).flat_map(str::lines);
    let headings = prose.filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches('#').trim());
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    headings
        .map(|heading| heading.chars().filter(is_kept).collect::<String>().to_lowercase().replace(' ', "-"))
        .collect()
}

#[test]
fn the_manuals_links_lead_to_files_and_headings() {
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        let links = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            if !anchor.is_empty() {
                let headings = anchors(&std::fs::read_to_string(target).unwrap());
                assert!(headings.iter().any(|heading| heading == anchor), "{}: {link}", path.display());
            }
        }
    }
}

/// The help of a command and of all below it.
fn helps(scratch: &Scratch, command: &str) -> Vec<(String, String)> {
    let help = scratch.run(&format!("{command} --help")).exits(0).out;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    let below =
        names.filter(|name| *name != "help").flat_map(|name| helps(scratch, &format!("{command} {name}")));
    below.chain([(command.trim().into(), help.clone())]).collect()
}

/// A scratch folder that also has the files which examples name as the reader's own.
fn readers_folder() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("points.txt", scratch.read("instances/steiner/pair.txt"));
    scratch.write("formula.qdimacs", scratch.read("instances/q3sat/paper.qdimacs"));
    scratch.write("positions/corridor.pf", scratch.read("instances/mate/corridor.pf"));
    scratch.write("list.txt", "instances/mate/corridor.pf\n");
    let boards = ["game", "moves", "set"].map(|name| format!("encodings/examples/{name}.pf"));
    let programs = ["examples/steiner_reduction.py", "examples/vertex_cover.py"];
    for example in boards.iter().map(String::as_str).chain(programs) {
        scratch.write(example, std::fs::read(root(example)).unwrap());
    }
    scratch.write("estein1.stp", "2\n2\n0 0\n0.01 0\n2\n0 0\n0.03 0.01\n");
    scratch
}

fn run_help_examples(with_outside: bool) {
    let scratch = readers_folder();
    for (command, help) in helps(&scratch, "") {
        let lines = help.lines().skip_while(|line| !line.starts_with("Example")).skip(1);
        let example = lines.take_while(|line| !line.is_empty()).join("\n");
        assert!(example.contains(&format!("pushfight {command}")), "`{command} --help` has no example");
        // `play` serves until it is stopped, and has tests of its own.
        if needs_outside_program(&example) == with_outside && command != "play" {
            run_script(&scratch, &example);
        }
    }
}

#[test]
fn each_help_has_an_example_that_works() {
    run_help_examples(false);
}

#[test]
#[ignore = "needs cadical"]
fn help_examples_work_with_outside_programs() {
    run_help_examples(true);
}

#[test]
fn the_man_page_and_completions_cover_every_command() {
    let scratch = Scratch::new();
    let page = scratch.run("man").exits(0).out;
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| scratch.run(&format!("completions {shell}")).exits(0).out);
    for (command, _) in helps(&scratch, "") {
        assert!(page.contains(&format!("pushfight {command}")), "{command}");
        assert!(
            scripts.iter().all(|script| script.contains(command.rsplit(' ').next().unwrap())),
            "{command}"
        );
    }
    scratch.shell("source <(pushfight completions bash) && complete -p pushfight").exits(0);
}

#[test]
fn the_insta_example_is_the_one_that_runs() {
    let page = std::fs::read_to_string(root("docs/regression.md")).unwrap();
    let shown = blocks(&page).find(|block| block.0 == "rust").unwrap().1;
    assert!(include_str!("regression.rs").trim_end().ends_with(shown));
}

#[test]
fn the_readmes_figure_is_current() {
    let scratch = Scratch::new();
    scratch.run("reduce q3sat instances/q3sat/paper.qdimacs -o figure.svg").exits(0);
    let stored = std::fs::read_to_string(root("docs/q3sat-example.svg")).unwrap();
    assert!(scratch.read("figure.svg") == stored, "draw docs/q3sat-example.svg again with `reduce q3sat`");
}
