//! The source problems: their inputs, the answers of those, and simpler inputs.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::format::{Formula, Graph, PointSet};
use crate::reduce::{graph, steiner};
use crate::runtime::{Budget, NotationError};
use crate::verify::{self, Checked};

/// A problem for which this library has a reader, sweeps and an exact solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// Is a formula in conjunctive normal form satisfiable?
    Sat,
    /// Is a quantified formula true?
    Q3sat,
    /// Have some points a rectilinear Steiner tree within a bound?
    Steiner,
    /// Has a graph a vertex cover within a bound?
    VertexCover,
    /// Has a graph a cycle that visits every vertex once?
    HamiltonianCycle,
}

impl Problem {
    /// Every problem.
    pub const ALL: &[Self] =
        &[Self::Sat, Self::Q3sat, Self::Steiner, Self::VertexCover, Self::HamiltonianCycle];

    /// The ending of a file that holds an input.
    pub(in crate::verify) fn ending(self) -> &'static str {
        match self {
            Self::Sat => "cnf",
            Self::Q3sat => "qdimacs",
            Self::Steiner => "txt",
            Self::VertexCover | Self::HamiltonianCycle => "col",
        }
    }

    /// What the size of an input counts.
    pub(in crate::verify) fn unit(self) -> &'static str {
        match self {
            Self::Sat | Self::Q3sat => "variables",
            Self::Steiner => "points",
            Self::VertexCover | Self::HamiltonianCycle => "vertices",
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sat => "sat",
            Self::Q3sat => "q3sat",
            Self::Steiner => "steiner",
            Self::VertexCover => "vertex-cover",
            Self::HamiltonianCycle => "hamiltonian-cycle",
        })
    }
}

impl FromStr for Problem {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let problem = Self::ALL.iter().find(|problem| problem.to_string().eq_ignore_ascii_case(text));
        let expected = "one of sat, q3sat, steiner, vertex-cover and hamiltonian-cycle";
        problem.copied().ok_or_else(|| NotationError::new(text, expected))
    }
}

/// An input of a source problem. It displays as the text that a reduction's program reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A formula whose variables are all existential.
    Sat(Formula),
    /// Any formula.
    Q3sat(Formula),
    /// Points, and the greatest length that their tree may have.
    Steiner(PointSet, u64),
    /// A graph, and the most vertices that its cover may have.
    VertexCover(Graph, u64),
    /// A graph.
    HamiltonianCycle(Graph),
    /// The content of a file for an [`Oracle`](super::Oracle).
    Other(Vec<u8>),
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sat(formula) => {
                let text = formula.to_string();
                text.lines().filter(|line| !line.starts_with('e')).try_for_each(|line| writeln!(f, "{line}"))
            }
            Self::Q3sat(formula) => formula.fmt(f),
            Self::Steiner(points, bound) => write!(f, "# bound: {bound}\n{points}"),
            Self::VertexCover(graph, bound) => write!(f, "c bound: {bound}\n{graph}"),
            Self::HamiltonianCycle(graph) => graph.fmt(f),
            Self::Other(bytes) => String::from_utf8_lossy(bytes).fmt(f),
        }
    }
}

