//! How far a table has come, and a guess at the time left.

use std::fmt;
use std::time::Duration;

use super::pass::Pass;
use crate::game::Value;

/// A game with n stored positions takes about `PASSES_FACTOR` times n to this power passes, on the boards tried.
const PASSES_EXPONENT: f64 = 0.155;
const PASSES_FACTOR: f64 = 2.5;

/// Before that number is known, the whole run is taken to last as long as this many first passes.
const FIRST_PASSES_IN_A_RUN: f64 = 22.0;

/// Writing the table takes about as long as this many first passes.
const FIRST_PASSES_IN_WRITING: f64 = 2.0;

/// Passes get quicker as the frontier shrinks. On average those that are left take this share of the present time.
const LATER_SHARE: f64 = 0.7;

/// A pass that has just been completed. It displays as one line of a log.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PassReport {
    /// The pass, from 0.
    pub pass: u32,
    /// The value that it looked for.
    pub value: Value,
    /// The positions that it found, among [`Table::positions`](super::Table::positions).
    pub count: u64,
    /// A rough guess at the time that the other passes will take, if this run has timed any.
    pub time_left: Option<Duration>,
}

impl fmt::Display for PassReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "pass {}, {}: {} positions", self.pass, self.value, self.count)?;
        self.time_left.map_or(Ok(()), |left| write!(f, "; {}", TimeLeft(left)))
    }
}

pub(super) struct TimeLeft(pub(super) Duration);

impl fmt::Display for TimeLeft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_secs() + 1 {
            seconds @ ..100 => write!(f, "about {seconds} s left"),
            seconds @ ..6000 => write!(f, "about {} min left", (seconds + 30) / 60),
            seconds => write!(f, "about {:.1} h left", seconds as f64 / 3600.0),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Forecast {
    done: u32,
    expected_passes: Option<f64>,
    /// The stored positions that the last pass decided.
    last_decided: u64,
    /// Of the first pass that this run worked on, and of the last two usual ones.
    first_time: Option<Duration>,
    times: Option<[Duration; 2]>,
}

impl Forecast {
    pub(super) fn expect(&mut self, stored_positions: f64) {
        self.expected_passes = Some(PASSES_FACTOR * stored_positions.powf(PASSES_EXPONENT));
    }

    /// The stored positions that the next pass decided, and its time if this run worked on it.
    pub(super) fn add(&mut self, decided: u64, time: Option<Duration>) {
        // The first pass that a run works on after the survey also finds the links, so it is no guide to the others.
        if let Some(time) = time.filter(|_| self.first_time.is_some() && Pass(self.done) >= Pass::FIRST_USUAL)
        {
            self.times = Some([self.times.map_or(time, |times| times[1]), time]);
        }
        self.first_time = self.first_time.or(time);
        self.last_decided = decided;
        self.done += 1;
    }

    /// The time left, once `done` of the current pass, as a fraction, has taken `spent`.
    pub(super) fn time_left(&self, done: f64, spent: Duration) -> Option<Duration> {
        let first = self.first_time.or((done > 0.0).then(|| spent.div_f64(done)))?;
        let Some(expected) = self.expected_passes else {
            return Some(first.mul_f64(FIRST_PASSES_IN_A_RUN - done));
        };
        // A game that outlasts the rule is taken to halve what it decides in each pass.
        let passes = (expected - f64::from(self.done)).max((self.last_decided as f64 + 1.0).log2());
        let usual = self.times.map_or(first / 3, |[earlier, later]| (earlier + later) / 2);
        Some(usual.mul_f64((passes * LATER_SHARE - done).max(0.0)) + first.mul_f64(FIRST_PASSES_IN_WRITING))
    }
}
