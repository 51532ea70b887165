//! The one place where input is read and decoded, and where a fault is given its line and column.
//!
//! Readers work on slices of a [`Source`]'s text. The address of a slice tells where it lies in that text, so a reader
//! needs to keep no line numbers: it hands the faulty slice to [`Source::error_at`].

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::runtime::{Error, InputError, Place, compress, limits};

/// Characters shown on each side of a fault.
const CONTEXT: usize = 40;

const ESCAPE: char = '\u{1b}';

pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// Old programs for DOS end a text with this.
pub(super) const END_OF_FILE: char = '\u{1a}';

/// A named text whose lines end in `\n`, whatever encoding, line ends and colours its file had.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    is_legacy: bool,
}

impl Source {
    /// Reads a file, or standard input for `-`, and unpacks it if it is compressed.
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        Ok(Self::from_bytes(compress::input_name(path), Self::read_bytes(path)?))
    }

    /// What [`Self::read`] decodes.
    pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
        let stdin = path == Path::new("-");
        let name = compress::input_name(path);
        if !stdin && path.metadata().is_ok_and(|metadata| metadata.len() > limits::FILE_BYTES) {
            return Err(Error::Limit(format!("{name} is above the limit of {} bytes", limits::FILE_BYTES)));
        }
        let mut bytes = Vec::new();
        match compress::open(path, limits::FILE_BYTES)?.read_to_end(&mut bytes) {
            Ok(_) => Ok(bytes),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => {
                Err(Error::Limit(format!("{name} is {error}")))
            }
            Err(error) => Err(Error::io("read", name.as_ref())(error)),
        }
    }

    /// Bytes that are given away, and are plain UTF-8, become the text with no copy.
    pub(crate) fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        let encoding = encoding_of(&bytes);
        let decoded = |bytes: &[u8]| encoding.decode(bytes).0.into_owned();
        let text = match encoding == UTF_8 {
            true => String::from_utf8(bytes).unwrap_or_else(|broken| decoded(broken.as_bytes())),
            false => decoded(&bytes),
        };
        Self { is_legacy: encoding == WINDOWS_1252, ..Self::normalised(name.into(), text) }
    }

    pub(crate) fn new(name: impl Into<String>, text: &str) -> Self {
        Self::normalised(name.into(), text.to_owned())
    }

    fn normalised(name: String, mut text: String) -> Self {
        text.truncate(text.trim_end_matches(END_OF_FILE).len());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if !text.is_ascii() {
            text.retain(|character| character != BYTE_ORDER_MARK);
            text = text.replace('\u{a0}', " ");
        }
        if text.contains(ESCAPE) {
            text = without_colours(&text);
        }
        Self { name, text, is_legacy: false }
    }

    /// The same text, as that of the input at this path.
    pub(crate) fn renamed(self, path: &Path) -> Self {
        Self { name: compress::input_name(path), ..self }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Whether the bytes were no Unicode, and were decoded as Windows-1252.
    pub(super) fn is_legacy(&self) -> bool {
        self.is_legacy
    }

    /// A fault in the text as a whole.
    pub(crate) fn error(&self, cause: impl ToString) -> InputError {
        InputError {
            source_name: self.name.clone(),
            place: None,
            cause: printable(&cause.to_string()),
            remedy: None,
        }
    }

    /// A fault at `part`, which is a slice of [`Self::text`]; any other string gives no place.
    pub(crate) fn error_at(&self, part: &str, cause: impl ToString) -> InputError {
        let start = (part.as_ptr() as usize).checked_sub(self.text.as_ptr() as usize);
        let place = start.and_then(|start| self.text.split_at_checked(start)).map(|(before, after)| {
            let left = before.rsplit('\n').next().unwrap_or_default();
            let right = after.split('\n').next().unwrap_or_default();
            let column = left.chars().count();
            let width = part.chars().count().min(right.chars().count()).min(CONTEXT);
            let excerpt: String = left
                .chars()
                .skip(column.saturating_sub(CONTEXT))
                .chain(right.chars().take(width + CONTEXT))
                .collect();
            Place {
                line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
                column: column + 1,
                excerpt: printable(&excerpt),
                marked: column.min(CONTEXT)..column.min(CONTEXT) + width,
            }
        });
        InputError { place, ..self.error(cause) }
    }

    /// Parses `part`, a slice of the text, and puts a failure at its place.
    pub(crate) fn parse<T: std::str::FromStr<Err: ToString>>(&self, part: &str) -> Result<T, InputError> {
        part.parse().map_err(|cause| self.error_at(part, cause))
    }
}

/// Removes a terminal's colour codes, such as `ESC[1;36m`.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split(ESCAPE);
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let numbers = piece.strip_prefix('[');
        let rest = numbers.map(|code| code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
        match rest.and_then(|rest| rest.strip_prefix('m')) {
            Some(rest) => plain.push_str(rest),
            None => plain.extend([ESCAPE].into_iter().chain(piece.chars())),
        }
    }
    plain
}

/// UTF-8, or UTF-16 with or without a byte-order mark. Anything else is taken for a legacy code page: all formats
/// here are ASCII outside comments, so which one it was does not matter.
pub(super) fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let single_bytes = || if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    marked.or_else(|| unmarked_utf16(bytes)).unwrap_or_else(single_bytes)
}

/// UTF-16 text that is mostly ASCII has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(256)];
    let zeros = |start| sample.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(start, _)| zeros(start) * 4 > sample.len())
        .map(|(_, encoding)| encoding)
}

/// Replaces control characters, so that a terminal does not obey them. Each becomes one character, which keeps the
/// columns of an excerpt in line.
pub(crate) fn printable(text: &str) -> String {
    let replace = |c: char| if c == '\t' { ' ' } else { char::REPLACEMENT_CHARACTER };
    text.chars().map(|c| if c.is_control() { replace(c) } else { c }).collect()
}
