//! Tells the form of a proof from its first bytes, as solvers write no header.
//!
//! A wrong guess can only make a proof fail, since each checker is sound whatever it is given.

use std::io::{self, BufRead, Cursor, Read};

/// Enough to hold the first clause that a proof adds, after any deletions.
const HEAD_BYTES: u64 = 1 << 20;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Calculus {
    Drat,
    Lrat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Text,
    /// A step is the byte `a` or `d`, and then numbers in groups of seven bits, with the sign in the lowest bit.
    Binary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Form {
    pub(super) calculus: Calculus,
    pub(super) notation: Notation,
}

/// The form of a proof for a formula with this many clauses, and the proof again from its start.
pub(super) fn detect(mut proof: impl BufRead, clauses: u64) -> io::Result<(Form, impl BufRead)> {
    let mut head = Vec::new();
    proof.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    if head.starts_with(BYTE_ORDER_MARK) {
        head.drain(..BYTE_ORDER_MARK.len());
    }
    // Every binary step ends in a zero byte, which text never has.
    let is_binary = matches!(head.first(), Some(b'a' | b'd')) && head.contains(&0);
    let form = match is_binary {
        true => Form { calculus: of_binary(&head, clauses), notation: Notation::Binary },
        false => Form { calculus: of_text(&String::from_utf8_lossy(&head)), notation: Notation::Text },
    };
    Ok((form, Cursor::new(head).chain(proof)))
}

/// Whether a line of text is no step. A solver that writes its proof to standard output puts such lines among them.
pub(super) fn is_remark(line: &[u8]) -> bool {
    line.starts_with(b"c") || line.starts_with(b"s ") || line.starts_with(b"o proof")
}

/// A line of LRAT has `d` after an id, or a second list after the clause.
fn of_text(head: &str) -> Calculus {
    let first_step =
        head.split(['\n', '\r']).map(str::trim).find(|line| !line.is_empty() && !is_remark(line.as_bytes()));
    let words: Vec<&str> = first_step.unwrap_or_default().split_whitespace().collect();
    let lists = words.iter().filter(|word| **word == "0").count();
    if words.get(1) == Some(&"d") || lists == 2 { Calculus::Lrat } else { Calculus::Drat }
}

/// In DRAT, another step follows the first new clause. In LRAT, its hints do.
fn of_binary(head: &[u8], clauses: u64) -> Calculus {
    let mut lists = head.split(|&byte| byte == 0);
    let addition = lists.find_map(|list| list.strip_prefix(b"a")).unwrap_or_default();
    let has_hints = match lists.next() {
        None | Some([b'a', ..]) => false,
        // The byte `d` is also a hint at clause 50, and a list of hints may be empty. The first number then decides,
        // as a new clause's id is above those of the formula, and a variable hardly ever is.
        Some([] | [b'd', ..]) => leading_number(addition) / 2 > clauses,
        Some(_) => true,
    };
    if has_hints { Calculus::Lrat } else { Calculus::Drat }
}

fn leading_number(bytes: &[u8]) -> u64 {
    let length = bytes.iter().position(|byte| byte & 0x80 == 0).map_or(0, |last| last + 1);
    bytes[..length].iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f))
}
