//! Reads one file as the cases of a check. A file in a folder that is of another kind gives none.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use super::finder::{Found, Origin};
use crate::format::points::{self, Length};
use crate::format::{Graph, Instance, Quantifier, Scale, Source, Stated, bound};
use crate::gadget::Gadget;
use crate::runtime::output::ending;
use crate::runtime::{Error, InputError};
use crate::verify::gadgets::GadgetAtSize;
use crate::verify::reduction::{Input, Pending, Problem, SourceProblem};
use crate::verify::statements::StatedInput;
use crate::verify::suite::{
    Document, Kind, PointProblem, PositionFile, Reading, StatedFormula, Subject, is_other_json,
};
use crate::verify::{Case, Rerun};

/// Which of the problems in a file of point sets are checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problems {
    /// The file must have just one.
    #[default]
    Only,
    /// The one with this number, from 1.
    Number(NonZeroUsize),
    /// Every one.
    All,
}

type Cases<I> = Result<Vec<Case<I>>, Error>;

/// Standard input cannot be read again, so its case has no way to be run again but from a saved copy.
fn case<I>(path: &Path, input: I) -> Case<I> {
    let rerun = (path != Path::new("-")).then(|| Rerun::File { path: path.into(), problem: None });
    Case { name: path.display().to_string(), input, rerun }
}

/// In a folder, the ending says which files are positions.
pub(super) fn position(path: &Path, origin: Origin, found: &mut Found) -> Cases<PositionFile> {
    let ending = ending(path);
    if origin == Origin::InFolder && ending != "pf" && ending != "json" {
        return Ok(Vec::new());
    }
    let file = if origin == Origin::Named && !Instance::is_file_argument(path) {
        PositionFile::bare(Instance::from_argument(path)?)
    } else {
        let source = Source::read(path)?;
        if origin == Origin::InFolder && ending == "json" && is_other_json(&source) {
            return Ok(Vec::new());
        }
        PositionFile::read(&source)?
    };
    found.notes.extend_from_slice(file.input.notes());
    Ok(vec![case(path, file)])
}

pub(super) fn position_without_statements(path: &Path, origin: Origin, found: &mut Found) -> Cases<Instance> {
    let cases = position(path, origin, found)?;
    found
        .unchecked
        .extend(cases.iter().flat_map(|case| case.input.statements()).map(|stated| stated.placed()));
    Ok(cases.into_iter().map(|case| case.map(|file| file.input)).collect())
}

pub(super) fn formula(path: &Path, origin: Origin, found: &mut Found) -> Cases<StatedFormula> {
    if origin == Origin::InFolder && Document::kind_of(path)? != Some(Kind::Formula) {
        return Ok(Vec::new());
    }
    Ok(vec![case(path, found.noted(StatedFormula::read(&Source::read(path)?)?))])
}

pub(super) fn points(
    path: &Path,
    origin: Origin,
    scale: Scale,
    chosen: Problems,
    found: &mut Found,
) -> Cases<PointProblem> {
    if origin == Origin::InFolder && Document::kind_of(path)? != Some(Kind::Points) {
        return Ok(Vec::new());
    }
    let source = Source::read(path)?;
    let (first, sets) = match chosen {
        Problems::Only => (1, vec![found.noted(points::read(&source, None, scale)?)]),
        Problems::Number(number) => {
            (number.get(), vec![found.noted(points::read(&source, Some(number), scale)?)])
        }
        Problems::All => (1, found.noted(points::read_all(&source, scale)?)),
    };
    let problems = PointProblem::with_lengths(sets, first - 1, &source, scale)?;
    found.unchecked.extend(unchecked_lengths(&source, &problems, scale)?);
    let case = |(number, problem): (usize, PointProblem)| {
        let mut case = case(path, problem);
        if chosen != Problems::Only {
            case.name += &format!(" problem {number}");
            case.rerun = case.rerun.map(|_| Rerun::File { path: path.into(), problem: Some(number) });
        }
        case
    };
    Ok((first..).zip(problems).map(case).collect())
}

/// The lengths that are stated for the problems which were not chosen, or all of them if the points are rounded.
fn unchecked_lengths(source: &Source, problems: &[PointProblem], scale: Scale) -> Result<Vec<String>, Error> {
    let rounds = scale == scale.rounding();
    let bytes = |stated: &Stated<Length>| stated.span.as_ref().map(|span| span.bytes.clone());
    let checked: HashSet<_> =
        problems.iter().flat_map(|problem| &problem.statements.lengths).map(bytes).collect();
    let all = Length::stated_in(source, 1)?;
    Ok(all.iter().filter(|stated| rounds || !checked.contains(&bytes(stated))).map(Stated::placed).collect())
}

