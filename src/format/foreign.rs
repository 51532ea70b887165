//! Improves a reader's error when the file is in some other well-known format, by naming that format.

use super::Source;
use crate::runtime::Error;

/// Only so many lines are looked at.
const OPENING_LINES: usize = 200;

/// What a reader wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Position,
    Points,
    Formula,
    Graph,
}

/// The format that a line belongs to, and the kind of reader that takes it, if any does.
fn format_of(line: &str) -> Option<(&'static str, Option<Wanted>)> {
    let line = line.trim_start().chars().take(40).collect::<String>().to_ascii_lowercase();
    let starts = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark));
    Some(match line.split_whitespace().collect::<Vec<_>>()[..] {
        _ if starts(&["#qcir", "exists(", "forall(", "output("]) => {
            ("a QCIR circuit, which has gates and no clauses", None)
        }
        ["p", "cnf", ..] => ("a DIMACS or QDIMACS formula", Some(Wanted::Formula)),
        ["p", "wcnf", ..] | ["h", .., "0"] => ("a WCNF formula, whose clauses have weights", None),
        ["p", "sp" | "edge" | "col" | "tw" | "max" | "min", ..] => {
            ("a DIMACS graph, which has no coordinates", Some(Wanted::Graph))
        }
        ["*", "#variable=", ..] => ("an OPB problem, which has linear constraints", None),
        ["aag" | "aig", _, _, ..] => ("an AIGER circuit, which has gates and no clauses", None),
        _ if starts(&["(set-logic", "(declare-"]) => ("an SMT-LIB problem", None),
        ["minimize" | "maximize"] | ["subject", "to"] => ("a linear program in LP form", None),
        ["33d32945", ..] | ["section", "graph" | "terminals" | "coordinates"] => {
            ("an STP file", Some(Wanted::Points))
        }
        _ if starts(&["node_coord_section", "edge_weight_type"]) => ("a TSPLIB file", Some(Wanted::Points)),
        _ if starts(&["<svg", "<?xml", "<!doctype", "<html"]) => ("a picture or a web page", None),
        _ => return None,
    })
}

/// A reader's error, or a better one if the file is in a format that the reader does not take.
pub(super) fn explain(source: &Source, wanted: Wanted, error: Error) -> Error {
    let lines = source.text().lines().take(OPENING_LINES);
    let found = lines.filter_map(|line| Some((line.trim(), format_of(line)?))).next();
    let Some((line, (format, _))) = found.filter(|(_, (_, kind))| *kind != Some(wanted)) else {
        return error;
    };
    let remedy = match wanted {
        Wanted::Position => "a position is needed here",
        Wanted::Points => "a list of points is needed here",
        Wanted::Formula => "a formula in QDIMACS is needed here",
        Wanted::Graph => "a graph in DIMACS or PACE form is needed here",
    };
    source.error_at(line, format!("this is {format}; {remedy}")).into()
}
