//! The files that a list names. A name may have spaces, may be quoted as `ls` quotes it, and need not be UTF-8.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use encoding_rs::WINDOWS_1252;
use rustc_hash::FxHashSet;

use super::columns::is_separator;
use crate::format::standard::is_index;

/// No system opens a longer path.
const MOST_PATH_BYTES: usize = 4096;

/// A word with one of these endings is taken for the end of a file's name, even if there is no such file.
const ENDINGS: [&str; 7] = ["pf", "json", "txt", "gz", "xz", "bz2", "zst"];

/// Finds files beside a list, and then in the current folder.
pub(super) struct Finder {
    list_folder: PathBuf,
    /// Whether the list's bytes were not UTF-8, and were decoded as Windows-1252.
    is_legacy: bool,
    /// The names in both folders that are all digits, unless a folder cannot be listed.
    numbers: OnceLock<Option<FxHashSet<String>>>,
}

pub(super) struct NamedFile {
    pub(super) path: PathBuf,
    /// The name that the list gives it, without quotes.
    pub(super) name: String,
}

impl Finder {
    pub(super) fn new(list_folder: &Path, is_legacy: bool) -> Self {
        Self { list_folder: list_folder.into(), is_legacy, numbers: OnceLock::new() }
    }

    /// Whether a file may have these digits as its name. The folders are listed once, which spares a long list of
    /// indices a question to the system for each.
    pub(super) fn may_have_file(&self, digits: &str) -> bool {
        let list_numbers = || {
            let mut numbers = FxHashSet::default();
            for folder in [Path::new(".").join(&self.list_folder), ".".into()] {
                for entry in std::fs::read_dir(folder).ok()? {
                    numbers.extend(entry.ok()?.file_name().into_string().ok().filter(|name| is_index(name)));
                }
            }
            Some(numbers)
        };
        self.numbers.get_or_init(list_numbers).as_ref().is_none_or(|numbers| numbers.contains(digits))
    }

    /// The file that the whole text names.
    pub(super) fn file(&self, text: &str) -> Option<NamedFile> {
        self.spellings(text).into_iter().find_map(|bytes| {
            let name = path_of(&bytes)?;
            let places = [self.list_folder.join(&name), Path::new(".").join(&name)];
            let path = places.into_iter().find(|path| path.is_file())?;
            let name = name.to_str().map_or_else(|| WINDOWS_1252.decode(&bytes).0.into(), String::from);
            Some(NamedFile { path, name })
        })
    }

    /// The file that the longest run of a line's first fields names, and the rest of the line.
    pub(super) fn longest<'a>(&self, line: &'a str) -> Option<(NamedFile, &'a str)> {
        let text = line.trim_start();
        let ends =
            text.rmatch_indices(is_separator).map(|(end, _)| end).filter(|&end| end <= MOST_PATH_BYTES);
        let mut splits = [(line, ""), (text, "")].into_iter().chain(ends.map(|end| text.split_at(end)));
        splits.find_map(|(name, rest)| Some((self.file(name)?, rest)))
    }

    /// The bytes that the text may stand for, the likeliest first.
    fn spellings(&self, text: &str) -> Vec<Vec<u8>> {
        let mut spellings = Vec::new();
        // Decoding the list has turned no-break spaces into plain ones.
        for text in [text, &text.replace(' ', "\u{a0}")] {
            // Windows-1252 has a letter for every byte, so encoding gives back the bytes that the list had.
            let legacy = self.is_legacy.then(|| WINDOWS_1252.encode(text).0.into_owned());
            for bytes in legacy.into_iter().chain([text.into()]) {
                let unquoted = [unquoted(&bytes), unescaped(&bytes)];
                spellings.push(bytes);
                spellings.extend(unquoted.into_iter().flatten());
            }
        }
        spellings.dedup();
        spellings
    }
}

#[cfg(unix)]
fn path_of(bytes: &[u8]) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStrExt;
    Some(std::ffi::OsStr::from_bytes(bytes).into())
}

#[cfg(not(unix))]
fn path_of(bytes: &[u8]) -> Option<PathBuf> {
    str::from_utf8(bytes).ok().map(PathBuf::from)
}

/// The start of the text, up to the end of its first word that ends as a position's file does.
pub(super) fn up_to_ending(text: &str) -> Option<&str> {
    let ends = text.match_indices(is_separator).map(|(end, _)| end).chain([text.len()]);
    ends.map(|end| &text[..end]).find(|start| {
        let name = start.trim_end_matches(['"', '\'']).as_bytes();
        ENDINGS.iter().any(|ending| {
            let (stem, last) = name.split_at(name.len().saturating_sub(ending.len()));
            stem.ends_with(b".") && last.eq_ignore_ascii_case(ending.as_bytes())
        })
    })
}

/// Undoes the quoting styles of `ls`: `'a b'`, `"a b"` and `'caf'$'\351'`. Fails if a quote stays open.
fn unquoted(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut name = Vec::new();
    let mut closing_quote = None;
    let mut has_escapes = true;
    while let Some(&byte) = rest.split_off_first() {
        match (byte, closing_quote) {
            (_, Some(quote)) if byte == quote => {
                closing_quote = None;
                has_escapes = true;
            }
            (b'\\', _) if has_escapes => name.push(escaped(&mut rest)?),
            (b'$', None) if rest.starts_with(b"'") => closing_quote = rest.split_off_first().copied(),
            (b'"' | b'\'', None) => {
                closing_quote = Some(byte);
                has_escapes = byte == b'"';
            }
            _ => name.push(byte),
        }
    }
    closing_quote.is_none().then_some(name)
}

/// Undoes `ls -b`, which writes `a\ b` and leaves quotes as they are.
fn unescaped(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut name = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        name.push(if byte == b'\\' { escaped(&mut rest)? } else { byte });
    }
    Some(name)
}

/// Takes what follows a backslash, and gives the byte that it stands for.
fn escaped(rest: &mut &[u8]) -> Option<u8> {
    if let [high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', after @ ..] = *rest {
        *rest = after;
        return Some([high, middle, low].into_iter().fold(0, |byte, digit| byte * 8 + (digit - b'0')));
    }
    Some(match rest.split_off_first()? {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        &other => other,
    })
}
