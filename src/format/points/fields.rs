//! Splitting a line of a table into fields. Every field is a slice of the line.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Semicolon,
    Comma,
    Tab,
    /// Any run of white space.
    Space,
}

pub(super) const BRACKETS: [char; 6] = ['(', '[', '{', ')', ']', '}'];

impl Separator {
    /// In the order in which a header is tried with them.
    pub(super) const ALL: [Self; 4] = [Self::Semicolon, Self::Comma, Self::Tab, Self::Space];

    /// The separator of a row of two numbers. In `1,5 2` the comma is a decimal mark; in `1, 5` and `1,5` it is not.
    pub(super) fn of_numbers(row: &str) -> Self {
        let is_one_word = |field: &&str| Self::Space.split(field).len() <= 1;
        let by_comma = Self::Comma.split(row);
        if Self::Semicolon.split(row).len() > 1 {
            Self::Semicolon
        } else if by_comma.len() > 1 && by_comma.iter().all(is_one_word) {
            Self::Comma
        } else {
            Self::Space
        }
    }

    fn matches(self, letter: char) -> bool {
        match self {
            Self::Semicolon => letter == ';',
            Self::Comma => letter == ',',
            Self::Tab => letter == '\t',
            Self::Space => letter.is_whitespace(),
        }
    }

    /// The fields, without their quotes and surrounding space. A separator between quotes is text.
    pub(super) fn split(self, line: &str) -> Vec<&str> {
        let mut quotes = Quotes::default();
        let fields =
            line.split(|letter| !quotes.is_open_after(letter) && self.matches(letter)).map(str::trim);
        let fields = fields.filter(|field| self != Self::Space || !field.is_empty());
        fields
            .map(|field| {
                field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(field).trim()
            })
            .collect()
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Semicolon => "semicolons",
            Self::Comma => "commas",
            Self::Tab => "tabs",
            Self::Space => "spaces",
        })
    }
}

/// Tracks whether a text is inside quotation marks. A mark that directly follows a word, as in `3"`, opens no quote.
#[derive(Default)]
struct Quotes {
    open: bool,
    in_word: bool,
}

impl Quotes {
    /// Reads the next letter, and says whether it leaves a quote open.
    fn is_open_after(&mut self, letter: char) -> bool {
        if letter == '"' && (self.open || !self.in_word) {
            self.open = !self.open;
        }
        self.in_word = letter.is_alphanumeric();
        self.open
    }
}

/// The first row of a text, and the rest. A quoted field may run over several lines, but must end.
pub(super) fn first_row(text: &str) -> Option<(&str, &str)> {
    let mut quotes = Quotes::default();
    let split = text.split_once(|letter| !quotes.is_open_after(letter) && letter == '\n');
    split.or((!quotes.open).then_some((text, "")))
}

/// Whether a line has nothing but the punctuation of a table or list.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|letter| letter.is_whitespace() || ",;\"".contains(letter) || BRACKETS.contains(&letter))
}

/// The contents of the innermost brackets in a line such as `[(0, 0), (3, 2)],`. The error is any text that lies
/// outside such brackets.
pub(super) fn tuples(line: &str) -> Result<Vec<&str>, &str> {
    let (opening, closing) = BRACKETS.split_at(3);
    let mut insides = Vec::new();
    let mut opened = false;
    for piece in line.split_inclusive(BRACKETS) {
        let text = piece.trim_end_matches(BRACKETS).trim();
        if !is_blank(text) {
            if !(opened && piece.ends_with(closing)) {
                return Err(text);
            }
            insides.push(text);
        }
        opened = piece.ends_with(opening);
    }
    Ok(insides)
}
