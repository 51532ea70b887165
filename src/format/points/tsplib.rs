//! TSPLIB's format. The points are the nodes of `NODE_COORD_SECTION`, whatever distance the file names.

use itertools::Itertools;

use super::{Contents, check_count, marks, uncommented};
use crate::format::Source;
use crate::runtime::InputError;

const COORDINATES: &str = "NODE_COORD_SECTION";

/// The keyword that a line starts with, in capitals, and its value.
fn entry(line: &str) -> (String, &str) {
    let is_gap = |c: char| c == ':' || c.is_whitespace();
    let (keyword, value) = line.split_once(is_gap).unwrap_or((line, ""));
    (keyword.to_ascii_uppercase(), value.trim_matches(is_gap))
}

pub(super) fn resembles(source: &Source) -> bool {
    let mut keywords = source.text().lines().map(|line| entry(line.trim()).0);
    keywords.any(|keyword| keyword == COORDINATES || keyword == "EDGE_WEIGHT_SECTION")
}

pub(super) fn read(source: &Source) -> Result<Contents<'_>, InputError> {
    let (mut problems, mut notes) = (Vec::new(), Vec::new());
    let mut dimension = None;
    let mut in_coordinates = false;
    for line in source.text().lines().map(uncommented).filter(|line| !line.is_empty()) {
        let (keyword, value) = entry(line);
        let is_entry = keyword == "EOF" || keyword.ends_with("_SECTION") || line.contains(':');
        if is_entry || !in_coordinates {
            in_coordinates = keyword == COORDINATES;
            match keyword.as_str() {
                COORDINATES => problems.push((dimension.take(), Vec::new())),
                "DIMENSION" => dimension = Some(value),
                "EDGE_WEIGHT_TYPE" if value.eq_ignore_ascii_case("geo") => {
                    notes.push(source.error_at(value, "latitudes and longitudes are read as plain x and y"));
                }
                _ => {}
            }
        } else if let Some((_, pairs)) = problems.last_mut() {
            let node = line
                .split_whitespace()
                .collect_array()
                .filter(|[node, ..]: &[&str; 3]| node.parse::<u64>().is_ok());
            let [_, x, y] =
                node.ok_or_else(|| source.error_at(line, "expected a node's number, its x and its y"))?;
            pairs.push([x, y]);
        }
    }
    if problems.is_empty() {
        return Err(source.error(format!("this TSPLIB file has no {COORDINATES}, so it is no point set")));
    }
    for (dimension, pairs) in &problems {
        dimension.map_or(Ok(()), |count| check_count(source, count, pairs.len(), "nodes"))?;
        marks::check(source, pairs.iter().flatten().copied(), false)?;
    }
    Ok(Contents { problems: problems.into_iter().map(|(_, pairs)| pairs).collect(), notes })
}
