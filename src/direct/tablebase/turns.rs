//! What a turn is worth, given the position after it.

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
