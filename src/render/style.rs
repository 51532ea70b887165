//! What an author can choose about a figure.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use itertools::Itertools;

/// How a figure is drawn. Pages and text take no notice of it.
///
/// ```
/// use pushfight::render::{Medium, Scene, Style};
///
/// let mut style = Style::default();
/// style.width = Some("4cm".parse()?);
/// style.labels = "none".parse()?;
/// let scene = Scene::new("A mate", &"#O.x".parse()?, &["a1-b1,b1-c1".parse()?])?.with_style(style)?;
/// assert!(!scene.draw(Medium::Tikz).contains("White"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The turns that it shows. By default that depends on their number.
    pub turns: Option<TurnChoice>,
    /// Whether those turns are drawn on one board, as the path of each piece that walks.
    pub path: bool,
    /// The width of the whole figure.
    pub width: Option<Length>,
    /// Whether every colour becomes the grey of its brightness.
    pub greyscale: bool,
    /// The text that it has.
    pub labels: Labels,
}

/// Some turns of a line, counted from 1, and perhaps its last position. It parses from a list such as `1,3,5-7,end`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TurnChoice {
    /// An open range, such as `5-`, ends at `usize::MAX`.
    pub(super) ranges: Vec<RangeInclusive<usize>>,
    pub(super) has_end: bool,
}

impl FromStr for TurnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut choice = Self { ranges: Vec::new(), has_end: false };
        for item in text.to_lowercase().split(',').map(str::trim) {
            let wrong = || format!("`{item}` is no turn; write a list such as 1,3,5-7,end, or all");
            let number = |text: &str| text.trim().parse().ok().filter(|&number| number > 0).ok_or_else(wrong);
            choice.has_end |= item == "all" || item.ends_with("end");
            let range = match item.split_once(['-', '–']) {
                None if item == "end" => continue,
                None if item == "all" => 1..=usize::MAX,
                None => number(item)?..=number(item)?,
                Some((first, "" | "end")) => number(first)?..=usize::MAX,
                Some((first, last)) => number(first)?..=number(last)?,
            };
            choice.ranges.push(Some(range).filter(|range| !range.is_empty()).ok_or_else(wrong)?);
        }
        Ok(choice)
    }
}

/// A length on paper. It parses from a number with one of the units `cm`, `mm`, `in`, `pt` and `px`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    /// In TeX's points.
    pub(super) points: f64,
}

const POINTS_PER_INCH: f64 = 72.27;
const PIXELS_PER_INCH: f64 = 96.0;

impl Length {
    pub(super) fn pixels(self) -> f64 {
        self.points / POINTS_PER_INCH * PIXELS_PER_INCH
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let per_inch =
            [("cm", 2.54), ("mm", 25.4), ("in", 1.0), ("pt", POINTS_PER_INCH), ("px", PIXELS_PER_INCH)];
        let text = text.trim().to_lowercase();
        let in_inches = |(unit, per_inch): (&str, f64)| {
            Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? / per_inch)
        };
        let inches = per_inch
            .into_iter()
            .find_map(in_inches)
            .ok_or("expected a length such as 8cm, 80mm, 3in, 240pt or 600px")?;
        match (2.0..=200.0).contains(&(inches * 2.54 + 1e-9)) {
            true => Ok(Self { points: inches * POINTS_PER_INCH }),
            false => Err("a figure is from 2cm to 200cm wide".into()),
        }
    }
}

/// The kinds of text in a figure. It parses from `all`, `none`, or a list of the names of its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Labels {
    /// The columns' letters and the rows' numbers.
    pub coordinates: bool,
    /// The names of regions and doors.
    pub regions: bool,
    /// The turn under each board.
    pub turns: bool,
    /// The title and the caption.
    pub title: bool,
}

impl Default for Labels {
    fn default() -> Self {
        Self { coordinates: true, regions: true, turns: true, title: true }
    }
}

impl FromStr for Labels {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const KINDS: [&str; 4] = ["coordinates", "regions", "turns", "title"];
        let text = text.to_lowercase();
        let items = text.split(',').map(str::trim).collect_vec();
        if let Some(item) =
            items.iter().find(|item| !KINDS.contains(item) && !matches!(items[..], ["all" | "none"]))
        {
            return Err(format!("`{item}` is no label; write all, none, or a list of {}", KINDS.join(", ")));
        }
        let [coordinates, regions, turns, title] =
            KINDS.map(|kind| items == ["all"] || items.contains(&kind));
        Ok(Self { coordinates, regions, turns, title })
    }
}

/// A colour. It displays as six hexadecimal digits.
#[derive(Clone, Copy)]
pub(super) struct Rgb(pub(super) [u8; 3]);

impl Rgb {
    /// From three or six hexadecimal digits.
    pub(super) fn of(digits: &str) -> Option<Self> {
        let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        match digits.len() {
            3 => Some(Self([green, blue >> 4, blue & 15].map(|digit| 17 * digit))),
            6 => Some(Self([red, green, blue])),
            _ => None,
        }
    }

    /// The grey of the same brightness, by the weights of ITU-R BT.601.
    pub(super) fn grey(self) -> Self {
        let [red, green, blue] = self.0.map(u32::from);
        Self([((299 * red + 587 * green + 114 * blue) / 1000) as u8; 3])
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| write!(f, "{part:02x}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn choices_are_read_as_people_write_them() {
        let choice: TurnChoice = "1, 3-4,7-,END".parse().unwrap();
        assert_eq!((choice.ranges, choice.has_end), (vec![1..=1, 3..=4, 7..=usize::MAX], true));
        for wrong in ["", "0", "4-2", "1,,2", "first", "-3"] {
            assert!(wrong.parse::<TurnChoice>().is_err(), "{wrong}");
        }
        assert_eq!("1 IN".parse::<Length>().unwrap().points, 72.27);
        for wrong in ["8", "1cm", "nancm", "8em", "-8cm"] {
            assert!(wrong.parse::<Length>().is_err(), "{wrong}");
        }
        let labels: Labels = "turns, Regions".parse().unwrap();
        assert_eq!(
            [labels.coordinates, labels.regions, labels.turns, labels.title],
            [false, true, true, false]
        );
        assert!("none,turns".parse::<Labels>().is_err());
        assert_eq!(Rgb::of("f80").unwrap().to_string(), "ff8800");
    }
}
