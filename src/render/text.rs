//! Text from users, made safe for markup and cut to fit.

use std::fmt;

/// Displays as text in XML and in HTML, whatever it holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&html_escape::encode_quoted_attribute(&legal(self.0)))
    }
}

/// Replaces the characters that XML cannot hold, even as references, and the other control characters.
fn legal(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(replace).collect()
}

/// The text in lines of `columns` characters. If it needs more than `most` lines, it ends in an ellipsis.
pub(super) fn wrap(text: &str, columns: usize, most: usize) -> Vec<String> {
    let options = textwrap::Options::new(columns.max(1)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    shorten(textwrap::wrap(&legal(text), options).into_iter().map(String::from), most)
}

/// The first `most` lines that are not blank, with an ellipsis if there are more.
pub(super) fn shorten(lines: impl Iterator<Item = String>, most: usize) -> Vec<String> {
    let mut lines = lines.filter(|line| !line.is_empty());
    let mut kept: Vec<String> = lines.by_ref().take(most).collect();
    if let (Some(last), Some(_)) = (kept.last_mut(), lines.next()) {
        last.push('…');
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_forbidden_characters_are_replaced() {
        assert_eq!(
            Escaped("<a \"∀\">&\0\n\u{fffe}").to_string(),
            "&lt;a &quot;∀&quot;&gt;&amp;\u{fffd} \u{fffd}"
        );
    }

    #[test]
    fn long_text_ends_in_an_ellipsis() {
        assert_eq!(wrap("a1-a2, b1-b2, c1-c2", 10, 3), ["a1-a2,", "b1-b2,", "c1-c2"]);
        assert_eq!(wrap("a1-a2, b1-b2, c1-c2", 10, 2), ["a1-a2,", "b1-b2,…"]);
        assert!(wrap("", 0, 2).is_empty());
    }
}
