//! All small inputs of each source problem, and random ones of which half have the answer yes.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rand_chacha::ChaCha8Rng;

use super::{Input, Pending, Problem, SourceProblem};
use crate::format::{Formula, Graph, Quantifier};
use crate::runtime::{Budget, Error, Shard};
use crate::verify::sweep::check_range;
use crate::verify::{Checked, Sweep, q3sat, steiner};

const MOST_VERTICES: u32 = 100;

/// So many random inputs are tried for the wanted answer.
const DRAWS: usize = 200;

/// The greatest inputs of a sweep. Only the fields of the sweep's problem may be set, and the others of those have
/// small defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Of a formula.
    pub variables: Option<u32>,
    /// Of a formula.
    pub clauses: Option<u32>,
    /// Of a point set.
    pub points: Option<u32>,
    /// The lines each way of the square grid on which points lie.
    pub grid: Option<u32>,
    /// Of a graph.
    pub vertices: Option<u32>,
}

/// A problem with the size of its inputs.
#[derive(Clone, Copy)]
enum Family {
    Sat(q3sat::Size),
    Q3sat(q3sat::Size),
    Steiner(steiner::Size),
    VertexCover(u32),
    HamiltonianCycle(u32),
}

/// Makes a case of a random sweep from its own generator.
type Drawer = Box<dyn Fn(&mut ChaCha8Rng) -> Pending + Send>;

impl Size {
    /// The cases of a sweep of every input.
    pub(in crate::verify) fn all(
        self,
        source: &SourceProblem,
        shard: Shard,
    ) -> Result<Sweep<Pending>, Error> {
        let SourceProblem::BuiltIn(problem) = source else {
            return Err(Error::Usage("the inputs of an oracle cannot be listed".into()));
        };
        match self.family(*problem, true)? {
            Family::Sat(size) => {
                let (count, formulas) = size.listing(&[Quantifier::Exists]);
                Sweep::all(count, formulas.map(|formula| Input::Sat(formula).into()), shard)
            }
            Family::Q3sat(size) => Ok(size.all(shard)?.map(|formula| Input::Q3sat(formula).into())),
            Family::Steiner(size) => {
                let (count, sets) = size.listing();
                let inputs = sets.flat_map(|points| Pending::at_threshold(Input::Steiner(points, 0)));
                Sweep::all(count.saturating_mul(2) - size.crossings() as u64, inputs, shard)
            }
            Family::VertexCover(most) => {
                let count = (1..=most).map(|vertices| graph_count(vertices).saturating_mul(vertices.into()));
                let inputs = all_graphs(most).flat_map(|graph| {
                    (0..graph.vertices())
                        .map(move |bound| Input::VertexCover(graph.clone(), bound.into()).into())
                });
                Sweep::all(count.fold(0, u64::saturating_add), inputs, shard)
            }
            Family::HamiltonianCycle(most) => {
                let count = (1..=most).map(graph_count).fold(0, u64::saturating_add);
                Sweep::all(count, all_graphs(most).map(|graph| Input::HamiltonianCycle(graph).into()), shard)
            }
        }
    }

    pub(in crate::verify) fn random(self, source: &SourceProblem) -> Result<Drawer, Error> {
        match source {
            SourceProblem::BuiltIn(problem) => {
                let family = self.family(*problem, false)?;
                Ok(Box::new(move |rng| {
                    // Of the cases 2n and 2n + 1 one is a yes, and no shard gets only those of one answer.
                    let wanted = rng.get_stream().count_ones() % 2 == 1;
                    let rng = rng.clone();
                    Pending::new(move |budget| family.draw(wanted, &mut rng.clone(), budget))
                }))
            }
            SourceProblem::Own(oracle) => {
                let missing = || Error::Usage("the oracle has no function that makes inputs".into());
                let draw = oracle.draw.clone().ok_or_else(missing)?;
                Ok(Box::new(move |rng| Input::Other(draw(rng.random()).into()).into()))
            }
        }
    }

    fn family(mut self, problem: Problem, is_exhaustive: bool) -> Result<Family, Error> {
        let take = |field: &mut Option<u32>, exhaustive, random| {
            field.take().unwrap_or(if is_exhaustive { exhaustive } else { random })
        };
        let mut vertices = || {
            let vertices = take(&mut self.vertices, 4, 6);
            check_range("vertices", vertices, 1..=MOST_VERTICES).map(|()| vertices)
        };
        let family = match problem {
            Problem::VertexCover => Family::VertexCover(vertices()?),
            Problem::HamiltonianCycle => Family::HamiltonianCycle(vertices()?),
            Problem::Steiner => {
                Family::Steiner(steiner::Size::new(take(&mut self.points, 3, 4), take(&mut self.grid, 3, 5))?)
            }
            Problem::Sat | Problem::Q3sat => {
                let size = q3sat::Size::new(take(&mut self.variables, 2, 4), take(&mut self.clauses, 2, 6))?;
                if problem == Problem::Sat { Family::Sat(size) } else { Family::Q3sat(size) }
            }
        };
        let Self { variables, clauses, points, grid, vertices } = self;
        let fields = [variables, clauses, points, grid, vertices];
        let names = ["variables", "clauses", "points", "grid", "vertices"];
        match fields.iter().position(Option::is_some) {
            Some(unused) => Err(Error::Usage(format!("an input of {problem} has no {}", names[unused]))),
            None => Ok(family),
        }
    }
}

