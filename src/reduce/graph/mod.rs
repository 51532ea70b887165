//! Exact solvers for two problems on graphs. They use nothing but the graph.

mod cover;
mod cycle;

pub(crate) use cover::smallest_cover;
pub(crate) use cycle::has_hamiltonian_cycle;

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::format::Graph;
    use crate::runtime::Budget;

    fn random_graphs() -> impl Iterator<Item = Graph> {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        (0..600).map(move |number| {
            let vertices = number % 8;
            let density = rng.random_range(0.1..0.9);
            let pairs = (1..=vertices).flat_map(|from| (from..=vertices).map(move |to| (from, to)));
            Graph::new(
                vertices,
                pairs.filter(|(from, to)| rng.random_bool(if from == to { 0.05 } else { density })),
            )
        })
    }

    #[test]
    fn the_smallest_cover_is_that_of_trying_every_set() {
        for graph in random_graphs() {
            let covers =
                |set: &Vec<u32>| graph.edges().iter().all(|(a, b)| set.contains(a) || set.contains(b));
            let smallest = (1..=graph.vertices()).powerset().find(covers).unwrap();
            assert_eq!(smallest_cover(&graph, &Budget::default()), Ok(smallest.len() as u64), "{graph}");
        }
    }

    #[test]
    fn a_cycle_is_found_exactly_if_some_order_is_one() {
        for graph in random_graphs() {
            let count = graph.vertices() as usize;
            let is_cycle =
                |order: Vec<u32>| (0..count).all(|i| graph.has_edge(order[i], order[(i + 1) % count]));
            let expected = count >= 3 && (1..=graph.vertices()).permutations(count).any(is_cycle);
            assert_eq!(has_hamiltonian_cycle(&graph, &Budget::default()), Ok(expected), "{graph}");
        }
    }

    #[test]
    fn the_petersen_graph_needs_six_vertices_and_has_no_cycle() {
        let edges = (0..5).flat_map(|i| [(i + 1, (i + 1) % 5 + 1), (i + 1, i + 6), (i + 6, (i + 2) % 5 + 6)]);
        let petersen = Graph::new(10, edges);
        assert_eq!(smallest_cover(&petersen, &Budget::default()), Ok(6));
        assert_eq!(has_hamiltonian_cycle(&petersen, &Budget::default()), Ok(false));
    }
}
