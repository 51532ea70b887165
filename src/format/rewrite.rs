//! Changes the statements in a file, and no other byte.
//!
//! The readers see a [`Source`], in which the encoding, the line ends and unusual spaces have been made uniform, so its
//! offsets are not those of the file. But both have the same visible characters in the same order, which [`apply`]
//! checks. A place is therefore carried from the source to the file by counting the visible characters before it.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use itertools::Itertools;

use super::{Source, source};
use crate::runtime::InputError;

/// A change to a source. Places are bytes of [`Source::text`].
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    /// Replaces some text, which starts and ends with a visible character. A line feed in the new text becomes the
    /// file's own line end.
    Replace(Range<usize>, String),
    /// Removes the line that has this text, apart from a comment after it.
    RemoveLine(Range<usize>),
    /// Puts new lines before the one that has the next visible character, or at the end if there is none.
    InsertLines(usize, Vec<String>),
}

impl Edit {
    /// Puts new lines after the comments with which a source opens.
    pub(crate) fn after_opening_comments(source: &Source, marks: &[&str], lines: Vec<String>) -> Self {
        let is_comment = |line: &&str| {
            let line = line.trim_start();
            line.is_empty() || marks.iter().any(|mark| line.starts_with(mark))
        };
        let comments = source.text().split_inclusive('\n').take_while(is_comment);
        Self::InsertLines(comments.map(str::len).sum(), lines)
    }
}

/// The bytes of the file from which `source` was read, after edits that do not overlap.
pub(crate) fn apply(bytes: &[u8], source: &Source, edits: &[Edit]) -> Result<Vec<u8>, InputError> {
    let encoding = source::encoding_of(bytes);
    let text = encoding.decode_without_bom_handling(bytes).0;
    if encode(&text, encoding) != bytes {
        return Err(source.error(format!("it is not all {} text, so it cannot be updated", encoding.name())));
    }
    if !visible(&text).map(|(_, letter)| letter).eq(visible(source.text()).map(|(_, letter)| letter)) {
        return Err(
            source.error("it has colour codes, or has changed since it was read, so it cannot be updated")
        );
    }
    let file = File { text: &text, source };
    let changes = edits.iter().map(|edit| file.change(edit));
    let mut edited = text.to_string();
    for (range, new) in changes.sorted_by_key(|(range, _)| (range.start, range.end)).rev() {
        edited.replace_range(range, &new.replace('\n', file.line_end()));
    }
    Ok(encode(&edited, encoding))
}

/// A file's text as it is stored, beside the source that was made from it.
struct File<'a> {
    text: &'a str,
    source: &'a Source,
}

impl File<'_> {
    /// The bytes of the stored text that an edit replaces, and their replacement.
    fn change(&self, edit: &Edit) -> (Range<usize>, String) {
        match edit {
            Edit::Replace(old, new) => (self.start(old.start)..self.end(old.end), new.clone()),
            Edit::RemoveLine(old) => {
                let end = self.end(old.end);
                let rest = self.text[end..].trim_start_matches([' ', '\t']);
                let rest = rest.strip_prefix(self.line_end()).unwrap_or(rest);
                (self.line_start(end)..self.text.len() - rest.len(), String::new())
            }
            Edit::InsertLines(place, lines) => {
                let lines = lines.iter().map(|line| format!("{line}\n")).join("");
                let start = self.start(*place);
                if start < self.text.len() {
                    let start = self.line_start(start);
                    return (start..start, lines);
                }
                let end = self.text.trim_end_matches(source::END_OF_FILE).len();
                let has_line_end = self.text[..end].ends_with(['\n', '\r']);
                (end..end, if has_line_end { lines } else { format!("\n{lines}") })
            }
        }
    }

    fn visible_before(&self, place: usize) -> usize {
        visible(&self.source.text()[..place]).count()
    }

    /// Where the first visible character at or after a place of the source starts.
    fn start(&self, place: usize) -> usize {
        visible(self.text).nth(self.visible_before(place)).map_or(self.text.len(), |(start, _)| start)
    }

    /// Where the last visible character before a place of the source ends.
    fn end(&self, place: usize) -> usize {
        let last = visible(self.text).take(self.visible_before(place)).last();
        last.map_or(0, |(start, letter)| start + letter.len_utf8())
    }

    /// The start of the line that holds a place of the stored text. The first line starts after the byte-order mark.
    fn line_start(&self, place: usize) -> usize {
        let first = self.text.len() - self.text.trim_start_matches(source::BYTE_ORDER_MARK).len();
        self.text[..place].rfind(['\n', '\r']).map_or(first, |line_end| line_end + 1)
    }

    fn line_end(&self) -> &'static str {
        let first = &self.text[self.text.find(['\n', '\r']).unwrap_or(0)..];
        ["\r\n", "\r"].into_iter().find(|line_end| first.starts_with(line_end)).unwrap_or("\n")
    }
}

fn visible(text: &str) -> impl Iterator<Item = (usize, char)> {
    let is_hidden = |letter: char| {
        letter.is_whitespace() || [source::BYTE_ORDER_MARK, source::END_OF_FILE].contains(&letter)
    };
    text.char_indices().filter(move |&(_, letter)| !is_hidden(letter))
}

fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    // The crate decodes UTF-16, but does not encode it.
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        encoding.encode(text).0.into_owned()
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{UTF_8, WINDOWS_1252};

    use super::*;

    #[test]
    fn every_encoding_and_line_end_is_kept() {
        let before = "; caf\u{e9}\n\n a:\u{a0}old ; why\nb: gone\nc: gone ; stays\nlast";
        let after = "; caf\u{e9}\n\nfirst\n a:\u{a0}new ; why\n; stays\nlast\nend\n";
        for (mark, encoding) in
            [("", UTF_8), ("\u{feff}", UTF_8), ("", WINDOWS_1252), ("\u{feff}", UTF_16LE), ("", UTF_16BE)]
        {
            for line_end in ["\n", "\r\n", "\r"] {
                let stored =
                    |text: &str| encode(&format!("{mark}{}", text.replace('\n', line_end)), encoding);
                let source = Source::from_bytes("file", stored(before));
                let place =
                    |part: &str| source.text().find(part).map(|start| start..start + part.len()).unwrap();
                let edits = [
                    Edit::Replace(place("old"), "new".into()),
                    Edit::RemoveLine(place("b: gone")),
                    Edit::RemoveLine(place("c: gone")),
                    Edit::after_opening_comments(&source, &[";"], vec!["first".into()]),
                    Edit::InsertLines(source.text().len(), vec!["end".into()]),
                ];
                assert_eq!(
                    apply(&stored(before), &source, &edits),
                    Ok(stored(after)),
                    "{encoding:?} {line_end:?}"
                );
            }
        }
    }

    #[test]
    fn a_first_line_goes_after_the_byte_order_mark() {
        let bytes = "\u{feff}#O.x".as_bytes();
        let edited =
            apply(bytes, &Source::from_bytes("file", bytes), &[Edit::InsertLines(0, vec!["a".into()])]);
        assert_eq!(edited.unwrap(), "\u{feff}a\n#O.x".as_bytes());
    }

    #[test]
    fn a_file_that_has_changed_is_refused() {
        assert!(apply(b"#O..x", &Source::new("file", "#O.x"), &[]).is_err());
    }
}
