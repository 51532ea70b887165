//! The comments that open an export. They hold the whole question, so that `decode` needs no other file.

use itertools::Itertools;

use super::question::ExportKind;
use crate::encode::names::Choice;
use crate::format::{Instance, Source};
use crate::game::Position;
use crate::runtime::{Error, InputError};

const VERSION: &str = "1";

/// A row of the board is split over lines of this length, since some readers of MPS cut long lines.
const ROW_CHUNK_BYTES: usize = 60;

/// The question of an export, which determines all its bytes.
#[derive(Clone, Debug)]
pub(super) struct Subject {
    pub(super) position: Position,
    pub(super) moves: u32,
    pub(super) question: ExportKind,
}

pub(super) fn write(export: &Subject) -> Vec<String> {
    let mover = export.position.mover();
    let moves = export.moves;
    let mut lines = vec![format!("pushfight export {VERSION}")];
    match export.question {
        ExportKind::Mate(_) => {
            lines.push(format!("question: can {mover} push an enemy piece off in this turn?"))
        }
        ExportKind::Win(depth, _) => {
            lines.extend([
                format!("question: can {mover} force a win within the depth?"),
                format!("depth: {depth}"),
            ]);
        }
    }
    lines.extend([format!("format: {}", export.question.format_name()), format!("moves: {moves}")]);
    for row in export.position.to_string().lines() {
        for (index, chunk) in row.as_bytes().chunks(ROW_CHUNK_BYTES).enumerate() {
            let keyword = if index == 0 { "board:" } else { "cont.:" };
            lines.push(format!("{keyword} |{}|", String::from_utf8_lossy(chunk)));
        }
    }
    lines.push("`pushfight decode THIS-FILE SOLVER-OUTPUT` checks a solution".into());
    lines
}

/// The question of an export, and the variables that spell a turn, by their numbers.
pub(super) fn read(source: &Source) -> Result<(Subject, Vec<(i32, Choice)>), Error> {
    let lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let mut comments = lines.filter_map(|line| {
        line.split_once([' ', '\t']).filter(|(mark, _)| ["c", "\\", "*", "#"].contains(mark))
    });
    let opening =
        comments.find_map(|(mark, text)| Some((mark, text.trim().strip_prefix("pushfight export ")?)));
    // An export without a `format:` comment is known by its comment mark, and by its depth.
    let mut format = match opening {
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
        Some(("\\", _)) => Some("lp"),
        Some(("*", _)) => Some("mps"),
        Some(_) => None,
    };
    let mut board = String::new();
    let mut moves = None;
    let mut depth = None;
    let mut choices = Vec::new();
    let between_bars = |text| strip_bars(source, text);
    for (_, comment) in comments {
        match comment.trim_start().split_once(' ') {
            Some(("format:", name)) => format = Some(name.trim()),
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
    let mut questions = ExportKind::in_each_format(depth).into_iter();
    let question = questions.find(|question| format.is_none_or(|name| name == question.format_name()));
    let unknown =
        || source.error_at(format.unwrap_or_default(), "this format does not suit the export's question");
    Ok((Subject { position, moves, question: question.ok_or_else(unknown)? }, choices))
}

fn strip_bars<'a>(source: &Source, text: &'a str) -> Result<&'a str, InputError> {
    let inner = text.strip_prefix('|').and_then(|rest| rest.strip_suffix('|'));
    inner.ok_or_else(|| source.error_at(text, "expected a row of the board between two bars"))
}
