//! Every subcommand heeds a time limit, a memory limit and Ctrl-C, on legal input that is too large for it.

#![cfg(target_os = "linux")]

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::scratch::{MATE, OPENING, Scratch};

/// Work for each subcommand that takes minutes or more. One that is in none of these lists fails a test.
const BUDGETED: [&str; 25] = [
    "mate hard.pf --fewest",
    "mate many-kings.pf",
    "solve OPENING",
    "solve many-kings.pf",
    "analyse kings-row.pf",
    "analyse many-pawns.pf",
    "analyse open-field.pf --moves 3",
    "reduce steiner points",
    "verify steiner points",
    "verify q3sat formula --engine ilp",
    "verify reduction formula --from q3sat --to win --engine ilp --reduction 'cat formula.pf'",
    "verify gadgets room.pf",
    "verify paper --squares 14 --shard 14/14",
    "verify engines deep.pf",
    "test deep.pf",
    "encode mate hard.pf --moves 1000 -o /dev/null",
    "encode solve hard.pf --depth 5 --moves 20 -o /dev/null",
    "decode hard.qdimacs says-false",
    "check slow.cert",
    "generate steiner --count 1 --points 60 --grid 100 -o family",
    "gadget describe room.pf",
    "gadget find --wastes 6 --squares 14 --holes 6",
    "gadget find --like 1-toggle --squares 14",
    "setups OPENING",
    "table uneven.pf --moves unlimited -o uneven.table",
];

/// These take no limits, so a signal ends them. Their input never comes.
const UNBUDGETED: [&str; 2] = ["show -", "reduce q3sat -"];

/// These read nothing and end at once, apart from `play`, whose questions are those of `analyse`.
const EXEMPT: [&str; 4] = ["completions", "man", "gadget copy", "play"];

/// Far more than a command needs to stop on a busy machine, and far less than its work would take.
const PATIENCE: Duration = Duration::from_secs(20);

const MEMORY_MIB: u64 = 64;

fn with_large_inputs() -> Scratch {
    let scratch = Scratch::new();
    let walls = |count| "#".repeat(count);
    let (kings, holes) = ("O".repeat(100_000), ".".repeat(100_000));
    let field = |first: &str, other: &str| {
        format!("OY{}\n", ".".repeat(98)) + &format!("{first}\n{other}\n").repeat(49)
    };
    let points = (0..60).map(|point| format!("{} {}\n", point * 17 % 61, point * point * 7 % 59)).join("");
    let prefix = (1..=30).map(|variable| format!("{} {variable} 0\n", ["e", "a"][variable % 2])).join("");
    let clauses = (1..=28).map(|first| format!("{first} -{} {} 0\n", first + 1, first + 2)).join("");
    let room = format!("#{}.#\n#{}o#\n", ".o".repeat(15), "o.".repeat(15)).repeat(15);
    let crowd = format!("\"#Oo.o.o.o.o.o#\",{}\"#............x\"", "\"#o.o.o.o.o.o.#\",".repeat(8));
    let position = format!("{{\"moves\": 8, \"rows\": [\"{0}\",{crowd},\"{0}\"]}}", walls(14));
    scratch
        .write("points", points)
        .write("formula", format!("p cnf 30 28\n{prefix}{clauses}"))
        .write("kings-row.pf", format!("{0}\n#Y{kings}xX.#\n{0}", walls(100_006)))
        .write("many-kings.pf", format!("moves: 3\n{0}\n#{kings}.o.o.ox\n#{holes}#\n{0}", walls(100_008)))
        .write("many-pawns.pf", field(&holes[..100], &"o...".repeat(25)))
        .write("open-field.pf", field(&holes[..100], &holes[..100]).replacen("OY.", "OYO", 1))
        .write("deep.pf", format!("expect: win within 30\n{OPENING}"))
        .write(
            "room.pf",
            format!("door: a1 left in\ndoor: ae30 right out\nway: in to out\n{0}\n{room}{0}", walls(33)),
        )
        .write("uneven.pf", "OOOOO\nooo..\n.....\n.....\n....Y")
        .write("says-false", "s cnf 0")
        .write(
            "slow.cert",
            format!("{{\"certificate\": 1, \"position\": {position}, \"claim\": \"mate no\"}}\nturns\nend\n"),
        );
    scratch.run("reduce q3sat formula -o formula.pf").exits(0);
    scratch.run("reduce steiner points --length 200 -o hard.pf").exits(0);
    scratch.run(&format!("encode solve {OPENING} --depth 8 -o hard.qdimacs")).exits(0);
    scratch
}

