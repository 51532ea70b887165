//! How far a table has come, and a guess at the time left.

use std::fmt;
use std::time::Duration;

use super::pass::Pass;
use crate::game::Value;

/// The passes to expect before the counts show a trend. The boards tried take about 20 to 40.
const USUAL_PASSES: u32 = 50;

/// The first passes have no frontier, and all the others together take about as long as this many of them.
const REST_IN_FIRST_PASSES: f64 = 6.0;

/// The trend is taken over this many passes. It is even, since wins and losses differ in number.
const TREND_PASSES: usize = 4;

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

/// The number of positions that each pass decides falls by a steady factor, and the run ends when it is below one.
#[derive(Debug, Default)]
pub(super) struct Forecast {
    decided: Vec<u64>,
    /// Of the last two passes that this run worked on.
    times: [Option<Duration>; 2],
}

impl Forecast {
    /// The stored positions that the next pass decided, and its time if this run worked on it.
    pub(super) fn add(&mut self, decided: u64, time: Option<Duration>) {
        self.decided.push(decided);
        self.times = [self.times[1].or(time), time];
    }

    /// The time left, once `done` of the current pass, as a fraction, has taken `spent`.
    pub(super) fn time_left(&self, done: f64, spent: Duration) -> Option<Duration> {
        let usual = match self.times {
            [Some(earlier), Some(later)] => (earlier + later) / 2,
            _ if done > 0.0 => spent.div_f64(done),
            _ => return None,
        };
        let rest_of_pass = if done > 0.0 { spent.mul_f64((1.0 - done) / done) } else { usual };
        let is_early = self.decided.len() <= Pass::FIRST_USUAL.0 as usize + self.times.len();
        // Passes get quicker as the frontier shrinks, so on average they take half as long as now.
        let passes = if is_early { REST_IN_FIRST_PASSES } else { self.passes_left() / 2.0 };
        Some(rest_of_pass + usual.mul_f64(passes))
    }

    fn passes_left(&self) -> f64 {
        // The first passes are outside the trend.
        match *self.decided.get(Pass::FIRST_USUAL.0 as usize..).unwrap_or_default() {
            [.., _] if self.decided.last() == Some(&0) => 0.0,
            ref usual @ [.., last]
                if usual.len() > TREND_PASSES && usual[usual.len() - 1 - TREND_PASSES] > last =>
            {
                let fall = usual[usual.len() - 1 - TREND_PASSES] as f64 / last as f64;
                ((last as f64).ln() / fall.ln() * TREND_PASSES as f64).min(USUAL_PASSES.into())
            }
            _ => USUAL_PASSES.saturating_sub(self.decided.len() as u32).max(2).into(),
        }
    }
}
