//! Checks what a map of solutions prints: literals, segments or vertices.
//!
//! A solution is whole numbers, parted by white space, commas or brackets. So a JSON list is one, and so is the output
//! of a solver, whose `c` and `s` lines and leading `v` are passed over.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Input;
use crate::format::{Formula, Graph, Literal, Point, PointSet, Quantifier, Source, Variable};
use crate::runtime::{Budget, Error, limits};

/// A text that is no solution gives [`Error::Input`] or [`Error::Rejected`].
pub(super) fn check(input: &Input, solution: &Source, budget: &Budget) -> Result<(), Error> {
    let numbers = numbers(solution)?;
    match input {
        Input::Sat(formula) | Input::Q3sat(formula) => check_literals(formula, without_end(&numbers), budget),
        Input::Steiner(points, bound) => check_segments(points, *bound, &numbers, budget),
        Input::VertexCover(graph, bound) => check_cover(graph, *bound, &vertices(graph, &numbers)?),
        Input::HamiltonianCycle(graph) => check_cycle(graph, &vertices(graph, &numbers)?),
        Input::Other(_) => Err(Error::Usage("only an oracle can check its solution".into())),
    }
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Rejected(fault())) }
}

fn numbers(solution: &Source) -> Result<Vec<i64>, Error> {
    let mut numbers = Vec::new();
    for line in solution.text().lines() {
        let words = line.split(|c: char| c.is_whitespace() || ",[]()".contains(c));
        let mut words = words.filter(|word| !word.is_empty()).peekable();
        if words.peek().is_some_and(|first| ["c", "s"].contains(first) || first.starts_with('#')) {
            continue;
        }
        words.next_if(|first| first.eq_ignore_ascii_case("v"));
        for word in words {
            let number = word.parse().ok().filter(|number: &i64| number.unsigned_abs() <= limits::COORDINATE);
            numbers.push(number.ok_or_else(|| solution.error_at(word, "expected a whole number"))?);
        }
    }
    Ok(numbers)
}

/// A list may end in 0, as in DIMACS.
fn without_end(numbers: &[i64]) -> &[i64] {
    let length = numbers.iter().rposition(|&number| number != 0).map_or(0, |last| last + 1);
    &numbers[..length]
}

/// The literals must satisfy every clause. For a quantified formula they may instead set just the outermost existential
/// variables, so that the rest is true.
fn check_literals(formula: &Formula, numbers: &[i64], budget: &Budget) -> Result<(), Error> {
    let mut values: FxHashMap<Variable, bool> = FxHashMap::default();
    for &number in numbers.iter().filter(|&&number| number != 0) {
        let literal = number.try_into().ok().and_then(Literal::from_dimacs);
        let literal = literal.filter(|literal| Some(literal.variable) <= formula.highest_variable());
        let literal =
            literal.ok_or_else(|| Error::Rejected(format!("{number} is no literal of the formula")))?;
        let earlier = values.insert(literal.variable, literal.positive);
        require(earlier != Some(!literal.positive), || format!("{} has both values", literal.variable))?;
    }
    let is_true = |literal: &Literal| values.get(&literal.variable) == Some(&literal.positive);
    let Some(unsatisfied) = formula.clauses().iter().position(|clause| !clause.iter().any(is_true)) else {
        return Ok(());
    };
    let outer = formula.prefix().iter().take_while(|entry| entry.0 == Quantifier::Exists).collect_vec();
    let sets_the_outer_block = (1..formula.prefix().len()).contains(&outer.len())
        && outer.len() == values.len()
        && outer.iter().all(|entry| values.contains_key(&entry.1));
    require(sets_the_outer_block, || format!("no literal satisfies clause {}", unsatisfied + 1))?;
    let units = values.iter().map(|(variable, &value)| vec![variable.literal(value)]);
    let rest =
        Formula::new(formula.prefix().to_vec(), formula.clauses().iter().cloned().chain(units).collect())?;
    require(rest.truth(budget)?, || "with these values the formula is false".into())
}

