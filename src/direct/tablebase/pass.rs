//! The order in which values are found. Pass 0 finds the losses in 0, pass 1 the wins in 1, pass 2 the losses in 1, and so
//! on. The positions that no pass decides are draws.

use crate::game::Value;

/// The number of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pass(pub(super) u32);

impl Pass {
    /// It also finds the mates, which count as the next pass's.
    pub(super) const SURVEY: Self = Self(0);
    pub(super) const MATES: Self = Self(1);
    /// From here on, passes differ only in whether they look for wins.
    pub(super) const FIRST_USUAL: Self = Self(2);

    /// The value of the positions that it decides.
    pub(super) fn value(self) -> Value {
        if self.finds_wins() { Value::Win(self.0.div_ceil(2)) } else { Value::Loss(self.0 / 2) }
    }

    pub(super) fn finds_wins(self) -> bool {
        self.0 % 2 == 1
    }

    /// The number that a file has for its value. A draw has 0.
    pub(super) fn code(self) -> u32 {
        self.0 + 1
    }

    pub(super) fn value_of_code(code: u32) -> Value {
        code.checked_sub(1).map_or(Value::Draw, |pass| Self(pass).value())
    }
}
