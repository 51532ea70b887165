//! Decimal numbers, and their scaling to whole coordinates.
//!
//! The arithmetic is exact, so that 0.07 at a scale of 100 is 7. Floating point is used only to suggest another scale.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::runtime::{NotationError, Remedy, limits};

/// Significant digits in a coordinate and in a scale. Their product fits in an `i128`.
const DIGITS: usize = 26;
const SCALE_DIGITS: u32 = 12;

/// A suggested scale leaves the points at most this far apart.
const SUGGESTED_SIDE: f64 = 1000.0;

/// A Steiner board is this much larger than the span of its points along each axis. It is also one square wider for
/// each point.
const MARGIN: f64 = 4.0;

/// `digits` times ten to the `exponent`. The digits end in no zero, and zero has the exponent 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decimal {
    digits: i128,
    exponent: i64,
}

impl Decimal {
    fn new(mut digits: i128, mut exponent: i64) -> Self {
        while digits != 0 && digits % 10 == 0 {
            digits /= 10;
            exponent += 1;
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// The nearest whole number, halves away from zero.
    fn rounded(self) -> Self {
        if self.exponent >= 0 {
            return self;
        }
        // If the power of ten overflows, it is more than twice the digits, so the number rounds to 0.
        let unit = u32::try_from(-self.exponent).ok().and_then(|places| 10i128.checked_pow(places));
        Self::new(unit.map_or(0, |unit| (self.digits + self.digits.signum() * (unit / 2)) / unit), 0)
    }

    fn approximate(self) -> f64 {
        self.digits as f64 * 10f64.powf(self.exponent as f64)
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
///
/// The arithmetic is decimal and exact. A coordinate that is not whole afterwards is an error, unless the scale
/// [rounds](Self::rounding).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    factor: Decimal,
    rounds: bool,
}

/// A number that does not scale to a coordinate: its text, the cause and the remedy.
pub(super) type Misfit<'a> = (&'a str, String, Remedy);

impl Scale {
    /// The same factor, after which each coordinate is rounded to the nearest whole number, halves away from zero.
    pub fn rounding(self) -> Self {
        Self { rounds: true, ..self }
    }

    /// This scale times a power of ten.
    fn shifted(self, places: i64) -> Self {
        Self { factor: Decimal::new(self.factor.digits, self.factor.exponent + places), ..self }
    }

    fn times(self, number: Decimal) -> Decimal {
        let product =
            Decimal::new(self.factor.digits * number.digits, self.factor.exponent + number.exponent);
        if self.rounds { product.rounded() } else { product }
    }

    /// The number that this scale turns into `scaled`. It is `None` if the scale rounds, or if there is no such
    /// decimal.
    pub(super) fn undo(self, scaled: u64) -> Option<Decimal> {
        let shifted = std::iter::successors(Some(i128::from(scaled)), |digits| digits.checked_mul(10));
        let (places, digits) = (0..).zip(shifted).find(|(_, digits)| digits % self.factor.digits == 0)?;
        (!self.rounds).then(|| Decimal::new(digits / self.factor.digits, -places - self.factor.exponent))
    }

    /// Suggests a scale at which a board fits, for this many points that now lie `span` apart along the longer axis.
    pub(crate) fn narrowed(self, span: f64, points: usize) -> Remedy {
        let tallest = limits::SQUARES as f64 / (points as f64 + SUGGESTED_SIDE + MARGIN) - 2.0 * MARGIN;
        let places = (SUGGESTED_SIDE.min(tallest) / span).log10().floor();
        Remedy::RoundedScale(self.shifted(if places.is_finite() { places as i64 } else { 0 }).to_string())
    }

    /// Scales numbers, which are alternately x and y, to whole coordinates.
    pub(super) fn apply<'a>(self, numbers: &[(&'a str, Decimal)]) -> Result<Vec<i64>, Misfit<'a>> {
        let scaled = numbers.iter().map(|&(text, number)| (text, self.times(number)));
        let at_scale =
            if self.factor == Self::default().factor { String::new() } else { format!(" at scale {self}") };
        let spans = |scale: Self| {
            [0, 1].map(|axis| {
                let values = numbers
                    .iter()
                    .skip(axis)
                    .step_by(2)
                    .map(|&(_, number)| scale.times(number).approximate());
                values.minmax().into_option().map_or(0.0, |(low, high)| high - low)
            })
        };
        let narrowed = || self.narrowed(spans(self).into_iter().fold(0.0, f64::max), numbers.len() / 2);
        if let Some((text, finest)) = scaled.clone().min_by_key(|(_, number)| number.exponent)
            && finest.exponent < 0
        {
            let exact = self.shifted(-finest.exponent);
            let fits = |scale: Self| {
                let [width, height] = spans(scale).map(|span| span + MARGIN);
                (width + (numbers.len() / 2) as f64) * height <= limits::SQUARES as f64
                    && numbers.iter().all(|&(_, number)| scale.times(number).coordinate().is_some())
            };
            let remedy = match (fits(exact), self != Self::default() && fits(self.rounding())) {
                (true, _) => Remedy::Scale(exact.to_string()),
                (false, true) => Remedy::RoundedScale(self.to_string()),
                (false, false) => narrowed(),
            };
            return Err((text, format!("this coordinate is not a whole number{at_scale}"), remedy));
        }
        let too_large = |text| {
            let largest = scaled.clone().map(|(_, number)| number.approximate().abs()).fold(0.0, f64::max);
            let cause = format!("this coordinate is beyond the limit of {}{at_scale}", limits::COORDINATE);
            (text, cause, self.narrowed(2.0 * largest, numbers.len() / 2))
        };
        scaled.clone().map(|(text, number)| number.coordinate().ok_or_else(|| too_large(text))).collect()
    }
}

impl Default for Scale {
    fn default() -> Self {
        Self { factor: Decimal::new(1, 0), rounds: false }
    }
}

impl FromStr for Scale {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        // `1,000` could be one or a thousand.
        let number = text.parse::<Decimal>().ok().filter(|_| !text.contains(','));
        let factor = number.filter(|number| (1..10i128.pow(SCALE_DIGITS)).contains(&number.digits));
        factor.map(|factor| Self { factor, rounds: false }).ok_or_else(|| {
            NotationError::new(text, "a positive scale of at most 12 digits, such as 100, 1e7 or 0.5")
        })
    }
}

impl fmt::Display for Scale {
    /// The factor alone.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.factor.fmt(f)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { digits, exponent } = *self;
        match self.coordinate() {
            Some(whole) => whole.fmt(f),
            None if digits > 0 && (-(SCALE_DIGITS as i64)..0).contains(&exponent) => {
                let places = exponent.unsigned_abs() as usize;
                let unit = 10i128.pow(places as u32);
                write!(f, "{}.{:0places$}", digits / unit, digits % unit)
            }
            None => write!(f, "{digits}e{exponent}"),
        }
    }
}
