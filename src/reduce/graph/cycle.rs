//! Hamiltonian cycles, by extending a path from vertex 1.
//!
//! A vertex that is not on the path will lie between two others, each of which is off the path or at one of its ends.
//! So a path is given up when some such vertex has fewer than two neighbours of that kind.

use crate::format::Graph;
use crate::runtime::{Budget, Stop};

const FIRST: usize = 1;

/// Whether a cycle visits every vertex once. A cycle has at least three vertices.
pub(crate) fn has_hamiltonian_cycle(graph: &Graph, budget: &Budget) -> Result<bool, Stop> {
    let count = graph.vertices() as usize;
    if count < 3 {
        return Ok(false);
    }
    let mut neighbours = vec![Vec::new(); count + 1];
    for &(from, to) in graph.edges().iter().filter(|(from, to)| from != to) {
        neighbours[from as usize].push(to as usize);
        neighbours[to as usize].push(from as usize);
    }
    let mut is_on_path = vec![false; count + 1];
    is_on_path[FIRST] = true;
    // Each vertex of the path, with its neighbours that have not been tried after it.
    let mut path = vec![(FIRST, neighbours[FIRST].iter())];
    while let Some((last, untried)) = path.last_mut() {
        budget.check()?;
        let Some(&next) = untried.find(|&&vertex| !is_on_path[vertex]) else {
            is_on_path[*last] = false;
            path.pop();
            continue;
        };
        if path.len() + 1 == count && neighbours[next].contains(&FIRST) {
            return Ok(true);
        }
        let is_usable = |&&vertex: &&usize| !is_on_path[vertex] || vertex == FIRST;
        let has_two_ways = |vertex: usize| neighbours[vertex].iter().filter(is_usable).nth(1).is_some();
        if (1..=count).all(|vertex| is_on_path[vertex] || vertex == next || has_two_ways(vertex)) {
            is_on_path[next] = true;
            path.push((next, neighbours[next].iter()));
        }
    }
    Ok(false)
}
