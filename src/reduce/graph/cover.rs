//! The smallest vertex cover, by branch and bound.
//!
//! A cover holds a given vertex, or else all of its neighbours. Two facts cut the search:
//!
//! - If a vertex has one neighbour, some smallest cover holds that neighbour, which covers the same edge and perhaps
//!   more.
//! - Edges that share no vertex each need a vertex of their own.

use crate::format::Graph;
use crate::runtime::{Budget, Stop};

type Edge = (u32, u32);

/// The fewest vertices that touch every edge.
pub(crate) fn smallest_cover(graph: &Graph, budget: &Budget) -> Result<u64, Stop> {
    // A vertex with an edge to itself is in every cover.
    let looped: Vec<u32> = graph.edges().iter().filter(|(from, to)| from == to).map(|edge| edge.0).collect();
    let mut best = graph.vertices() as usize;
    let places = best + 1;
    // Each entry has the number of vertices that are taken, and the edges that they leave uncovered.
    let mut pending = vec![(looped.len(), uncovered(graph.edges(), &looped))];
    while let Some((taken, edges)) = pending.pop() {
        budget.check()?;
        if taken + disjoint_edges(&edges, places) >= best {
            continue;
        }
        let mut degrees = vec![0u32; places];
        let ends = edges.iter().flat_map(|&(from, to)| [(from, to), (to, from)]);
        ends.clone().for_each(|(from, _)| degrees[from as usize] += 1);
        let mut take = |vertices: &[u32]| pending.push((taken + vertices.len(), uncovered(&edges, vertices)));
        if let Some((_, neighbour)) = ends.clone().find(|&(leaf, _)| degrees[leaf as usize] == 1) {
            take(&[neighbour]);
        } else if let Some((busiest, _)) = ends.clone().max_by_key(|&(from, _)| degrees[from as usize]) {
            take(&ends.filter(|&(from, _)| from == busiest).map(|(_, to)| to).collect::<Vec<_>>());
            take(&[busiest]);
        } else {
            best = taken;
        }
    }
    Ok(best as u64)
}

/// The edges that touch none of these vertices, which are in ascending order.
fn uncovered(edges: &[Edge], taken: &[u32]) -> Vec<Edge> {
    let is_free = |vertex| taken.binary_search(vertex).is_err();
    edges.iter().filter(|(from, to)| is_free(from) && is_free(to)).copied().collect()
}

/// The size of a matching, found greedily.
fn disjoint_edges(edges: &[Edge], places: usize) -> usize {
    let mut is_matched = vec![false; places];
    let mut matched = 0;
    for &(from, to) in edges {
        if !is_matched[from as usize] && !is_matched[to as usize] {
            is_matched[from as usize] = true;
            is_matched[to as usize] = true;
            matched += 1;
        }
    }
    matched
}
