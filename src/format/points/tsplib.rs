//! TSPLIB's format. The points are the nodes of `NODE_COORD_SECTION`, or else those of `DISPLAY_DATA_SECTION`,
//! whatever distance the file names.

use itertools::Itertools;

use super::{Contents, Pair, check_count, marks, uncommented};
use crate::format::Source;
use crate::runtime::InputError;

const COORDINATES: &str = "NODE_COORD_SECTION";
const DISPLAY: &str = "DISPLAY_DATA_SECTION";

/// The keyword that a line starts with, in capitals, and its value.
fn entry(line: &str) -> (String, &str) {
    let is_gap = |c: char| c == ':' || c.is_whitespace();
    let (keyword, value) = line.split_once(is_gap).unwrap_or((line, ""));
    (keyword.to_ascii_uppercase(), value.trim_matches(is_gap))
}

pub(super) fn resembles(source: &Source) -> bool {
    let mut keywords = source.text().lines().map(|line| entry(line.trim()).0);
    keywords.any(|keyword| [COORDINATES, DISPLAY, "EDGE_WEIGHT_SECTION"].contains(&keyword.as_str()))
}

/// A section that gives the points of a problem.
struct Section<'a> {
    dimension: Option<&'a str>,
    /// The line that opens it, if it is only for display.
    display: Option<&'a str>,
    pairs: Vec<Pair<'a>>,
}

pub(super) fn read(source: &Source) -> Result<Contents<'_>, InputError> {
    let mut sections = Vec::<Section>::new();
    let mut notes = Vec::new();
    let mut dimension = None;
    // This says whether the last section belongs to the problem that is being read.
    let mut has_section = false;
    let mut in_coordinates = false;
    for line in source.text().lines().map(uncommented).filter(|line| !line.is_empty()) {
        let (keyword, value) = entry(line);
        let is_entry = keyword == "EOF" || keyword.ends_with("_SECTION") || line.contains(':');
        if is_entry || !in_coordinates {
            in_coordinates = keyword == COORDINATES || keyword == DISPLAY && !has_section;
            match keyword.as_str() {
                _ if in_coordinates => {
                    let replaced = sections.pop_if(|last| has_section && last.display.is_some());
                    let dimension = dimension.take().or(replaced.and_then(|section| section.dimension));
                    let display = (keyword == DISPLAY).then_some(line);
                    sections.push(Section { dimension, display, pairs: Vec::new() });
                    has_section = true;
                }
                "DIMENSION" => {
                    dimension = Some(value);
                    has_section = false;
                }
                "EOF" => has_section = false,
                "EDGE_WEIGHT_TYPE" if value.eq_ignore_ascii_case("geo") => {
                    notes.push(source.error_at(value, "latitudes and longitudes are read as plain x and y"));
                }
                _ => {}
            }
        } else if let Some(section) = sections.last_mut() {
            let node = line
                .split_whitespace()
                .collect_array()
                .filter(|[node, ..]: &[&str; 3]| node.parse::<u64>().is_ok());
            let [_, x, y] =
                node.ok_or_else(|| source.error_at(line, "expected a node's number, its x and its y"))?;
            section.pairs.push([x, y]);
        }
    }
    if sections.is_empty() {
        let cause = format!("this TSPLIB file has no {COORDINATES} or {DISPLAY}, so it is no point set");
        return Err(source.error(cause));
    }
    for Section { dimension, display, pairs } in &sections {
        dimension.map_or(Ok(()), |count| check_count(source, count, pairs.len(), "nodes"))?;
        marks::check(source, pairs.iter().flatten().copied(), false)?;
        let cause = "the display coordinates are read as the points; the file's distances are not read";
        notes.extend(display.map(|line| source.error_at(line, cause)));
    }
    Ok(Contents { problems: sections.into_iter().map(|section| section.pairs).collect(), notes })
}
