//! SteinLib's STP format. The points are the terminals with the root, or all nodes if no section lists terminals.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Contents, Pair, check_count, marks, uncommented};
use crate::format::Source;
use crate::runtime::InputError;

const MAGIC: &str = "33d32945";

pub(super) fn resembles(source: &Source) -> bool {
    source.text().lines().any(|line| {
        let words = line.split_whitespace().take(2).map(str::to_ascii_lowercase).collect_vec();
        match words.iter().map(String::as_str).collect_vec()[..] {
            ["section", "coordinates" | "graph" | "terminals"] => true,
            [first, ..] => first.starts_with(MAGIC),
            [] => false,
        }
    })
}

pub(super) fn read(source: &Source) -> Result<Contents<'_>, InputError> {
    let mut contents = Contents::default();
    let mut problem = None::<StpProblem<'_>>;
    let mut section = String::new();
    let mut has_unread_data = false;
    for line in source.text().lines().map(uncommented) {
        let words = line.split_whitespace().collect_vec();
        let Some((keyword, values)) = words.split_first() else { continue };
        match (keyword.to_ascii_lowercase().as_str(), values) {
            (MAGIC | "eof", _) => {
                contents.problems.extend(problem.take().map(|done| done.pairs(source)).transpose()?);
                section.clear();
            }
            ("section", [name, ..]) => {
                section = name.to_ascii_lowercase();
                let problem =
                    problem.get_or_insert_with(|| StpProblem { start: line, ..StpProblem::default() });
                if section == "terminals" {
                    problem.terminals.get_or_insert_default();
                }
                has_unread_data |= section == "obstacles";
            }
            ("end", _) => section.clear(),
            (keyword, _) => match (&mut problem, section.as_str(), keyword, values) {
                (Some(problem), "graph", "nodes", [count]) => problem.node_count = Some(count),
                (_, "graph", "e" | "a", _) => has_unread_data = true,
                (Some(problem), "terminals", "terminals", [count]) => problem.terminal_count = Some(count),
                (Some(problem), "terminals", "t", [node]) => {
                    problem.terminals.get_or_insert_default().push(node)
                }
                (Some(problem), "terminals", "root", [node]) => problem.root = Some(node),
                (_, "terminals", ..) => {
                    return Err(source.error_at(line, "expected a terminal, such as `T 7`"));
                }
                (Some(problem), "coordinates", "dd", &[node, x, y]) => {
                    let earlier = problem.nodes.insert(node_number(source, node)?, [x, y]);
                    if earlier.is_some() {
                        return Err(source.error_at(node, "this node has coordinates already"));
                    }
                }
                (_, "coordinates", ..) => {
                    return Err(source.error_at(line, "expected a node in the plane, such as `DD 7 3 4`"));
                }
                (_, _, "t" | "dd", _) => {
                    return Err(source.error_at(line, "this line is outside its section"));
                }
                _ => {}
            },
        }
    }
    contents.problems.extend(problem.map(|last| last.pairs(source)).transpose()?);
    marks::check(source, contents.problems.iter().flatten().flatten().copied(), false)?;
    if has_unread_data {
        contents.notes.push(source.error("only the points are read, not the edges or obstacles"));
    }
    Ok(contents)
}

#[derive(Default)]
struct StpProblem<'a> {
    /// Its first line.
    start: &'a str,
    node_count: Option<&'a str>,
    nodes: FxHashMap<u64, Pair<'a>>,
    terminal_count: Option<&'a str>,
    terminals: Option<Vec<&'a str>>,
    root: Option<&'a str>,
}

impl<'a> StpProblem<'a> {
    fn pairs(self, source: &Source) -> Result<Vec<Pair<'a>>, InputError> {
        if self.nodes.is_empty() {
            let cause = "this Steiner graph (STP or .gr) has no coordinates, so it is no point set";
            return Err(source.error_at(self.start, cause));
        }
        let Some(mut terminals) = self.terminals else {
            self.node_count
                .map_or(Ok(()), |count| check_count(source, count, self.nodes.len(), "`DD` lines"))?;
            return Ok(self.nodes.into_iter().sorted().map(|(_, pair)| pair).collect());
        };
        // A root is a terminal, which a file may or may not list and count as one.
        let listed = terminals.len();
        let is_unlisted = |root: &&str| terminals.iter().all(|node| node.parse::<u64>() != root.parse());
        terminals.extend(self.root.filter(is_unlisted));
        self.terminal_count
            .filter(|count| count.parse() != Ok(terminals.len()))
            .map_or(Ok(()), |count| check_count(source, count, listed, "`T` lines"))?;
        let pair = |node| {
            let found = self.nodes.get(&node_number(source, node)?).copied();
            found.ok_or_else(|| source.error_at(node, "this terminal has no coordinates"))
        };
        terminals.into_iter().map(pair).collect()
    }
}

fn node_number(source: &Source, word: &str) -> Result<u64, InputError> {
    word.parse().map_err(|_| source.error_at(word, "expected the number of a node"))
}
