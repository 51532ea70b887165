//! The least that a king's travel costs with a given number of holes, on a board with no walls.
//!
//! A king with `m` holes goes at most `m` steps before holes must pass it, and each passing costs a king's move and
//! some squares off its route. Spread over the steps that it buys, the cheapest passing gives each step a *toll*:
//!
//! | Passing | Extra moves | Steps bought |
//! | --- | --- | --- |
//! | round a corner of the route | 2 | `m`, one of them sideways |
//! | beside a straight stretch | 4 | `m` |
//! | while the king waits in a siding | 2 | `m - 2` |
//! | along a second lane | 1 for each step, and 1 | `m` |
//!
//! So travel costs at least a norm of the distance covered, less the tolls of one first path, for which the holes may
//! be in place. `docs/mate-methods.md` has the proof.

/// Moves are fractions here.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    holes: f64,
    /// The toll on a step of a long straight journey.
    toll: f64,
}

impl Pace {
    pub(super) fn new(holes: i32) -> Self {
        let m = f64::from(holes.max(1));
        let toll = match holes {
            // A lone hole cannot stay behind in a lane or a siding.
            ..=1 => 4.0,
            2 => 1.0 + 1.0 / m,
            _ => (4.0 / m).min(2.0 / (m - 2.0)),
        };
        Self { holes: m, toll }
    }

    /// The cost of a straight step, which is the most that a step adds to the norm.
    pub(super) fn step(self) -> f64 {
        1.0 + self.toll
    }

    /// The norm of a journey of `along` steps one way and no more, `across`, the other.
    pub(super) fn journey(self, along: i32, across: i32) -> f64 {
        let sidestep = 3.0 - (self.holes - 1.0) * self.toll - if self.holes == 1.0 { 2.0 } else { 0.0 };
        let straight = self.step() * f64::from(along) + sidestep * f64::from(across);
        straight.max((1.0 + 2.0 / self.holes) * f64::from(along + across))
    }

    /// How much less than its norm a journey can cost: the first path's tolls, less the last move.
    pub(super) fn head_start(self) -> f64 {
        self.toll * self.holes - 1.0
    }

    /// The same, where a hole that the first path does not need may save a move later.
    pub(super) fn head_start_with_spares(self) -> f64 {
        self.toll.max(1.0) * self.holes - 1.0
    }

    /// How much the round that raises the pool to `after` can save on the norms of the journeys around it.
    ///
    /// Each hole may spare a step of the round its toll, or else hold a square for the next. A hole that the path before
    /// did not need may hold a square of a branch, and has then paid only a toll. The next journey has its head start,
    /// and all but one of the new holes may stay on their branch, where the king's route will cross it.
    pub(super) fn saving(self, after: Self) -> f64 {
        let idle = (self.holes - 1.0) * (1.0 - self.toll).max(0.0);
        self.toll.max(1.0) * after.holes - 1.0 + idle + after.head_start() + (after.holes - self.holes - 1.0)
    }
}
