//! Undirected graphs, in the formats of DIMACS and of the PACE challenges.
//!
//! ```text
//! c DIMACS         c PACE
//! p edge 3 2       p td 3 2
//! e 1 2            1 2
//! e 2 3            2 3
//! ```
//!
//! Published files list an edge once or in both directions, and their headers count it once or twice.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::foreign::{self, Wanted};
use super::{Parsed, Source};
use crate::runtime::{Error, InputError, limits};

/// A graph whose vertices are numbered from 1. An edge may join a vertex to itself.
///
/// It parses from a DIMACS or PACE file, and displays in DIMACS form.
///
/// ```
/// let path: pushfight::format::Graph = "p td 3 2\n2 1\n2 3".parse()?;
/// assert_eq!(path.to_string(), "p edge 3 2\ne 1 2\ne 2 3\n");
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    vertices: u32,
    edges: Vec<(u32, u32)>,
}

impl Graph {
    /// The ends of the edges must be among the vertices. A repeated edge counts once.
    pub(crate) fn new(vertices: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self { vertices, edges: edges.into_iter().map(ordered).sorted_unstable().dedup().collect() }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.vertices
    }

    /// The edges in order, each once and with its lower vertex first.
    pub fn edges(&self) -> &[(u32, u32)] {
        &self.edges
    }

    pub(crate) fn has_edge(&self, from: u32, to: u32) -> bool {
        self.edges.binary_search(&ordered((from, to))).is_ok()
    }

    /// Whether a text has the header of a graph.
    pub(crate) fn resembles(source: &Source) -> bool {
        let first = source.text().lines().map(words).find(|words| !words.is_empty());
        matches!(first.as_deref(), Some(["p" | "P", kind, ..]) if is_undirected(kind))
    }

    pub(crate) fn from_source(source: &Source) -> Result<Parsed<Self>, Error> {
        read(source).map_err(|error| foreign::explain(source, Wanted::Graph, error.into()))
    }
}

fn ordered((from, to): (u32, u32)) -> (u32, u32) {
    (from.min(to), from.max(to))
}

/// The words of a line, up to a comment.
fn words(line: &str) -> Vec<&str> {
    let is_comment = |place, word: &str| {
        word.starts_with(['#', '%']) || word.starts_with(['c', 'C']) && (place == 0 || word.len() == 1)
    };
    let words = line.split_whitespace().enumerate();
    words.take_while(|&(place, word)| !is_comment(place, word)).map(|(_, word)| word).collect()
}

/// Whether a header's word is that of a file which lists undirected edges.
fn is_undirected(kind: &str) -> bool {
    let kinds = ["edge", "edges", "col", "clq", "td", "tw", "tww", "vc", "ds", "cep", "hcp"];
    kinds.iter().any(|known| known.eq_ignore_ascii_case(kind))
}

/// The number of vertices, and the word that counts the edges.
fn header<'a>(source: &Source, words: &[&'a str]) -> Result<(u32, &'a str), InputError> {
    let (kind, vertices, edges) = match *words {
        ["p" | "P", kind, vertices, edges] => (kind, vertices, edges),
        _ => return Err(source.error_at(words[0], "a graph starts with a header such as `p edge 5 7`")),
    };
    if !is_undirected(kind) {
        return Err(source.error_at(kind, "expected `edge`, or another name of an undirected graph"));
    }
    let count = vertices.parse().ok().filter(|&count| count <= limits::VERTICES);
    let cause = || format!("expected the number of vertices, which is at most {}", limits::VERTICES);
    Ok((count.ok_or_else(|| source.error_at(vertices, cause()))?, edges))
}

