//! What a turn is worth, given the position after it.

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::game::Value;

/// The value of a turn for its player, given the value after it for the opponent.
pub(crate) fn value_of_turn(after: Value) -> Value {
    match after {
        Value::Win(depth) => Value::Loss(depth),
        Value::Loss(depth) => Value::Win(depth + 1),
        Value::Draw | Value::Undecided => after,
    }
}

/// Greater for better values: a quick win is best, and a slow loss beats a quick one.
pub(crate) fn merit(value: Value) -> i64 {
    const DECISIVE: i64 = 1 << 32;
    match value {
        Value::Win(depth) => DECISIVE - i64::from(depth),
        Value::Loss(depth) => i64::from(depth) - DECISIVE,
        Value::Draw | Value::Undecided => 0,
    }
}

/// An exact value, as a search to this depth would give it.
pub(crate) fn within(value: Value, depth: Option<u32>) -> Value {
    match (value.depth(), depth) {
        (_, None) => value,
        (Some(needed), Some(depth)) if needed <= depth => value,
        _ => Value::Undecided,
    }
}

/// How often each value occurs, best value first. It serialises as an object with keys such as `win 2` and `draw`.
pub(super) struct ValueCounts(pub(super) Vec<(Value, u64)>);

impl ValueCounts {
    pub(super) fn new(counts: impl IntoIterator<Item = (Value, u64)>) -> Self {
        let sums = counts.into_iter().filter(|&(_, count)| count > 0).into_grouping_map().sum();
        Self(sums.into_iter().sorted_by_key(|&(value, _)| -merit(value)).collect())
    }
}

impl Serialize for ValueCounts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let key =
            |value: Value| value.depth().map_or("draw".into(), |depth| format!("{} {depth}", value.name()));
        serializer.collect_map(self.0.iter().map(|&(value, count)| (key(value), count)))
    }
}
