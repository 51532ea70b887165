//! Hands any encoding to the universal player.
//!
//! The opponent chooses all of the encoding's variables. The mover then gets a *selector* for each of its clauses,
//! which can be true only if that clause is false. If any selector is true, the opponent has fouled. So the opponent
//! avoids a foul exactly by choosing a model of the encoding.

use std::fmt;

use crate::encode::builder::Builder;
use crate::encode::cnf::{Lit, Quantifier, Sink};

/// Selectors are joined into one in groups of this many, which bounds the memory. The groups are large, since solvers
/// are quicker with a few long clauses.
pub(in crate::encode) const GROUP: usize = 1 << 13;

/// The opponent chooses every variable that `encode` makes. A choice that breaks one of its clauses is a foul.
///
/// `encode` runs twice, so that all its variables come before all the selectors.
pub(in crate::encode) fn any_model<T>(builder: &mut Builder, encode: impl Fn(&mut Builder) -> T) -> T {
    builder.sink().quantify(Quantifier::ForAll);
    let mut variables = Variables { builder, before: None };
    encode(&mut Builder::new(&mut variables));
    let made = variables.before.unwrap_or_default();
    builder.sink().quantify(Quantifier::Exists);
    let (encoded, broken) = builder.unwaived(|builder| {
        let mut selectors = Selectors { builder, made, broken: Vec::new() };
        (encode(&mut Builder::new(&mut selectors)), selectors.broken)
    });
    builder.waive_if(broken, format_args!("foul"));
    encoded
}

/// Passes on the variables, and drops the clauses.
struct Variables<'a, 'b> {
    builder: &'a mut Builder<'b>,
    /// How many variables the formula had before the first of these.
    before: Option<u32>,
}

impl Sink for Variables<'_, '_> {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        let variable = self.builder.fresh(name);
        self.before.get_or_insert(variable.index() as u32);
        variable
    }

    fn clause(&mut self, _: &[Lit]) {}
}

/// Hands out the same variables again, and gives each clause a selector that needs it to be false.
struct Selectors<'a, 'b> {
    builder: &'a mut Builder<'b>,
    made: u32,
    broken: Vec<Lit>,
}

impl Sink for Selectors<'_, '_> {
    fn fresh(&mut self, _: fmt::Arguments<'_>) -> Lit {
        Lit::next(&mut self.made)
    }

    fn clause(&mut self, literals: &[Lit]) {
        if self.broken.len() == GROUP {
            let group = self.builder.fresh(format_args!("some clause broken"));
            self.builder.clause(self.broken.drain(..).chain([!group]));
            self.broken.push(group);
        }
        let selector = self.builder.fresh(format_args!("clause broken"));
        literals.iter().for_each(|&literal| self.builder.clause([!selector, !literal]));
        self.broken.push(selector);
    }
}
