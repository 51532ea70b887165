//! Telling a decimal mark from a thousands separator.

use crate::format::Source;
use crate::runtime::InputError;

/// Checks that every `.` and `,` in a file's numbers can only be a decimal mark.
///
/// `1,500` could be fifteen hundred, unless another number such as `2,5` shows what the comma is for. The same
/// holds for `1.500` where `dot_may_group`, as it does in a table with semicolons.
pub(super) fn check<'a>(
    source: &Source,
    numbers: impl Iterator<Item = &'a str> + Clone,
    dot_may_group: bool,
) -> Result<(), InputError> {
    let with = |mark: char| numbers.clone().filter(move |number| number.contains(mark));
    let suspect = match (with(',').next(), with('.').next()) {
        (Some(number), Some(_)) => {
            let cause =
                "the numbers have both `,` and `.`; use one as the decimal mark, and no thousands separator";
            return Err(source.error_at(number, cause));
        }
        (Some(number), None) => Some((number, ',')),
        (None, Some(number)) if dot_may_group => Some((number, '.')),
        (None, _) => None,
    };
    match suspect {
        Some((number, mark)) if with(mark).all(|number| could_be_grouped(number, mark)) => {
            let cause = format!(
                "this `{mark}` could be a decimal mark or a thousands separator; \
                 remove it if it separates thousands, or else add a 0 to the decimals"
            );
            Err(source.error_at(number, cause))
        }
        _ => Ok(()),
    }
}

fn could_be_grouped(number: &str, mark: char) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    number.trim_start_matches(['+', '-', '−']).split_once(mark).is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && tail.len() == 3
            && is_digits(head)
            && is_digits(tail)
    })
}
