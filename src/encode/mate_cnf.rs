//! "The mover mates within k moves" as one formula, for exports and for proofs.
//!
//! The formula says that there is a connected set of at most k pieces (see `network`), and that either this set gives
//! a turn, or k moves mate. Every mate has such a set, so requiring one loses no mate, and a solver can often refute
//! that requirement without reasoning about moves. Where the set is not used, only the moves remain.
//!
//! `encodings/mate-cnf.md` works through an example.

use super::ascent::Ascent;
use super::builder::Builder;
use super::network::Network;
use super::reachability::Reachability;
use super::scope::Scope;
use super::set_cnf::SetCnf;
use super::steps_cnf::{self, StepsCnf};
use crate::encode::cnf::{Lit, Sink};
use crate::game::Position;

/// With fewer moves, solvers need no layers of reachability. With more, the layers would make a huge file.
const LAYERED_MOVES: std::ops::RangeInclusive<u32> = 13..=100;

/// The network of a scope with the way to count its pieces, if its formula is small enough to be of use. They are counted
/// from 0 where that is feasible, so that a refutation has to derive the whole bound.
pub(crate) fn network<'a>(scope: &Scope<'a>) -> Option<(Network<'a>, Ascent)> {
    let network = Network::new(scope)?;
    let mut ascents = [Ascent::none, Ascent::new].into_iter().map(|make| make(&network));
    let ascent = ascents.find(|ascent| SetCnf::size(&network, ascent, scope.moves).is_some())?;
    Some((network, ascent))
}

/// An upper bound on the variables that [`write`] makes.
pub(crate) fn size(position: &Position, moves: u32) -> u64 {
    let scope = Scope::new(position, moves);
    let set = network(&scope).and_then(|(network, ascent)| SetCnf::size(&network, &ascent, moves));
    StepsCnf::size(&scope).saturating_add(set.unwrap_or(0))
}

/// Writes the formula to the sink, without keeping it in memory. An error from `keep_going` stops it between moves.
///
/// If the scope has a [`network`], the first clauses and variables are those of its [`SetCnf`].
pub(crate) fn write<E>(
    position: &Position,
    moves: u32,
    sink: &mut dyn Sink,
    keep_going: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    let scope = Scope::new(position, moves);
    let network = network(&scope);
    let set = network.as_ref().map(|(network, ascent)| SetCnf::new(network, ascent, moves, sink));
    let mut steps = StepsCnf::new(&scope, sink);
    let has_walk = network.as_ref().is_some_and(|(network, _)| network.has_route());
    let reachability = Reachability::new(&scope).filter(|_| !has_walk && LAYERED_MOVES.contains(&moves));
    let mut frames = Vec::new();
    while steps.grow_towards(moves, sink) {
        frames.extend(reachability.is_some().then(|| steps.frame.clone()));
        steps.choices.clear();
        keep_going()?;
    }
    let mut builder = Builder::new(sink);
    // The objective, for the formats that have one, charges 1 for each move that is made or that the set requires.
    for (before, &made) in (0..).zip(&steps.made) {
        let needed = set.as_ref().map_or(Lit::FALSE, |set| set.exceeds(before));
        let paid = builder.or([made, needed], format_args!("moves > {before}"));
        // A cost must be a variable.
        let paid = if paid == Lit::TRUE { builder.asserted(format_args!("moves > {before}")) } else { paid };
        if paid != Lit::FALSE {
            builder.sink().cost(paid);
        }
    }
    // `walk` is made last, since solvers commonly try the last variable first and make it true. That is the quickest
    // way to a model.
    let walk = set.map_or(Lit::FALSE, |set| set.walk(sink));
    steps.made.first().iter().for_each(|&&made| Builder::new(sink).clause([!walk, !made]));
    steps.require_mate(walk, sink);
    // These clauses are implied, and come last, so that the formula without them is a part of this one.
    let Some(reachability) = reachability else { return Ok(()) };
    let builder = &mut Builder::new(sink);
    let Some(layers) = reachability.layers_up_to_limit(&|_| keep_going())? else {
        builder.clause([]);
        return Ok(());
    };
    for (step, mut frame) in (1..).zip(frames) {
        keep_going()?;
        steps_cnf::keep_to(builder, &scope, &layers, step, &mut frame);
    }
    Ok(())
}
