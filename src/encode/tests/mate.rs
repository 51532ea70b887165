use std::convert::Infallible;
use std::fmt;

use super::{CROWDED, MIXED, OPEN, WINDING, boards};
use crate::backend::{SatSolver, Solver, microlp};
use crate::encode::cnf::{Lit, Sink};
use crate::encode::linear::Program;
use crate::encode::mate_cnf;
use crate::encode::mate_ilp::MateIlp;
use crate::encode::names::{self, Choice};
use crate::encode::scope::Scope;
use crate::engine::replay_mate;
use crate::game::{MoveLimit, Position, brute};
use crate::runtime::Budget;

/// Takes a formula as a file would: with names and costs.
struct Reader {
    solver: Box<dyn Solver>,
    variables: u64,
    choices: Vec<(Lit, Choice)>,
    costs: Vec<Lit>,
}

impl Sink for Reader {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        let literal = self.solver.fresh(name);
        self.variables += 1;
        self.choices.extend(Choice::parse(&name.to_string()).map(|choice| (literal, choice)));
        literal
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.solver.clause(literals);
    }

    fn cost(&mut self, literal: Lit) {
        self.costs.push(literal);
    }
}

/// Checks the formula for this many moves, and says whether its model spelled the turn as a set.
pub(super) fn check_formula(position: &Position, moves: u32, fewest: Option<u32>, context: &str) -> bool {
    let solver = SatSolver::Varisat.open(&Budget::default());
    let mut reader = Reader { solver, variables: 0, choices: Vec::new(), costs: Vec::new() };
    let Ok(()) = mate_cnf::write(position, moves, &mut reader, || Ok::<_, Infallible>(()));
    let Reader { mut solver, variables, choices, costs } = reader;
    assert!(
        variables <= mate_cnf::size(position, moves),
        "{variables} variables for {moves} moves, {context}"
    );
    let Some(fewest) = fewest.filter(|&fewest| fewest <= moves) else {
        assert!(solver.solve(&[]).unwrap().is_none(), "a model for {moves} moves, {context}");
        return false;
    };
    // Each cost implies those before it.
    let at_most = |cost: u32| Vec::from_iter(costs.get(cost as usize).map(|&next| !next));
    if let Some(less) = fewest.checked_sub(1) {
        assert!(solver.solve(&at_most(less)).unwrap().is_none(), "a cost of {less}, {context}");
    }
    let walks = choices.iter().filter(|choice| matches!(choice.1, Choice::Walk(..))).map(|choice| choice.0);
    let by_set = solver.solve(&[at_most(fewest), walks.collect()].concat()).unwrap();
    let model = by_set.or_else(|| solver.solve(&at_most(fewest)).unwrap()).expect(context);
    assert_eq!(costs.iter().filter(|&&cost| model.holds(cost)).count(), fewest as usize, "{context}");
    let turn = names::turn_on(position, &choices, |literal| model.holds(literal)).expect(context);
    replay_mate(position, &turn, MoveLimit::AtMost(fewest.into())).expect(context);
    choices.iter().any(|choice| matches!(choice.1, Choice::Walk(..)) && model.holds(choice.0))
}

#[test]
fn the_formula_has_a_model_exactly_for_a_mate_and_its_least_cost_is_the_fewest_moves() {
    let budget = Budget::default();
    let mut long = 0;
    let mut by_set = 0;
    for (family, count, most) in [(MIXED, 150, 5), (CROWDED, 80, 7), (WINDING, 300, 7), (OPEN, 40, 3)] {
        for (position, context) in boards(&family, count) {
            let fewest = brute::fewest_moves(&position, MoveLimit::AtMost(most.into()), &budget).unwrap();
            let around = fewest.map_or(most..=most, |moves| moves.saturating_sub(1)..=moves + 1);
            around.for_each(|moves| by_set += u32::from(check_formula(&position, moves, fewest, &context)));
            long += u32::from(fewest > Some(4));
        }
    }
    assert!(long >= 10 && by_set >= 5, "{long} long mates, {by_set} spelled as sets");
}

#[test]
fn the_optimum_of_the_program_is_the_fewest_moves() {
    let budget = Budget::default();
    let mut found = [0; 5];
    for (family, count, most) in [(MIXED, 150, 3), (WINDING, 150, 4), (OPEN, 30, 2)] {
        for (position, context) in boards(&family, count) {
            let limit = MoveLimit::AtMost(most.into());
            let scope = Scope::new(&position, most);
            let mut program = Program::default();
            let Ok(model) = MateIlp::new(&scope, &mut program, || Ok::<_, Infallible>(()));
            assert!(
                program.rows.len().max(program.columns.len()) as u64 <= MateIlp::size(&scope),
                "{context}"
            );
            let turn = microlp::minimise(&program, &budget).unwrap().map(|x| model.turn(&x).unwrap());
            let fewest = brute::fewest_moves(&position, limit, &budget).unwrap();
            assert_eq!(turn.as_ref().map(|turn| turn.move_count()), fewest, "{context}");
            turn.iter().for_each(|turn| replay_mate(&position, turn, limit).expect(&context));
            fewest.into_iter().for_each(|moves| found[moves as usize] += 1);
        }
    }
    assert!(!found.contains(&0), "{found:?}");
}
