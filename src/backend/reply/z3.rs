//! The model that Z3 prints, as definitions such as `(define-fun k!7 () Bool true)`.

use itertools::Itertools;

use super::solution::{numbered, value};
use super::stamps;
use crate::encode::linear::Column;
use crate::format::Source;
use crate::runtime::InputError;

const DEFINITION: &str = "define-fun";

/// The value of each variable, with 1 for true. Variable 7 is `k!7` in a formula, and `x7` in an integer program.
pub(super) fn model(source: &Source) -> Result<Vec<(Column, f64)>, InputError> {
    let mut values = Vec::new();
    if !source.text().contains(DEFINITION) {
        return Ok(values);
    }
    let words = stamps::lines(source).flat_map(|line| line.split(['(', ')', ' ', '\t']));
    let words = words.filter(|word| !word.is_empty()).collect_vec();
    for definition in words.split(|&word| word == DEFINITION).skip(1) {
        let name = definition.first().copied().unwrap_or_default();
        // Any other name is one of Z3's own.
        let Some(number) = numbered(name.strip_prefix('k').unwrap_or(name), '!').or(numbered(name, 'x'))
        else {
            continue;
        };
        let value = match definition {
            [_, _, "true", ..] => 1.0,
            [_, _, "false", ..] => 0.0,
            [_, _, "/", above, below, ..] => value(source, above)? / value(source, below)?,
            [_, _, text, ..] => value(source, text)?,
            _ => return Err(source.error_at(name, "this has no value; is the file cut short?")),
        };
        values.push((Column(number - 1), value));
    }
    Ok(values)
}
