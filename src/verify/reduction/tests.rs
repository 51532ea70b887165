use itertools::Itertools;

use super::*;
use crate::format::Graph;
use crate::reduce::q3sat;
use crate::runtime::Shard;
use crate::verify::{Inputs, Plan, Settings, Status, Sweep};

fn graph(text: &str) -> Graph {
    text.parse().unwrap()
}

fn answers(sweep: Sweep<Pending>) -> Vec<bool> {
    let budget = Budget::default();
    let count = sweep.count;
    let answers =
        sweep.cases.map(|case| case.input.make(&budget).unwrap().answer(&budget).unwrap().0).collect_vec();
    assert_eq!(answers.len() as u64, count);
    answers
}

#[test]
fn half_of_the_random_inputs_are_yes_at_any_size() {
    let lopsided =
        |variables, clauses| Size { variables: Some(variables), clauses: Some(clauses), ..Size::default() };
    let odd = [(Problem::Sat, lopsided(12, 2)), (Problem::Q3sat, lopsided(2, 40))];
    for (problem, size) in Problem::ALL.iter().map(|&problem| (problem, Size::default())).chain(odd) {
        let sweep = Sweep::random(21, 1, Shard::default(), size.random(&problem.into()).unwrap()).unwrap();
        let answers = answers(sweep);
        assert!(answers[1..].chunks(2).all(|pair| pair[0] != pair[1]), "{problem}: {answers:?}");
    }
}

#[test]
fn an_exhaustive_sweep_has_both_answers_and_the_length_that_it_states() {
    let counts = Problem::ALL.iter().map(|&problem| {
        let answers = answers(Size::default().all(&problem.into(), Shard::default()).unwrap());
        assert!(answers.contains(&true) && answers.contains(&false), "{problem}");
        (answers.len(), answers.iter().filter(|&&is_yes| is_yes).count())
    });
    let counts = counts.collect_vec();
    // One graph on three vertices has a cycle, and ten on four.
    assert_eq!((counts[2], counts[4]), ((249, 129), (75, 11)));
}

#[test]
fn solutions_are_checked_in_the_forms_that_programs_print() {
    let formula = |text: &str| text.parse().unwrap();
    let sat = Input::Sat(formula("1 2 0 -1 3 0"));
    let quantified = Input::Q3sat(formula("e 1 0 a 2 0 e 3 0 1 2 0 2 3 0"));
    let points = Input::Steiner("0 1\n2 1\n1 0".parse().unwrap(), 3);
    let square = graph("p td 4 4\n1 2\n2 3\n3 4\n4 1");
    let cover = Input::VertexCover(square.clone(), 2);
    let cycle = Input::HamiltonianCycle(square);
    for (input, text, fault) in [
        (&sat, "s SATISFIABLE\nv 1 -2 3 0", ""),
        (&sat, "[-1, 2]", ""),
        (&sat, "1 2", "no literal satisfies clause 2"),
        (&sat, "", "no literal satisfies clause 1"),
        (&sat, "1 -1 3", "x1 has both values"),
        (&sat, "1 3 4", "4 is no literal"),
        (&sat, "x1", "out:1:1: expected a whole number"),
        (&quantified, "V 1 0", ""),
        (&quantified, "-1", "with these values the formula is false"),
        (&quantified, "1 -2 -3", "no literal satisfies clause 2"),
        (&points, "0 1 2 1\n1 1 1 0\n1 1 2 1", ""),
        (
            &points,
            "0 1 2 1",
            "the segments do not join (0, 1) to (1, 0)|the segments do not join (2, 1) to (1, 0)",
        ),
        (&points, "0 1 2 1\n1 2 1 0", "the segments have length 4"),
        (&points, "0 1 1 0\n1 0 2 1", "(0, 1) to (1, 0) is neither"),
        (&points, "0 1 2", "a segment is four numbers"),
        (&cover, "s vc 4 2\n1\n3", ""),
        (&cover, "1 2", "no vertex touches the edge from 3 to 4"),
        (&cover, "1 2 3", "3 vertices are above the bound of 2"),
        (&cover, "0 2", "0 is no vertex"),
        (&cycle, "1 4 3 2", ""),
        (&cycle, "2 3 4 1 2", ""),
        (&cycle, "1 2 4 3", "no edge joins 2 and 4"),
        (&cycle, "1 2 1 2", "the cycle must visit each of the 4 vertices once"),
    ] {
        let checked = solution::check(input, &Source::new("out", text), &Budget::default());
        let said = checked.err().map(|error| error.headline());
        let is_expected =
            |said: String| !fault.is_empty() && fault.split('|').any(|start| said.starts_with(start));
        assert!(said.clone().map_or(fault.is_empty(), is_expected), "{text}: {said:?}");
    }
}

fn papers_board(input: &Input) -> Result<Option<Instance>, Error> {
    let Input::Sat(formula) = input else { return Ok(None) };
    Ok(Some(q3sat::board(formula)?.instance().clone()))
}

#[test]
fn a_wrong_map_of_solutions_fails_and_is_shrunk() {
    let check = Check::of_function(Problem::Sat, Goal::Win, papers_board).engines([Judge::Search]);
    let input = Input::Sat("1 2 0 -2 0".parse().unwrap());
    let read_line = check.clone().back_with(|input, _, line| {
        let Input::Sat(formula) = input else { unreachable!() };
        let values = q3sat::board(formula)?.assignment(line);
        Ok(values.into_iter().map(|(variable, value)| variable.literal(value).to_dimacs()).join(" "))
    });
    let record = read_line.verify(&input, &Budget::default());
    assert!(record.passed() && record.facts.back == Some(true), "{record:?}");

    let says_nothing = check.back_with(|_, _, _| Ok(String::new()));
    let smallest = says_nothing.smallest_failure(&input, &Budget::default()).unwrap();
    assert_eq!(smallest.to_string(), "p cnf 2 1\n-2 0\n");
}

#[test]
fn a_sweep_of_an_oracles_inputs_counts_answers_and_skips() {
    let oracle = Oracle::function(|text| Ok(text != "0")).inputs_with(|number| (number % 3).to_string());
    let run = |skipped: &'static str| {
        let check = Check::of_function(oracle.clone(), Goal::Mate, move |input| match input.to_string() {
            text if skipped.contains(&text) => Ok(None),
            text => Ok(Some(format!("moves: {text}\n#O.x").parse()?)),
        });
        let inputs = Inputs::Random { size: Size::default(), count: 12, seed: 1 };
        Plan::reduction(check, inputs).unwrap().run(&Settings::default(), &Budget::default()).unwrap()
    };
    let report = run("2");
    let json = serde_json::to_value(&report).unwrap();
    let counts = ["yes", "no", "skipped"].map(|field| json[field].as_u64().unwrap());
    assert!(counts.iter().sum::<u64>() == 12 && !counts.contains(&0), "{json}");
    assert_eq!((report.status(), report.warnings()), (Status::Passed, vec![]));
    assert_eq!(run("0").warnings().len(), 1);
    assert_eq!(run("012").status(), Status::Failed);
}
