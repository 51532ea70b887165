//! What a point file can state: the length of a shortest tree, in the units of its own coordinates.

use std::fmt;
use std::str::FromStr;

use super::decimal::{Decimal, Scale};
use crate::format::{Source, Stated, stated};
use crate::runtime::{InputError, NotationError};

/// A statement such as `length 7` or `length 1.87`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Length(Decimal);

impl Length {
    /// The length of each of a file's problems in order, or none at all.
    pub(crate) fn stated_in(source: &Source, problems: usize) -> Result<Vec<Stated<Self>>, InputError> {
        let lengths: Vec<Stated<Self>> = stated::in_comments(source)?;
        match lengths.last().and_then(|last| last.span.clone()) {
            Some(last) if problems > 1 && lengths.len() != problems => {
                let cause = format!(
                    "the file holds {problems} problems, so it must state {problems} lengths in their order, not {}",
                    lengths.len()
                );
                Err(source.error_at(&source.text()[last.bytes], cause))
            }
            _ => Ok(lengths),
        }
    }

    /// The length in the file's units, given that for the scaled points. It is `None` if the points were rounded.
    pub(crate) fn before_scaling(scaled: u64, scale: Scale) -> Option<Self> {
        scale.undo(scaled).map(Self)
    }
}

impl FromStr for Length {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let lower = text.to_ascii_lowercase();
        let number = lower.strip_prefix("length").map(|rest| rest.trim_start_matches([' ', '\t', ':', '=']));
        let length = number.and_then(|number| number.parse().ok());
        length
            .map(Self)
            .ok_or_else(|| NotationError::new(text, "a point set's expected answer, such as `length 7`"))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "length {}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_in_the_units_of_the_file() {
        for (scaled, scale, length) in [
            (7, "1", "7"),
            (187, "100", "1.87"),
            (7, "2", "3.5"),
            (21, "3", "7"),
            (7, "0.01", "700"),
            (0, "5", "0"),
        ] {
            let found = Length::before_scaling(scaled, scale.parse().unwrap()).unwrap();
            assert_eq!(found.to_string(), format!("length {length}"));
            assert_eq!(found.to_string().parse(), Ok(found));
        }
        assert_eq!(Length::before_scaling(7, Scale::default().rounding()), None);
    }
}