fn pairs(vertices: u32) -> impl Iterator<Item = (u32, u32)> + Send {
    (1..=vertices).flat_map(move |from| (from + 1..=vertices).map(move |to| (from, to)))
}

fn graph_count(vertices: u32) -> u64 {
    2u64.saturating_pow(pairs(vertices).count() as u32)
}

fn all_graphs(most: u32) -> impl Iterator<Item = Graph> + Send {
    (1..=most).flat_map(|vertices| pairs(vertices).powerset().map(move |edges| Graph::new(vertices, edges)))
}

/// A graph with a number of edges in this range, as far as there are that many pairs.
fn random_graph(vertices: u32, fewest: u32, most: u32, rng: &mut impl Rng) -> Graph {
    let mut edges = pairs(vertices).collect_vec();
    edges.shuffle(rng);
    let most = edges.len().min(most as usize);
    edges.truncate(rng.random_range(most.min(fewest as usize)..=most));
    Graph::new(vertices, edges)
}

impl Family {
    /// An input with the wanted answer, unless none of this size has it.
    fn draw(self, wanted: bool, rng: &mut ChaCha8Rng, budget: &Budget) -> Checked<Input> {
        match self {
            Self::Sat(size) => {
                let draw = |rng: &mut _| size.random(rng).all_existential();
                Ok(Input::Sat(formula_with_truth(wanted, draw, rng, budget)?))
            }
            Self::Q3sat(size) => {
                let draw = |rng: &mut _| size.random_within(q3sat::inputs::WIDTH, rng);
                Ok(Input::Q3sat(formula_with_truth(wanted, draw, rng, budget)?))
            }
            Self::Steiner(size) => bounded(Input::Steiner(size.random(rng), 0), wanted, rng, budget),
            Self::VertexCover(most) => {
                let vertices = rng.random_range(most.min(2)..=most);
                bounded(
                    Input::VertexCover(random_graph(vertices, 1, 3 * vertices, rng), 0),
                    wanted,
                    rng,
                    budget,
                )
            }
            Self::HamiltonianCycle(most) => graph_with_cycle(wanted, most, rng, budget),
        }
    }
}

/// Three bounds in four are at the threshold, where a slip is likeliest to show.
fn bounded(input: Input, wanted: bool, rng: &mut impl Rng, budget: &Budget) -> Checked<Input> {
    let least = input.least_bound(budget)?;
    let further = if rng.random_ratio(1, 4) { rng.random_range(1..=3) } else { 0 };
    Ok(input.with_bound(if wanted { least + further } else { least.saturating_sub(1 + further) }))
}

/// If no draw has the wanted truth, the last one loses clauses until it is true, or literals until it is false.
fn formula_with_truth(
    wanted: bool,
    draw: impl Fn(&mut ChaCha8Rng) -> Formula,
    rng: &mut ChaCha8Rng,
    budget: &Budget,
) -> Checked<Formula> {
    let mut formula = draw(rng);
    let mut draws = 1;
    while formula.truth(budget)? != wanted {
        draws += 1;
        if draws <= DRAWS {
            formula = draw(rng);
        } else if wanted {
            formula.clauses.pop();
        } else if formula.clauses.iter_mut().max_by_key(|clause| clause.len()).and_then(Vec::pop).is_none() {
            break;
        }
    }
    Ok(formula)
}

/// Most graphs with no cycle have a vertex with fewer than two edges, which tests little. So half of the cases prefer
/// one that has no such vertex.
fn graph_with_cycle(wanted: bool, most: u32, rng: &mut impl Rng, budget: &Budget) -> Checked<Input> {
    let is_choosy: bool = rng.random();
    let mut best = Input::HamiltonianCycle(Graph::new(1, []));
    for _ in 0..DRAWS {
        let vertices = rng.random_range(most.min(3)..=most);
        let graph = random_graph(vertices, vertices - 1, 3 * vertices, rng);
        let degrees = graph.edges().iter().flat_map(|&(from, to)| [from, to]).counts();
        let has_two_each =
            (1..=vertices).all(|vertex| degrees.get(&vertex).is_some_and(|&degree| degree >= 2));
        let input = Input::HamiltonianCycle(graph);
        if input.answer(budget)?.0 == wanted {
            best = input;
            if has_two_each || !is_choosy {
                break;
            }
        }
    }
    Ok(best)
}