fn read(source: &Source) -> Result<Parsed<Graph>, InputError> {
    let mut lines = source.text().lines().map(words).filter(|words| !words.is_empty());
    let no_graph = || source.error("there is no graph: expected a header such as `p edge 5 7`");
    let (vertices, counted) = header(source, &lines.next().ok_or_else(no_graph)?)?;
    let stated: usize =
        counted.parse().map_err(|_| source.error_at(counted, "expected the number of edges"))?;
    let vertex = |word: &str| {
        let number = word.parse().ok().filter(|number| (1..=vertices).contains(number));
        number.ok_or_else(|| source.error_at(word, format!("the vertices are numbered from 1 to {vertices}")))
    };
    let mut edges = BTreeSet::new();
    let mut listed = 0;
    let mut first_unused = None;
    for words in lines {
        let (from, to) = match words[..] {
            ["p" | "P", ..] => {
                return Err(source.error_at(words[0], "a file holds one graph, with one header"));
            }
            ["n" | "N" | "d" | "D" | "v" | "V" | "x" | "X", _, ..] => {
                first_unused.get_or_insert(words[0]);
                continue;
            }
            ["e" | "E", from, to, weight] if weight.parse::<f64>().is_ok() => {
                first_unused.get_or_insert(weight);
                (from, to)
            }
            ["e" | "E", from, to] => (from, to),
            [from, to] if !from.starts_with(char::is_alphabetic) => (from, to),
            _ => return Err(source.error_at(words[0], "expected an edge such as `e 1 2` or `1 2`")),
        };
        edges.insert(ordered((vertex(from)?, vertex(to)?)));
        listed += 1;
    }
    let mut notes = Vec::from_iter(
        first_unused.map(|word| source.error_at(word, "weights and places play no part, and are left out")),
    );
    if ![listed, edges.len(), 2 * edges.len()].contains(&stated) {
        let cause = format!("the header counts {stated} edges, and the file lists {listed}");
        if stated > listed {
            return Err(source.error_at(counted, cause + "; is it cut short?"));
        }
        notes.push(source.error_at(counted, cause));
    }
    Ok(Parsed { value: Graph::new(vertices, edges), notes: notes.iter().map(InputError::headline).collect() })
}

impl FromStr for Graph {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_source(&Source::new("graph", text)).map(|parsed| parsed.value)
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "p edge {} {}", self.vertices, self.edges.len())?;
        self.edges.iter().try_for_each(|(from, to)| writeln!(f, "e {from} {to}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_spellings_give_the_same_graph() {
        for (text, notes) in [
            ("c a path\r\np edge 4 2\r\ne 1 2\r\ne 2 3\r\n", 0),
            ("p col 4 4\ne 1 2\ne 2 1\ne 3 2\ne 2 3", 0),
            ("p edges  4\t4\nc counted twice\ne 2 1\n\ne 3 2", 0),
            ("cpace\np td 4 2\n1 2\nc between\n2 3 # last", 0),
            ("p edge 4 2\nn 1 5\ne 1 2 7\ne 2 3 1.5", 1),
            ("p edge 4 1\ne 1 2\ne 2 3", 1),
        ] {
            let parsed = Graph::from_source(&Source::new("g", text)).unwrap();
            assert_eq!(
                (parsed.value, parsed.notes.len()),
                (Graph::new(4, [(1, 2), (2, 3)]), notes),
                "{text}"
            );
        }
    }

    #[test]
    fn a_fault_has_its_place() {
        for (text, message) in [
            ("", "graph: there is no graph"),
            ("1 2\n2 3", "graph:1:1: a graph starts with a header"),
            ("p edge 2 1\ne 0 1", "graph:2:3: the vertices are numbered from 1 to 2"),
            ("p td 2 1\n1 3", "graph:2:3: the vertices are numbered from 1 to 2"),
            ("p edge 2 1\ne 1", "graph:2:1: expected an edge"),
            ("p edge 3 3\ne 1 2", "graph:1:10: the header counts 3 edges, and the file lists 1"),
            ("p edge 99999999999 0", "graph:1:8: expected the number of vertices"),
            ("p sp 2 1\na 1 2 5", "graph:1:3: expected `edge`"),
            ("p edge 2 0\np edge 2 0", "graph:2:1: a file holds one graph"),
            ("p cnf 2 1\n1 2 0", "graph:1:1: this is a DIMACS or QDIMACS formula"),
        ] {
            let error = text.parse::<Graph>().unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