impl Input {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        if let Self::Other(bytes) = self { bytes.clone() } else { self.to_string().into() }
    }

    pub(super) fn size(&self) -> usize {
        match self {
            Self::Sat(formula) | Self::Q3sat(formula) => formula.prefix().len(),
            Self::Steiner(points, _) => points.points().len(),
            Self::VertexCover(graph, _) | Self::HamiltonianCycle(graph) => graph.vertices() as usize,
            Self::Other(bytes) => bytes.len(),
        }
    }

    pub(in crate::verify) fn bound(&self) -> Option<u64> {
        if let Self::Steiner(_, bound) | Self::VertexCover(_, bound) = self { Some(*bound) } else { None }
    }

    /// The same input with another bound, if it has one.
    pub(in crate::verify) fn with_bound(mut self, new: u64) -> Self {
        if let Self::Steiner(_, bound) | Self::VertexCover(_, bound) = &mut self {
            *bound = new;
        }
        self
    }

    /// The least bound for which the answer is yes. It is 0 for a problem that has no bound.
    pub(super) fn least_bound(&self, budget: &Budget) -> Checked<u64> {
        Ok(match self {
            Self::Steiner(points, _) => {
                let tree = steiner::shortest_tree(points, budget)?;
                tree.check(points)?;
                tree.length()
            }
            Self::VertexCover(graph, _) => graph::smallest_cover(graph, budget)?,
            _ => 0,
        })
    }

    /// Whether the answer is no for some bound.
    pub(in crate::verify) fn can_exceed_a_bound(&self) -> bool {
        match self {
            Self::Steiner(points, _) => points.points().len() > 1,
            Self::VertexCover(graph, _) => !graph.edges().is_empty(),
            _ => false,
        }
    }

    /// Whether the answer is yes, and why in a few words.
    pub(super) fn answer(&self, budget: &Budget) -> Checked<(bool, String)> {
        let bounded = |what: &str, bound: u64| {
            let least = self.least_bound(budget)?;
            Ok((least <= bound, format!("the bound is {bound} and {what} {least}")))
        };
        let said = |is_yes, yes: &str, no: &str| Ok((is_yes, if is_yes { yes } else { no }.to_owned()));
        match self {
            Self::Sat(formula) => said(
                verify::q3sat::truth(formula, budget)?,
                "the formula is satisfiable",
                "the formula is unsatisfiable",
            ),
            Self::Q3sat(formula) => {
                said(verify::q3sat::truth(formula, budget)?, "the formula is true", "the formula is false")
            }
            Self::Steiner(_, bound) => bounded("a shortest tree has length", *bound),
            Self::VertexCover(_, bound) => bounded("a smallest cover has size", *bound),
            Self::HamiltonianCycle(graph) => said(
                graph::has_hamiltonian_cycle(graph, budget)?,
                "the graph has a Hamiltonian cycle",
                "the graph has no Hamiltonian cycle",
            ),
            Self::Other(_) => Err(verify::Doubt::Unknown("only an oracle can decide it".into())),
        }
    }

    /// The inputs that are one step simpler. Each is made when it is asked for.
    pub(super) fn simpler(&self) -> Box<dyn Iterator<Item = Self> + '_> {
        match self {
            Self::Sat(formula) => Box::new(verify::q3sat::inputs::simpler(formula).map(Self::Sat)),
            Self::Q3sat(formula) => Box::new(verify::q3sat::inputs::simpler(formula).map(Self::Q3sat)),
            Self::HamiltonianCycle(graph) => Box::new(simpler_graphs(graph).map(Self::HamiltonianCycle)),
            Self::Steiner(points, _) => {
                let sets = verify::steiner::inputs::simpler(points).into_iter();
                Box::new(self.with_lower_bounds(sets.map(|set| Self::Steiner(set, 0))))
            }
            Self::VertexCover(graph, _) => Box::new(
                self.with_lower_bounds(simpler_graphs(graph).map(|graph| Self::VertexCover(graph, 0))),
            ),
            Self::Other(_) => Box::new(std::iter::empty()),
        }
    }

    /// Each smaller input with this input's bound and some lower ones, and then this input with the lower ones. A fault
    /// often shows only near the least bound, which falls as an input shrinks.
    fn with_lower_bounds(&self, smaller: impl Iterator<Item = Self>) -> impl Iterator<Item = Self> {
        let bound = self.bound().unwrap_or(0);
        let bounds =
            [0, 1, 2, 3, bound / 2].into_iter().filter_map(move |less| bound.checked_sub(less)).unique();
        let lower = bounds.clone().skip(1).map(|bound| self.clone().with_bound(bound));
        smaller
            .flat_map(move |input| bounds.clone().map(move |bound| input.clone().with_bound(bound)))
            .chain(lower)
    }
}

/// The graph without one vertex, with the ends of one edge merged, or without one edge.
fn simpler_graphs(graph: &Graph) -> impl Iterator<Item = Graph> {
    let edges = graph.edges().iter().copied();
    let without = move |gone: u32, kept: Vec<(u32, u32)>| {
        let renumbered = |vertex: u32| vertex - u32::from(vertex > gone);
        let kept = kept.into_iter().filter(|&(from, to)| from != gone && to != gone);
        Graph::new(graph.vertices() - 1, kept.map(|(from, to)| (renumbered(from), renumbered(to))))
    };
    let vertices = (1..=graph.vertices()).filter(|_| graph.vertices() > 1);
    let fewer_vertices = vertices.map(move |gone| without(gone, graph.edges().to_vec()));
    let merged = edges.clone().filter(|(from, to)| from != to).map(move |(kept, gone)| {
        let end = |vertex| if vertex == gone { kept } else { vertex };
        let moved = graph.edges().iter().map(|&(from, to)| (end(from), end(to)));
        without(gone, moved.filter(|(from, to)| from != to).collect())
    });
    let fewer_edges = edges
        .clone()
        .map(move |gone| Graph::new(graph.vertices(), edges.clone().filter(|&edge| edge != gone)));
    fewer_vertices.chain(merged).chain(fewer_edges)
}
