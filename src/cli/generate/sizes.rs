//! The sizes of a family. A flag may give several, which makes the family graded.

use std::str::FromStr;

use itertools::Itertools;
use pushfight::Error;
use pushfight::verify::generate::Family;

/// The most sizes in one family, and so in one flag.
const MOST_SIZES: usize = 10_000;

/// The values of one flag, such as `5`, `4,6,8` or `3..8`, in rising order.
#[derive(Clone, Debug)]
pub(super) struct Sizes(Vec<u32>);

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |word: &str| {
            word.trim()
                .parse::<u32>()
                .map_err(|_| "expected a number, a list such as 4,6,8, or a range such as 3..8")
        };
        let mut values = Vec::new();
        for part in text.split(',') {
            let (first, last) = part.split_once("..").unwrap_or((part, part));
            let range = number(first)?..=number(last.strip_prefix('=').unwrap_or(last))?;
            if range.is_empty() {
                return Err(format!("the range {part} must start with its lower end"));
            }
            values.extend(range.take(MOST_SIZES + 1));
            if values.len() > MOST_SIZES {
                return Err(format!("a family has at most {MOST_SIZES} sizes"));
            }
        }
        Ok(Self(values.into_iter().sorted().dedup().collect()))
    }
}

/// One size of a family.
pub(super) struct Grade {
    /// The size as a file's name has it, such as `points5-grid10`.
    pub(super) label: String,
    pub(super) family: Family,
}

/// A grade for each combination of the flags' values. The last flag varies fastest.
pub(super) fn grades<const FLAGS: usize>(
    flags: [(&str, &Sizes); FLAGS],
    family: impl Fn([u32; FLAGS]) -> Result<Family, Error>,
) -> Result<Vec<Grade>, Error> {
    if flags.iter().fold(1, |count: usize, (_, sizes)| count.saturating_mul(sizes.0.len())) > MOST_SIZES {
        return Err(Error::Limit(format!("a family has at most {MOST_SIZES} sizes")));
    }
    let grade = |values: Vec<u32>| {
        let label = flags.iter().zip(&values).map(|((name, _), value)| format!("{name}{value}")).join("-");
        Ok(Grade { label, family: family(std::array::from_fn(|flag| values[flag]))? })
    };
    flags.iter().map(|(_, sizes)| sizes.0.iter().copied()).multi_cartesian_product().map(grade).collect()
}
