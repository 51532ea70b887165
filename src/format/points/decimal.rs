//! Decimal numbers, scaled without rounding.

use std::fmt;
use std::str::FromStr;

use crate::game::NotationError;
use crate::runtime::limits;

/// Significant digits in a coordinate and in a scale. Their product fits in an `i128`.
const DIGITS: usize = 26;
const SCALE_DIGITS: u32 = 12;

/// `digits` times ten to the `exponent`. The digits end in no zero, and zero has the exponent 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decimal {
    digits: i128,
    exponent: i64,
}

impl Decimal {
    fn new(mut digits: i128, mut exponent: i64) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// The value, if it is whole and within the limit on coordinates.
    fn coordinate(self) -> Option<i64> {
        let value = self.digits.checked_mul(10i128.checked_pow(self.exponent.try_into().ok()?)?)?;
        i64::try_from(value).ok().filter(|value| value.unsigned_abs() <= limits::COORDINATE)
    }
}

impl FromStr for Decimal {
    type Err = NotationError;

    /// Reads forms such as `14`, `-.5`, `1,5` and `1.4e+01`.
    fn from_str(text: &str) -> Result<Self, NotationError> {
        let malformed = || NotationError::new(text, "a number");
        let (number, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let power: i32 = power.parse().map_err(|_| malformed())?;
        let unsigned = number.strip_prefix(['+', '-', '−']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let significant = all.trim_matches('0');
        if significant.len() > DIGITS {
            return Err(NotationError::new(text, "a number of at most 26 significant digits"));
        }
        let digits = significant.bytes().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        let zeros = all.len() - all.trim_end_matches('0').len();
        let sign = if number.starts_with(['-', '−']) { -1 } else { 1 };
        Ok(Self::new(sign * digits, i64::from(power) + zeros as i64 - fraction.len() as i64))
    }
}

/// A positive decimal factor for all coordinates, such as `100`, `1e7` or `0.5`. The default is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale(Decimal);

impl Scale {
    fn times(self, number: Decimal) -> Decimal {
        Decimal::new(self.0.digits * number.digits, self.0.exponent + number.exponent)
    }

    /// The scaled numbers, or the text of one that is no coordinate, with the cause.
    pub(super) fn apply<'a>(self, numbers: &[(&'a str, Decimal)]) -> Result<Vec<i64>, (&'a str, String)> {
        let scaled = numbers.iter().map(|&(text, number)| (text, self.times(number)));
        let at_scale = if self == Self::default() { String::new() } else { format!(" at scale {self}") };
        if let Some((text, finest)) = scaled.clone().min_by_key(|entry| entry.1.exponent)
            && finest.exponent < 0
        {
            let enough = Self(Decimal::new(self.0.digits, self.0.exponent - finest.exponent));
            let remedy = match numbers.iter().all(|entry| enough.times(entry.1).coordinate().is_some()) {
                true => format!("--scale {enough} makes every coordinate whole"),
                false => {
                    format!("--scale {enough} would make the coordinates too large, so round them first")
                }
            };
            return Err((text, format!("this coordinate is not a whole number{at_scale}; {remedy}")));
        }
        let too_large =
            |text| (text, format!("this coordinate is beyond the limit of {}{at_scale}", limits::COORDINATE));
        scaled.map(|(text, number)| number.coordinate().ok_or_else(|| too_large(text))).collect()
    }
}

impl Default for Scale {
    fn default() -> Self {
        Self(Decimal::new(1, 0))
    }
}

impl FromStr for Scale {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        // `1,000` could be one or a thousand.
        let number = text.parse::<Decimal>().ok().filter(|_| !text.contains(','));
        let scale = number.filter(|number| (1..10i128.pow(SCALE_DIGITS)).contains(&number.digits)).map(Self);
        scale.ok_or_else(|| {
            NotationError::new(text, "a positive scale of at most 12 digits, such as 100, 1e7 or 0.5")
        })
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.coordinate() {
            Some(whole) => whole.fmt(f),
            None => write!(f, "{}e{}", self.0.digits, self.0.exponent),
        }
    }
}
