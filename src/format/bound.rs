//! The comment that makes a decision problem of a graph or a point set: `c bound: 3`, or `# bound: 3`.

use super::Source;
use crate::runtime::InputError;

/// The bound that a file states, if it states one.
pub(crate) fn read(source: &Source) -> Result<Option<u64>, InputError> {
    let mut bound = None;
    for text in source.text().lines().filter_map(after_keyword) {
        let number = text.parse().map_err(|_| source.error_at(text, "a bound is a whole number from 0"))?;
        if bound.replace(number).is_some_and(|earlier| earlier != number) {
            return Err(source.error_at(text, "an earlier line gives another bound"));
        }
    }
    Ok(bound)
}

/// The value in a comment that starts with `bound`. Without `:` or `=`, only a number counts as one.
fn after_keyword(line: &str) -> Option<&str> {
    // A spreadsheet puts quotation marks round a comment, and empty cells after it.
    let line = line.trim_matches(|c: char| c.is_whitespace() || ",\"".contains(c));
    let comment = line.strip_prefix(['c', 'C', '#', '%', ';'])?.trim_start_matches(['#', ' ', '\t']);
    let (keyword, rest) = comment.split_at_checked("bound".len())?;
    let rest = Some(rest.trim_matches([' ', '\t', ';'])).filter(|_| keyword.eq_ignore_ascii_case("bound"))?;
    let is_number = rest.starts_with(|c: char| c.is_ascii_digit());
    rest.strip_prefix([':', '=']).map(str::trim_start).or(is_number.then_some(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_read_as_people_write_it() {
        let bound = |text| read(&Source::new("file", text)).map_err(|error| error.headline());
        for text in ["c bound: 3", "1 2\n#Bound=3", "\"# bound: 3\",,", "c bound 3\nc bound: 3"] {
            assert_eq!(bound(text), Ok(Some(3)), "{text}");
        }
        assert_eq!(bound("c bounded degree\nc lower bound: 4"), Ok(None));
        assert_eq!(bound("c bound: -1").unwrap_err(), "file:1:10: a bound is a whole number from 0");
        assert!(bound("c bound: 1\nc bound: 2").unwrap_err().starts_with("file:2:10: an earlier line"));
    }
}
