//! One of several equal shares of a list, for running on many machines.

use std::num::NonZeroU64;
use std::str::FromStr;

use super::NotationError;

/// The share written `I/N`: every Nth item, starting with the Ith. Shards count from 1.
///
/// ```
/// let shard: pushfight::Shard = "2/3".parse()?;
/// assert_eq!((0..7).filter(|&item| shard.holds(item)).collect::<Vec<_>>(), [1, 4]);
/// # Ok::<(), pushfight::game::NotationError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: NonZeroU64,
    count: NonZeroU64,
}

impl Shard {
    /// Which share this is, from 1, and how many there are.
    pub(crate) fn number_and_count(self) -> (u64, u64) {
        (self.number.get(), self.count.get())
    }

    /// The places, from 0, of the shard's items in a list of this length.
    pub fn places(self, items: u64) -> impl ExactSizeIterator<Item = u64> + Clone {
        let first = self.number.get() - 1;
        let length = items.saturating_sub(first).div_ceil(self.count.get());
        (0..usize::try_from(length).unwrap_or(usize::MAX))
            .map(move |index| first + index as u64 * self.count.get())
    }

    /// Whether the item at this place in the list, from 0, belongs to the shard.
    pub fn holds(self, item: u64) -> bool {
        item % self.count == self.number.get() - 1
    }
}

impl Default for Shard {
    /// The whole list.
    fn default() -> Self {
        Self { number: NonZeroU64::MIN, count: NonZeroU64::MIN }
    }
}

impl FromStr for Shard {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let parts = text
            .split_once('/')
            .and_then(|(a, b)| Some(Self { number: a.parse().ok()?, count: b.parse().ok()? }));
        let shard = parts.filter(|shard| shard.number <= shard.count);
        shard.ok_or_else(|| NotationError::new(text, "a shard I/N, with I from 1 to N"))
    }
}
