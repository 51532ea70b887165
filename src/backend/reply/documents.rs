//! The solution files that are documents: CPLEX's XML, and the JSON of Gurobi and of CPLEX.

use roxmltree::Document;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::solution::{SolutionFile, Status, numbered, value};
use crate::encode::linear::Column;
use crate::format::{Source, json};
use crate::runtime::InputError;

/// The solution, if the text is XML or JSON.
pub(super) fn read(source: &Source) -> Option<Result<SolutionFile, InputError>> {
    let text = source.text().trim_start();
    match text.chars().next()? {
        '<' => Some(read_xml(source, text)),
        '{' => Some(read_json(source, text)),
        _ => None,
    }
}

/// Of the several solutions in a pool, the first is the best. A file of starting values has no status.
fn read_xml(source: &Source, text: &str) -> Result<SolutionFile, InputError> {
    let document = Document::parse(text)
        .map_err(|cause| source.error(format!("the XML is damaged or cut short: {cause}")))?;
    let solution = document.descendants().find(|node| node.has_tag_name("CPLEXSolution"));
    let solution = solution.ok_or_else(|| source.error("this XML is no solution file of CPLEX"))?;
    let code = solution.children().find_map(|header| header.attribute("solutionStatusValue"));
    let variables = solution.descendants().filter(|node| node.has_tag_name("variable"));
    let values = variables.map(|variable| {
        // Attributes without escapes are slices of the source, so a fault in one has its place.
        let attribute = |name| {
            let missing = || source.error_at(&text[variable.range()], format!("this has no `{name}`"));
            variable.attribute(name).ok_or_else(missing)
        };
        entry(source, attribute("name")?, attribute("value")?)
    });
    Ok(SolutionFile {
        status: code.map_or(Status::Open, cplex_status),
        values: values.collect::<Result<_, _>>()?,
    })
}

/// Gurobi's file, or that of CPLEX, which has the same parts under other names.
#[derive(Deserialize)]
struct JsonSolution<'a> {
    #[serde(borrow, default, rename = "CPLEXSolution")]
    cplex: Option<Box<JsonSolution<'a>>>,
    #[serde(borrow, default, rename = "SolutionInfo", alias = "header")]
    header: Option<JsonHeader<'a>>,
    #[serde(borrow, default, rename = "Vars", alias = "variables")]
    variables: Vec<JsonVariable<'a>>,
}

/// Some releases write numbers as strings.
#[derive(Deserialize)]
struct JsonHeader<'a> {
    #[serde(borrow, default, rename = "Status", alias = "solutionStatusValue")]
    status: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct JsonVariable<'a> {
    #[serde(rename = "VarName", alias = "name")]
    name: &'a str,
    #[serde(borrow, default, rename = "X", alias = "value")]
    value: Option<&'a RawValue>,
}

fn read_json(source: &Source, text: &str) -> Result<SolutionFile, InputError> {
    let (solution, status_of): (JsonSolution, fn(&str) -> Status) = match json::parse(source, text)? {
        JsonSolution { cplex: Some(solution), .. } => (*solution, cplex_status),
        solution => (solution, gurobi_status),
    };
    let header =
        solution.header.ok_or_else(|| source.error("this JSON is no solution file of Gurobi or CPLEX"))?;
    let code = header.status.map(|code| json::scalar(source, code.get())).transpose()?;
    let mut values = Vec::new();
    for variable in solution.variables {
        if let Some(value) = variable.value {
            values.push(entry(source, variable.name, &json::scalar(source, value.get())?)?);
        }
    }
    Ok(SolutionFile { status: code.map_or(Status::Open, |code| status_of(&code)), values })
}

fn entry(source: &Source, name: &str, text: &str) -> Result<(Column, f64), InputError> {
    let foreign = || source.error_at(name, "an export's columns are x1, x2 and so on");
    Ok((Column(numbered(name, 'x').ok_or_else(foreign)? - 1), value(source, text)?))
}

/// Any other code is a stop at some limit, or is about the program without its integer constraints.
fn cplex_status(code: &str) -> Status {
    match code {
        "101" => Status::Optimal,
        // The solution is optimal within a tolerance.
        "102" => Status::Feasible,
        // The last is "infeasible or unbounded", and every column is bounded.
        "3" | "103" | "119" => Status::Infeasible,
        _ => Status::Open,
    }
}

/// Any other code is a stop at some limit or cutoff.
fn gurobi_status(code: &str) -> Status {
    match code {
        "2" => Status::Optimal,
        // The last is "infeasible or unbounded".
        "3" | "4" => Status::Infeasible,
        _ => Status::Open,
    }
}
