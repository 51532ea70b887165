//! The cases of a sweep, which are made lazily, and their division into shards.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::runtime::{Error, Shard};

/// The most cases in a whole sweep.
const MOST_CASES: u64 = 100_000_000;
/// The most cases in one shard, since a run keeps all of its results in memory.
const MOST_IN_A_RUN: u64 = 1_000_000;

/// Where the input of a failed case is, for checking it again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rerun {
    /// It is in one of the user's files.
    #[non_exhaustive]
    File {
        /// The file, as it was named or found.
        path: PathBuf,
        /// The number of the problem in that file, if one was chosen.
        problem: Option<usize>,
    },
    /// It has been shrunk if that was possible, and saved in this file.
    Saved(PathBuf),
    /// It is all the boards of this many squares.
    Squares(u32),
    /// The check has no input but its own options.
    Same,
}

pub(crate) struct Case<I> {
    pub(crate) name: String,
    pub(crate) input: I,
    /// Where to find the input again. One that was generated, or read from a pipe, has no such place until it is saved.
    pub(crate) rerun: Option<Rerun>,
}

impl<I> Case<I> {
    pub(crate) fn map<J>(self, change: impl FnOnce(I) -> J) -> Case<J> {
        Case { name: self.name, input: change(self.input), rerun: self.rerun }
    }
}

/// One shard's cases, in order.
pub(crate) struct Sweep<I> {
    pub(crate) count: u64,
    pub(crate) cases: Box<dyn Iterator<Item = Case<I>> + Send>,
}

impl<I: Send + 'static> Sweep<I> {
    pub(crate) fn listed(cases: Vec<Case<I>>, shard: Shard) -> Result<Self, Error> {
        Self::share(cases.len() as u64, cases.into_iter(), shard, |_, case| case)
    }

    pub(crate) fn map<J: 'static>(self, change: fn(I) -> J) -> Sweep<J> {
        Sweep { count: self.count, cases: Box::new(self.cases.map(move |case| case.map(change))) }
    }

    /// The inputs of an enumeration that has this many.
    pub(super) fn all(
        count: u64,
        inputs: impl Iterator<Item = I> + Send + 'static,
        shard: Shard,
    ) -> Result<Self, Error> {
        let case = |number, input| Case { name: format!("case {number}"), input, rerun: None };
        Self::share(count, inputs, shard, case)
    }

    pub(crate) fn random(
        count: u64,
        seed: u64,
        shard: Shard,
        make: impl Fn(&mut ChaCha8Rng) -> I + Send + 'static,
    ) -> Result<Self, Error> {
        Self::share(count, 0..count, shard, move |number, _| {
            let mut rng = stream(seed, number);
            Case { name: format!("seed {seed} case {number}"), input: make(&mut rng), rerun: None }
        })
    }

    /// Keeps the items that belong to the shard, and makes a case of each with its number in the whole sweep, from 1.
    fn share<T>(
        total: u64,
        items: impl Iterator<Item = T> + Send + 'static,
        shard: Shard,
        case: impl Fn(u64, T) -> Case<I> + Send + 'static,
    ) -> Result<Self, Error> {
        if total > MOST_CASES {
            return Err(Error::Limit(format!("the sweep is above the limit of {MOST_CASES} cases")));
        }
        let count = shard.places(total).len() as u64;
        if count > MOST_IN_A_RUN {
            let cause = format!("{count} cases are above the limit of {MOST_IN_A_RUN} for one run");
            return Err(Error::Limit(cause + "; split them into shards"));
        }
        let held = (0..).zip(items).filter(move |&(place, _)| shard.holds(place));
        Ok(Self { count, cases: Box::new(held.map(move |(place, item)| case(place + 1, item))) })
    }
}

/// Each random case has its own stream of the generator, so it depends only on the seed and its number.
pub(super) fn stream(seed: u64, number: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(number);
    rng
}

/// The inputs of a random sweep, without end.
pub(super) fn draws<I>(seed: u64, make: impl Fn(&mut ChaCha8Rng) -> I) -> impl Iterator<Item = I> {
    (1..).map(move |number| make(&mut stream(seed, number)))
}

/// Checks one number of the size of a sweep's inputs.
pub(super) fn check_range(what: &str, number: u32, range: RangeInclusive<u32>) -> Result<(), Error> {
    if range.contains(&number) {
        return Ok(());
    }
    Err(Error::Usage(format!(
        "the {what} must number from {} to {}, not {number}",
        range.start(),
        range.end()
    )))
}

/// The ways to choose k of n things, or `u64::MAX` if there are about that many or more.
pub(super) fn choose(n: u64, k: u64) -> u64 {
    let Some(rest) = n.checked_sub(k) else { return 0 };
    (0..k.min(rest)).try_fold(1u64, |ways, i| Some(ways.checked_mul(n - i)? / (i + 1))).unwrap_or(u64::MAX)
}