struct Running {
    child: Child,
    command: String,
}

impl Running {
    fn start(scratch: &Scratch, command: &str, flags: &str) -> Self {
        let command = format!("{command} {flags}").replace("OPENING", OPENING);
        let child = scratch.command(&command).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        Self { child, command }
    }

    /// A field of the process's status, while it runs.
    fn status(&self, field: &str) -> Option<String> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        Some(status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.into())
    }

    /// Sends SIGINT once the command is at work.
    fn interrupt(self, scratch: &Scratch) -> Self {
        while self.status("SigCgt:").is_some_and(|mask| u64::from_str_radix(&mask, 16).unwrap() & 2 == 0) {
            std::thread::yield_now();
        }
        scratch.shell(&format!("sleep 0.3; kill -INT {}", self.child.id())).exits(0);
        self
    }

    /// Waits for the end. It gives the peak of memory in MiB, and words for a failed assertion.
    fn end(mut self) -> (ExitStatus, u64, String) {
        let started = Instant::now();
        let mut peak = 0;
        while self.child.try_wait().unwrap().is_none() {
            peak = self.status("VmHWM:").map_or(peak, |kib| kib.parse::<u64>().unwrap() >> 10);
            if started.elapsed() > PATIENCE {
                self.child.kill().unwrap();
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        let output = self.child.wait_with_output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(!errors.contains("panicked"), "{}: {errors}", self.command);
        (output.status, peak, format!("{}: {}, {peak} MiB, {errors}", self.command, output.status))
    }
}

/// The exit codes of a command that was stopped. `decode` then takes the solver's word, and says so.
fn is_stopped(command: &str, status: ExitStatus) -> bool {
    status.code() == Some(if command.starts_with("decode") { 0 } else { 3 })
}

fn subcommands(scratch: &Scratch, parent: &str) -> Vec<String> {
    let help = scratch.run(&format!("{parent} --help")).exits(0).out;
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names = names.filter(|name| !["", "help"].contains(name)).map(|name| format!("{parent} {name}"));
    // The families of `generate` differ only in the board that they make.
    let inner = names.filter(|_| parent.trim() != "generate").flat_map(|name| subcommands(scratch, &name));
    Some(inner.collect_vec()).filter(|inner| !inner.is_empty()).unwrap_or(vec![parent.trim().into()])
}

#[test]
fn every_subcommand_is_listed_here() {
    let names = subcommands(&Scratch::new(), "");
    assert!(names.len() > 20, "{names:?}");
    for name in names {
        let mut listed = BUDGETED.iter().chain(&UNBUDGETED).chain(&EXEMPT);
        assert!(listed.any(|command| command.starts_with(&name)), "`{name}` needs large work in this file");
    }
}

#[test]
fn every_subcommand_stops_at_its_time_limit() {
    let scratch = with_large_inputs();
    for command in BUDGETED {
        let (status, _, said) = Running::start(&scratch, command, "--timeout 0.2 --memory 8000").end();
        assert!(is_stopped(command, status), "{said}");
    }
}

#[test]
fn every_subcommand_stops_at_ctrl_c() {
    let scratch = with_large_inputs();
    for command in BUDGETED {
        let (status, _, said) = Running::start(&scratch, command, "--memory 8000").interrupt(&scratch).end();
        assert!(is_stopped(command, status), "{said}");
    }
    for command in UNBUDGETED {
        let (status, _, said) = Running::start(&scratch, command, "").interrupt(&scratch).end();
        assert_eq!(status.signal(), Some(2), "{said}");
    }
}

/// The memory of the program itself, which no limit counts.
fn idle_mib(scratch: &Scratch) -> u64 {
    Running::start(scratch, "show -", "").interrupt(scratch).end().1
}

#[test]
fn every_subcommand_keeps_near_its_memory_limit() {
    let scratch = with_large_inputs();
    let most = idle_mib(&scratch) + MEMORY_MIB * 5 / 4;
    for command in BUDGETED {
        let (status, peak, said) =
            Running::start(&scratch, command, &format!("--timeout 1.5 --memory {MEMORY_MIB}")).end();
        let is_refused = status.code() == Some(2) && said.contains("the limit on memory");
        assert!((is_stopped(command, status) || is_refused) && peak <= most, "{said}");
    }
}

#[test]
fn an_input_that_unpacks_beyond_the_memory_limit_ends_the_command() {
    let scratch = Scratch::new();
    for (start, repeated) in [("", ";\n"), ("{\"rows\": [", "\"\",")] {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        write!(packed, "{start}{}", repeated.repeat(20_000_000)).unwrap();
        scratch.write("large.gz", packed.finish().unwrap());
        let (status, peak, said) = Running::start(&scratch, "mate large.gz", "--memory 100").end();
        assert!(status.code() == Some(3) && said.contains("too large for --memory") && peak < 200, "{said}");
    }
}

#[test]
fn a_case_that_is_too_large_costs_no_other_its_answer() {
    let scratch = with_large_inputs();
    scratch.write("list", format!("many-kings.pf\n{MATE}\nhard.pf\n{}", format!("{MATE}\n").repeat(6)));
    for threads in [1, 2] {
        let command = format!("mate --batch list --engine ilp --memory 20 --threads {threads} --json");
        let rows = scratch.run(&command).exits(3).rows();
        let answers = rows.iter().map(|row| row["answer"].as_str().unwrap()).dedup().collect_vec();
        assert_eq!(answers, ["unknown", "yes", "unknown", "yes"], "{rows:?}");
    }
}

#[test]
fn a_ulimit_gives_unknown_or_a_message() {
    let scratch = with_large_inputs();
    for limit in ["-v 200000", "-v 700000", "-v 1000000", "-d 60000", "-d 600000"] {
        for command in ["mate hard.pf --engine ilp", "mate many-kings.pf", "table uneven.pf -o uneven.table"]
        {
            let run =
                scratch.shell(&format!("ulimit {limit}; pushfight {command} --timeout 1 --memory 8000"));
            let is_refused = run.code == Some(2) && run.err.contains("ulimit leaves");
            assert!((run.code == Some(3) || is_refused) && !run.err.contains("panicked"), "{run:#?}");
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_thread_that_cannot_start_gives_unknown_or_a_message() {
    let scratch = with_large_inputs();
    for (command, first_failure) in BUDGETED.iter().cartesian_product([1, 4]) {
        let command = command.replace("OPENING", OPENING);
        let strace = format!(
            "strace -f -o /dev/null -e clone,clone3 -e inject=clone,clone3:error=EAGAIN:when={first_failure}+"
        );
        let run = scratch.shell(&format!("{strace} pushfight {command} --timeout 0.2 --memory 8000"));
        let is_refused = run.code == Some(2) && run.err.contains("threads");
        let is_stopped = run.code == Some(3) || command.starts_with("decode") && run.code == Some(0);
        assert!((is_stopped || is_refused) && !run.err.contains("panicked"), "{run:#?}");
    }
}

#[test]
fn a_game_of_depth_one_on_a_roomy_board_needs_no_list_of_turns() {
    let scratch = with_large_inputs();
    // Black threatens all the pawns on the left edge, and White cannot shut the king in.
    assert_eq!(scratch.json("solve many-pawns.pf --depth 1 --timeout 60")["answer"], "loss");
    let mut rows = vec![".".repeat(60); 60];
    for (row, pieces) in [(1, "Oo"), (2, ".O"), (30, "Y"), (31, "x"), (32, "X")] {
        rows[row].replace_range(row..row + pieces.len(), pieces);
    }
    scratch.write("six.pf", rows.join("\n"));
    assert_eq!(scratch.json("solve six.pf --depth 1 --timeout 60")["answer"], "undecided");
}