/// Each segment is `x1 y1 x2 y2`. Segments may cross and overlap, and a stretch that several share counts once.
fn check_segments(points: &PointSet, bound: u64, numbers: &[i64], budget: &Budget) -> Result<(), Error> {
    require(numbers.len().is_multiple_of(4), || "a segment is four numbers, `x1 y1 x2 y2`".into())?;
    let mut segments = Vec::new();
    for (x1, y1, x2, y2) in numbers.iter().copied().tuples() {
        let [from, to] = [(x1, y1), (x2, y2)].map(Point::from);
        require(x1 == x2 || y1 == y2, || format!("{from} to {to} is neither horizontal nor vertical"))?;
        segments.push((from.min(to), from.max(to)));
    }
    let line = |&(low, high): &(Point, Point)| if low.x == high.x { (true, low.x) } else { (false, low.y) };
    segments.retain(|(low, high)| low != high);
    segments.sort_unstable_by_key(|segment| (line(segment), *segment));
    let joined = segments.into_iter().coalesce(|first, second| match line(&first) == line(&second) {
        true if second.0 <= first.1 => Ok((first.0, first.1.max(second.1))),
        _ => Err((first, second)),
    });
    let mut unreached = joined.collect_vec();
    let length = unreached.iter().map(|(low, high)| low.distance(*high)).fold(0, u64::saturating_add);
    require(length <= bound, || format!("the segments have length {length}, and the bound is {bound}"))?;

    // A point counts as a segment of length 0. Two segments meet exactly if their bounding boxes do.
    unreached.extend(points.points().iter().map(|&point| (point, point)));
    let mut frontier = vec![(points.first(), points.first())];
    while let Some((low, high)) = frontier.pop() {
        budget.check()?;
        let meets = |other: &mut (Point, Point)| {
            low.x <= other.1.x && other.0.x <= high.x && low.y <= other.1.y && other.0.y <= high.y
        };
        frontier.extend(unreached.extract_if(.., meets));
    }
    match unreached.last() {
        Some((point, _)) => {
            Err(Error::Rejected(format!("the segments do not join {point} to {}", points.first())))
        }
        None => Ok(()),
    }
}

fn vertices(graph: &Graph, numbers: &[i64]) -> Result<Vec<u32>, Error> {
    let vertex = |&number: &i64| {
        let vertex = number.try_into().ok().filter(|vertex| (1..=graph.vertices()).contains(vertex));
        vertex.ok_or_else(|| Error::Rejected(format!("{number} is no vertex; they are numbered from 1")))
    };
    without_end(numbers).iter().map(vertex).collect()
}

fn check_cover(graph: &Graph, bound: u64, vertices: &[u32]) -> Result<(), Error> {
    let cover: FxHashSet<u32> = vertices.iter().copied().collect();
    require(cover.len() as u64 <= bound, || {
        format!("{} vertices are above the bound of {bound}", cover.len())
    })?;
    match graph.edges().iter().find(|(from, to)| !cover.contains(from) && !cover.contains(to)) {
        Some((from, to)) => Err(Error::Rejected(format!("no vertex touches the edge from {from} to {to}"))),
        None => Ok(()),
    }
}

/// The vertices come in the order of the cycle. The first may be repeated at the end.
fn check_cycle(graph: &Graph, vertices: &[u32]) -> Result<(), Error> {
    let order = match vertices {
        [first, .., last] if first == last => &vertices[1..],
        _ => vertices,
    };
    let is_each_once = order.len() == graph.vertices() as usize && order.iter().all_unique();
    require(is_each_once, || format!("the cycle must visit each of the {} vertices once", graph.vertices()))?;
    let mut steps = order.iter().zip(order.iter().cycle().skip(1));
    steps.try_for_each(|(&from, &to)| {
        require(graph.has_edge(from, to), || format!("no edge joins {from} and {to}"))
    })
}
