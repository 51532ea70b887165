//! Corrects the statements in a file, for `test --update`.
//!
//! No answer is written unconfirmed. A position's answers are confirmed as they are found, and the revised text of any
//! file must pass its test before it is written.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use super::document::{Content, Document, PointProblem, PositionFile, StatedFormula};
use crate::format::points::{self, Length};
use crate::format::rewrite::{self, Edit};
use crate::format::{Source, Stated, Truth, json};
use crate::reduce::steiner;
use crate::runtime::compress::{self, Compression};
use crate::runtime::{Budget, Error, limits, output};
use crate::verify::engines::Engines;
use crate::verify::{Checked, Doubt};

pub(super) struct Revision<'a> {
    pub(super) document: Document,
    path: &'a Path,
    old_bytes: Vec<u8>,
    new_bytes: Vec<u8>,
}

impl Revision<'_> {
    /// Replaces the file at one stroke, so that an interruption leaves the old one or the new one.
    pub(super) fn write(&self) -> Checked {
        if unpacked_bytes(self.path)? != self.old_bytes {
            return Err(Doubt::Unusable("not updated: the file was changed during its test".into()));
        }
        Ok(output::write_file(self.path, |out| out.write_all(&self.new_bytes))?)
    }
}

/// Works out the corrected file, without writing it. The edits must leave its position, points or formula unchanged.
pub(super) fn propose<'a>(
    document: &'a Document,
    engines: &Engines,
    budget: &Budget,
) -> Checked<Revision<'a>> {
    let (Some(path), Some(source)) = (&document.path, &document.source) else {
        return Err(Doubt::Unusable("it is no regular file".into()));
    };
    let old_bytes = unpacked_bytes(path)?;
    let is_packed = std::fs::read(path).map_err(Error::io("read", path))? != old_bytes;
    if is_packed != Compression::of_name(path).is_some() {
        return Err(Doubt::Unusable(
            "it would not be compressed as it is now; unpack it, or correct its ending".into(),
        ));
    }
    let alternatives = match &document.content {
        Content::Position(file) => vec![position_edits(file, source, engines, budget)?],
        Content::Points(problems) => point_edits(problems, source, budget)?,
        Content::Formula(formula) => vec![formula_edits(formula, source, budget)?],
        Content::Certificate(_) | Content::Table(_) => Vec::new(),
    };
    for edits in alternatives {
        let new_bytes = rewrite::apply(&old_bytes, source, &edits)
            .map_err(|error| Doubt::Unusable(error.cause().into()))?;
        let source = Source::from_bytes(source.name(), &new_bytes[..]);
        let content = Content::read(&source, document.content.kind()).map(|parsed| parsed.value);
        if let Some(content) = content.ok().filter(|new| new.to_string() == document.content.to_string()) {
            let document = Document { path: None, source: Some(source), content, notes: Vec::new() };
            return Ok(Revision { document, path, old_bytes, new_bytes });
        }
    }
    Err(Doubt::Refuted("the true statements do not fit the rest of the file".into()))
}

fn unpacked_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    compress::open(path, limits::FILE_BYTES)?.read_to_end(&mut bytes).map_err(Error::io("read", path))?;
    Ok(bytes)
}

/// The edit that replaces a statement with the truth, or `None` if the statement is already true.
fn correction<T: PartialEq + Display>(stated: &Stated<T>, truth: &T) -> Option<Edit> {
    let span = stated.span.as_ref().filter(|_| stated.claim != *truth)?;
    Some(Edit::Replace(span.bytes.clone(), truth.to_string()))
}

fn position_edits(
    file: &PositionFile,
    source: &Source,
    engines: &Engines,
    budget: &Budget,
) -> Checked<Vec<Edit>> {
    let instance = &file.input;
    let gadget = &file.statements;
    let mut edits = Vec::new();
    if !instance.expectations.is_empty() {
        let truths = engines.true_statements(instance, budget)?;
        edits.extend(
            instance.expectations.iter().zip(&truths).filter_map(|(stated, truth)| correction(stated, truth)),
        );
    } else if gadget.is_none() {
        let truths = engines.true_statements(instance, budget)?;
        let lines = truths.iter().map(|truth| format!("expect: {truth}")).collect();
        edits.push(
            json::add_expectations(source, &truths)
                .unwrap_or_else(|| Edit::after_opening_comments(source, &[";"], lines)),
        );
    }
    let Some(gadget) = gadget else { return Ok(edits) };
    let needs_contract = match gadget.statements().next() {
        Some(_) => gadget.first_breach(budget)?.is_some(),
        None => instance.expectations.is_empty(),
    };
    if needs_contract {
        let no_contract =
            || Doubt::Refuted("no contract says what the drawing does; see `gadget describe`".into());
        edits.extend(gadget.correction(source, budget)?.ok_or_else(no_contract)?);
    }
    Ok(edits)
}

/// Alternative lists of edits, to be tried in order. New statements go near the top if the format allows that, and
/// otherwise at the end.
fn point_edits(problems: &[PointProblem], source: &Source, budget: &Budget) -> Checked<Vec<Vec<Edit>>> {
    let mut corrections = Vec::new();
    let mut lines = Vec::new();
    for PointProblem { input, statements } in problems {
        let scaled = steiner::shortest_tree(input, budget)?.length();
        let length = Length::before_scaling(scaled, statements.scale).expect("a test does not round");
        corrections.extend(statements.lengths.iter().filter_map(|stated| correction(stated, &length)));
        lines.push(format!("# expect: {length}"));
    }
    if !corrections.is_empty() {
        return Ok(vec![corrections]);
    }
    let at_the_top = (!points::has_sections(source))
        .then(|| Edit::after_opening_comments(source, &["#", "//"], lines.clone()));
    let at_the_end = Edit::InsertLines(source.text().len(), lines);
    Ok(at_the_top.into_iter().chain([at_the_end]).map(|edit| vec![edit]).collect())
}

fn formula_edits(formula: &StatedFormula, source: &Source, budget: &Budget) -> Checked<Vec<Edit>> {
    let truth = Truth(formula.input.truth(budget)?);
    if formula.statements.is_empty() {
        return Ok(vec![Edit::after_opening_comments(
            source,
            &["c", "C"],
            vec![format!("c expect: {truth}")],
        )]);
    }
    Ok(formula.statements.iter().filter_map(|stated| correction(stated, &truth)).collect())
}
