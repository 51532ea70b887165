//! Time and peak memory, and the data files.

use std::fmt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use pushfight::game::Position;
use pushfight::{Budget, MateAnswer, MateQuery, Verdict};

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub time: Duration,
    /// The whole process's peak, where Linux reports it.
    pub mib: u64,
}

impl Cost {
    pub fn worst(self, other: Self) -> Self {
        Self { time: self.time.max(other.time), mib: self.mib.max(other.mib) }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2?}, {} MiB", self.time, self.mib)
    }
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Cost) {
    let resets = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    let start = Instant::now();
    let result = work();
    let time = start.elapsed();
    let status = std::fs::read_to_string("/proc/self/status").ok().filter(|_| resets).unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    (result, Cost { time, mib: peak.unwrap_or(0u64) / 1024 })
}

pub fn best_of_five<T>(run: impl FnMut() -> (T, Cost)) -> (T, Cost) {
    std::iter::repeat_with(run).take(5).min_by_key(|run| run.1.time).expect("five runs")
}

pub fn within(seconds: u64) -> Budget {
    Budget::default().with_timeout(Duration::from_secs(seconds))
}

pub fn mate(position: &Position, query: &MateQuery, seconds: u64) -> (MateAnswer, Cost) {
    let budget = within(seconds);
    let query = query.clone().check(pushfight::Check::Never);
    measure(|| pushfight::mate(position, &query, &budget).expect("the question is well formed"))
}

pub fn describe(answer: &MateAnswer) -> String {
    match (answer.verdict, answer.moves()) {
        (Verdict::Unknown, _) => format!("unknown, {:?} to {:?}", answer.at_least, answer.at_most),
        (_, Some(moves)) => format!("{moves} moves by {}", answer.engine),
        (_, None) => format!("no by {}", answer.engine),
    }
}

pub fn data_path(name: &str) -> PathBuf {
    std::env::var_os("PUSHFIGHT_DATA").map_or(PathBuf::from("../shared/data"), PathBuf::from).join(name)
}

pub fn data(name: &str) -> String {
    std::fs::read_to_string(data_path(name))
        .unwrap_or_else(|error| panic!("{}: {error}", data_path(name).display()))
}

/// Verver's sample positions with this value, such as `W3`.
pub fn standard_positions(value: &str) -> Vec<Position> {
    let rows = data("standard-values.tsv");
    let chosen = rows.lines().filter(|row| row.split('\t').nth(2) == Some(value));
    chosen.map(|row| row[..26].parse().expect("a standard position")).collect()
}

/// Whether Debian's `cadical` can be run. If not, it says so.
pub fn has_cadical() -> bool {
    let is_there = std::process::Command::new("cadical").arg("--version").output().is_ok();
    if !is_there {
        println!("left out: cadical is not installed");
    }
    is_there
}
