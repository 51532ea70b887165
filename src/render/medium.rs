//! The forms that a picture can take.

use std::io::{self, Write};

use super::scene::{Replayed, Scene};
use super::{html, svg, terminal, tikz};

/// The form of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Medium {
    /// A board before each turn and one after the last, in letters.
    Text,
    /// The same text with a terminal's codes for colour.
    Terminal,
    /// A figure.
    Svg,
    /// A page that steps through the line, and needs no other file.
    Html,
    /// A figure for `\input` in a LaTeX document that uses the `tikz` package.
    Tikz,
}

impl Medium {
    /// The medium of a figure or page whose file has this ending, such as `svg`.
    pub fn of_ending(ending: &str) -> Option<Self> {
        match ending.to_ascii_lowercase().as_str() {
            "svg" => Some(Self::Svg),
            "html" | "htm" => Some(Self::Html),
            "tikz" | "tex" => Some(Self::Tikz),
            _ => None,
        }
    }
}

impl Scene {
    /// Writes the picture as a whole file.
    pub fn write(&self, medium: Medium, out: &mut dyn Write) -> io::Result<()> {
        match medium {
            Medium::Text => out.write_all(without_colour(&self.draw(Medium::Terminal)).as_bytes()),
            Medium::Terminal => self.write_boards(out),
            Medium::Svg => svg::write(self, out),
            Medium::Html => html::write(self, out),
            Medium::Tikz => tikz::write(self, out),
        }
    }

    /// The picture as a string.
    pub fn draw(&self, medium: Medium) -> String {
        let mut bytes = Vec::new();
        self.write(medium, &mut bytes).expect("writing to memory cannot fail");
        String::from_utf8(bytes).expect("every medium is text")
    }

    fn write_boards(&self, out: &mut dyn Write) -> io::Result<()> {
        for (place, position) in self.positions().enumerate() {
            let turn = self.turns.get(place).map(|replayed| &replayed.turn);
            terminal::draw(&position, turn, out)?;
            match (turn, self.turns.last().and_then(|last| last.fall)) {
                (Some(turn), _) => writeln!(out, "{} plays {turn}\n", position.mover())?,
                (None, Some(fall)) => {
                    writeln!(out, "A {} falls: {} wins", fall.piece, fall.piece.colour.other())?;
                }
                (None, None) => {
                    writeln!(out, "{}", self.turns.last().map_or(self.opening(), Replayed::outcome))?
                }
            }
        }
        Ok(())
    }
}

/// Removes a terminal's codes for colour. Each runs from an escape character to the next `m`.
fn without_colour(text: &str) -> String {
    let mut parts = text.split('\u{1b}');
    let first = parts.next();
    first.into_iter().chain(parts.filter_map(|part| part.split_once('m').map(|(_, after)| after))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::samples::{self, STANDARD};

    #[test]
    fn text_is_the_terminal_picture_without_colour() {
        let scene = samples::scene(STANDARD, &["c2-d2"]);
        let text = scene.draw(Medium::Text);
        let coloured = scene.draw(Medium::Terminal);
        assert!(text.contains("White plays c2-d2\n") && text.ends_with("Black to move\n"), "{text}");
        assert!(coloured.len() > text.len());
        assert_eq!(text, anstream::adapter::strip_str(&coloured).to_string());
    }
}
