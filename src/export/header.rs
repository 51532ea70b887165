//! The comments that open an export. They hold the whole question, so that `decode` needs no other file.

use itertools::Itertools;

use super::{Export, MateFormat, Question};
use crate::encode::names::Choice;
use crate::format::{Instance, Source};
use crate::runtime::{Error, InputError};

const VERSION: &str = "1";

/// Some readers of MPS cut long lines.
const CHUNK: usize = 60;

pub(super) fn write(export: &Export) -> Vec<String> {
    let (mover, moves) = (export.position.mover(), export.moves);
    let mut lines = vec![format!("pushfight export {VERSION}")];
    match export.question {
        Question::Mate(_) => {
            lines.push(format!("question: can {mover} push an enemy piece off in this turn?"))
        }
        Question::Win(depth) => {
            lines.extend([
                format!("question: can {mover} force a win within the depth?"),
                format!("depth: {depth}"),
            ]);
        }
    }
    lines.push(format!("moves: {moves}"));
    for row in export.position.to_string().lines() {
        for (index, chunk) in row.as_bytes().chunks(CHUNK).enumerate() {
            let keyword = if index == 0 { "board:" } else { "cont.:" };
            lines.push(format!("{keyword} |{}|", String::from_utf8_lossy(chunk)));
        }
    }
    lines.push("`pushfight decode THIS-FILE SOLVER-OUTPUT` checks a solution".into());
    lines
}

/// The question of an export, and the variables that spell a turn, by their numbers.
pub(super) fn read(source: &Source) -> Result<(Export, Vec<(i32, Choice)>), Error> {
    let lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let mut comments =
        lines.filter_map(|line| line.split_once([' ', '\t']).filter(|x| ["c", "\\", "*"].contains(&x.0)));
    let opening =
        comments.find_map(|(mark, text)| Some((mark, text.trim().strip_prefix("pushfight export ")?)));
    let format = match opening {
        None => {
            return Err(source
                .error("this is no export from `pushfight encode`, or its comments are gone")
                .into());
        }
        Some((_, version)) if version != VERSION => {
            return Err(source
                .error_at(version, "this version of the export needs a later pushfight")
                .into());
        }
        Some(("\\", _)) => MateFormat::Lp,
        Some(("*", _)) => MateFormat::Mps,
        Some(_) => MateFormat::Cnf,
    };
    let (mut board, mut moves, mut depth, mut choices) = (String::new(), None, None, Vec::new());
    let between_bars = |text| strip_bars(source, text);
    for (_, comment) in comments {
        match comment.trim_start().split_once(' ') {
            Some(("moves:", number)) => moves = Some(source.parse(number)?),
            Some(("depth:", number)) => depth = Some(source.parse(number)?),
            Some(("board:", row)) => board.extend(["\n", between_bars(row)?]),
            Some(("cont.:", rest)) => board.push_str(between_bars(rest)?),
            Some(("var", entry)) => {
                if let Some((number, name)) = entry.splitn(2, ' ').collect_tuple()
                    && let Some(choice) = Choice::parse(name)
                {
                    choices.push((source.parse(number.trim_start_matches('x'))?, choice));
                }
            }
            _ => {}
        }
    }
    let position =
        Instance::from_source(&Source::new(format!("the board in {}", source.name()), &board))?.position;
    let moves = moves.ok_or_else(|| source.error("the export's `moves:` comment is missing"))?;
    Ok((Export { position, moves, question: depth.map_or(Question::Mate(format), Question::Win) }, choices))
}

fn strip_bars<'a>(source: &Source, text: &'a str) -> Result<&'a str, InputError> {
    let inner = text.strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
    inner.ok_or_else(|| source.error_at(text, "expected a row of the board between two bars"))
}
