//! Numbers that may depend on a gadget's size, such as `2n+5`.

use std::fmt;
use std::str::FromStr;

use crate::runtime::NotationError;

/// `factor` times the size, plus `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Count {
    factor: u32,
    offset: i64,
}

impl Count {
    pub(super) fn fixed(count: u32) -> Self {
        Self { factor: 0, offset: count.into() }
    }

    /// The count that is `last` at this size, and `before` at the size before it. A count cannot fall.
    pub(super) fn through(before: u32, last: u32, size: u32) -> Option<Self> {
        let factor = last.checked_sub(before)?;
        Some(Self { factor, offset: i64::from(last) - i64::from(factor) * i64::from(size) })
    }

    /// The value at a size, unless it is negative or huge.
    pub(super) fn checked_at(self, size: u32) -> Option<u32> {
        i64::from(self.factor).checked_mul(size.into())?.checked_add(self.offset)?.try_into().ok()
    }

    /// The value at one of the sizes for which the file was read.
    pub(super) fn at(self, size: u32) -> u32 {
        self.checked_at(size).expect("the reader has tried the first size and the last")
    }
}

impl FromStr for Count {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let term = |term: &str| -> Option<(u32, i64)> {
            match term.strip_suffix(['n', 'N']).map(|factor| factor.trim_end_matches([' ', '*'])) {
                Some("") => Some((1, 0)),
                Some(factor) => Some((factor.parse().ok()?, 0)),
                None => Some((0, term.parse::<u32>().ok()?.into())),
            }
        };
        let parse = || {
            let Some(sign) = text.find(['+', '-']) else { return term(text.trim()) };
            let (first, second) = (term(text[..sign].trim())?, term(text[sign + 1..].trim())?);
            match text[sign..].starts_with('+') {
                true => Some((first.0.checked_add(second.0)?, first.1 + second.1)),
                false => Some((first.0.checked_sub(second.0)?, first.1 - second.1)),
            }
        };
        let (factor, offset) =
            parse().ok_or_else(|| NotationError::new(text, "a count, such as 4 or n+1"))?;
        Ok(Self { factor, offset })
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.factor {
            0 => return self.offset.fmt(f),
            1 => f.write_str("n")?,
            factor => write!(f, "{factor}n")?,
        }
        if self.offset == 0 { Ok(()) } else { write!(f, "{:+}", self.offset) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_read_as_people_write_them() {
        for (text, written, at_3) in
            [("4", "4", 4), ("n", "n", 3), ("N - 1", "n-1", 2), ("2*n + 5", "2n+5", 11), ("5+2n", "2n+5", 11)]
        {
            let count: Count = text.parse().unwrap();
            assert_eq!((count.to_string().as_str(), count.at(3)), (written, at_3));
        }
        for text in ["", "-1", "1 2", "p+1", "1-n", "n+", "4.0", "99999999999", "n+1+1"] {
            assert!(text.parse::<Count>().is_err(), "{text}");
        }
    }
}