/// The input of anyone's reduction. An oracle takes every file.
pub(super) fn source_input(
    from: &SourceProblem,
    path: &Path,
    origin: Origin,
    found: &mut Found,
) -> Cases<Pending> {
    let SourceProblem::BuiltIn(problem) = *from else {
        return Ok(vec![case(path, Input::Other(Source::read_bytes(path)?).into())]);
    };
    let is_wanted = || {
        Ok::<_, Error>(match problem {
            Problem::Sat | Problem::Q3sat => Document::kind_of(path)? == Some(Kind::Formula),
            Problem::Steiner => Document::kind_of(path)? == Some(Kind::Points),
            _ => {
                ["col", "clq", "gr"].contains(&ending(path).as_str())
                    || Graph::resembles(&Source::read(path)?)
            }
        })
    };
    if origin == Origin::InFolder && !is_wanted()? {
        return Ok(Vec::new());
    }
    let source = Source::read(path)?;
    let input = read_input(problem, &source, found)?;
    if input.bound().is_none() {
        if problem == Problem::HamiltonianCycle && bound::read(&source).is_ok_and(|bound| bound.is_some()) {
            found.notes.push(
                source.error("a Hamiltonian cycle has no bound, so that line plays no part").headline(),
            );
        }
        return Ok(vec![case(path, input.into())]);
    }
    if let Some(bound) = bound::read(&source)? {
        return Ok(vec![case(path, input.with_bound(bound).into())]);
    }
    let named = |(pending, bound): (Pending, &str)| {
        let case = case(path, pending);
        Case { name: format!("{}, {bound}", case.name), ..case }
    };
    Ok(Pending::at_threshold(input).zip(["least bound", "one less"]).map(named).collect())
}

/// An input that takes a bound is given 0.
fn read_input(problem: Problem, source: &Source, found: &mut Found) -> Result<Input, Error> {
    Ok(match problem {
        Problem::VertexCover => Input::VertexCover(found.noted(Graph::from_source(source)?), 0),
        Problem::HamiltonianCycle => Input::HamiltonianCycle(found.noted(Graph::from_source(source)?)),
        Problem::Steiner => {
            // This check has no setting for the scale or the problem.
            let points = points::read(source, None, Scale::default()).map_err(|error| match error {
                Error::Input(error) => InputError { remedy: None, ..error }.into(),
                other => other,
            });
            let points = found.noted(points?);
            let above_limit = |error: Error| Error::Limit(format!("{}: {error}", source.name()));
            crate::reduce::steiner::check_solvable(&points).map_err(above_limit)?;
            found.unchecked.extend(unchecked_lengths(source, &[], Scale::default())?);
            Input::Steiner(points, 0)
        }
        Problem::Sat | Problem::Q3sat => {
            let StatedFormula { input: formula, statements } = found.noted(StatedFormula::read(source)?);
            found.unchecked.extend(statements.iter().map(Stated::placed));
            let universal = formula.prefix().iter().find(|entry| entry.0 == Quantifier::Forall);
            match (problem, universal) {
                (Problem::Sat, Some((_, variable))) => {
                    return Err(source
                        .error(format!("{variable} is universal, so this is no input of sat"))
                        .into());
                }
                (Problem::Sat, None) => Input::Sat(formula),
                _ => Input::Q3sat(formula),
            }
        }
    })
}

/// One case for each of a gadget's sizes. The first has what the file states about the drawing as a position.
pub(super) fn gadget(
    path: &Path,
    origin: Origin,
    _: &mut Found,
) -> Cases<StatedInput<GadgetAtSize, Option<Instance>>> {
    if origin == Origin::InFolder && ending(path) != "pf" {
        return Ok(Vec::new());
    }
    let gadget = Arc::new(Gadget::read(path)?);
    let at_size = |size| {
        gadget.contract(size)?;
        let statements = (size == *gadget.sizes().start()).then(|| gadget.instance().clone());
        let mut case = case(path, StatedInput { input: GadgetAtSize(gadget.clone(), size), statements });
        if gadget.sizes() != (1..=1) {
            case.name += &format!(", n = {size}");
        }
        Ok(case)
    };
    gadget.sizes().map(at_size).collect()
}

/// The content says which kind a file has.
pub(super) fn any_kind(path: &Path, _: Origin, found: &mut Found) -> Cases<Subject> {
    let document = match Document::read(path)? {
        Reading::Known(document) => document,
        Reading::Damaged(_, error) => return Err(error),
        Reading::Other => return Ok(Vec::new()),
    };
    found.notes.extend_from_slice(&document.notes);
    // A certificate or table from standard input has no text that could be saved.
    let unsaveable = document.source.is_none().then(|| Rerun::File { path: path.into(), problem: None });
    let case = case(path, Subject::File(document));
    Ok(vec![Case { rerun: case.rerun.or(unsaveable), ..case }])
}
