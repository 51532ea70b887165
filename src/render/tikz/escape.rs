//! Text from users, made safe for TeX.

use std::fmt::{self, Write};

/// Displays as text that every LaTeX engine prints as it stands, and never takes for a command. A character that
/// pdfLaTeX's default fonts lack becomes a question mark.
pub(in crate::render) struct Typeset<'a>(pub(in crate::render) &'a str);

impl fmt::Display for Typeset<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match (letter, command(letter)) {
            (_, Some(command)) => write!(f, "{{{command}}}"),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => write!(f, r"\{letter}"),
            // Braces keep these from joining the next character in a ligature.
            ('-' | '`' | '\'', _) => write!(f, "{letter}{{}}"),
            ('Ð' | 'Þ' | 'ð' | 'þ', _) => f.write_char('?'),
            (' '..='~' | 'À'..='ÿ', _) => f.write_char(letter),
            _ => f.write_char('?'),
        })
    }
}

fn command(letter: char) -> Option<&'static str> {
    Some(match letter {
        '\\' => r"\textbackslash",
        '^' => r"\textasciicircum",
        '~' => r"\textasciitilde",
        '<' => r"\textless",
        '>' => r"\textgreater",
        '|' => r"\textbar",
        '"' => r"\textquotedblright",
        '…' => r"\dots",
        '∀' => r"$\forall$",
        '∃' => r"$\exists$",
        '¬' => r"$\lnot$",
        '∧' => r"$\land$",
        '∨' => r"$\lor$",
        _ => return None,
    })
}
