//! Batch lists. An entry is a line whose first field is a position, a row of a table, or a JSON object.

mod columns;
mod names;
mod object;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use itertools::{Either, Itertools};
use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::value::RawValue;

use self::columns::{PositionColumn, first_field, is_grouped_number, is_heading, is_separator};
use self::names::{Finder, up_to_ending};
use self::object::Object;
use super::{Instance, Source, json, shared_game, short, standard};
use crate::game::Tile;
use crate::runtime::Error;

/// Almost every index has more digits than this, and almost no number that starts a file's name does.
const MOST_DIGITS_IN_A_NAME: usize = 10;

/// A file that lists positions, as `--batch` takes it: one to a line, as a table, or as JSON.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let file = folder.path().join("list.txt");
/// std::fs::write(&file, "# two positions\n.OX.....oxY....Oox.....OX.\n12345 any remark")?;
/// let list = pushfight::format::List::read(&file)?;
/// for entry in list.entries() {
///     let (label, instance) = list.open(entry);
///     println!("{}: {} is to move", label.text(), instance?.position.mover());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct List {
    source: Source,
    finder: Finder,
    /// The JSON fields that a note has already called unread.
    noted_fields: Mutex<FxHashSet<String>>,
}

/// The text of one position in a [`List`], which has yet to be read.
#[derive(Clone, Copy, Debug)]
pub struct ListEntry<'a>(Entry<'a>);

#[derive(Clone, Copy, Debug)]
enum Entry<'a> {
    /// A line that starts with the position, and may go on with a remark.
    Line(&'a str),
    /// A field that holds the position and nothing else.
    Field(&'a str),
    /// A JSON value, with its place among the entries, from 1.
    Json(&'a str, usize),
}

/// What tells an entry's result from the others. It serialises as the first fields of that result.
#[derive(Debug, Default, Serialize)]
pub struct Label {
    position: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<Box<RawValue>>,
}

impl Label {
    /// The label in a table or a message: the entry's own `id` or `name`, or else its position.
    pub fn text(&self) -> String {
        match self.id.as_ref().or(self.name.as_ref()) {
            Some(given) => serde_json::from_str(given.get()).unwrap_or_else(|_| given.get().into()),
            // A spreadsheet would drop the sign of a minimized index, and so make it another position's.
            None => standard::minimized_letters(&self.position).unwrap_or_else(|| self.position.clone()),
        }
    }

    /// A line of a table, with the label and then these cells, between tabs. Each stays text in a spreadsheet.
    pub fn row(&self, cells: &[&str]) -> String {
        row([self.text().as_str()].iter().chain(cells))
    }
}

impl List {
    /// Reads a file, or standard input for `-`.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        Ok(Self::new(Source::read(file)?, file.parent().unwrap_or(Path::new(""))))
    }

    pub(super) fn new(source: Source, folder: &Path) -> Self {
        let finder = Finder::new(folder, source.is_legacy());
        Self { source, finder, noted_fields: Mutex::default() }
    }

    /// What messages call the list.
    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// The entries, without blank lines, comments and a heading. A line that names a file is always an entry.
    pub fn entries(&self) -> impl Iterator<Item = ListEntry<'_>> {
        self.find_entries().map(ListEntry)
    }

    fn find_entries(&self) -> impl Iterator<Item = Entry<'_>> {
        if let Some(items) = object::array_items(self.source.text()) {
            return Either::Left(items.into_iter().zip(1..).map(|(item, number)| Entry::Json(item, number)));
        }
        let is_file = move |line: &str| self.finder.file(line).is_some();
        let is_json = move |line: &str| {
            let inside = line.trim_start().strip_prefix('{').map(str::trim_start);
            inside.is_some_and(|inside| inside.is_empty() || inside.starts_with('"') || !is_file(line))
        };
        let is_comment = move |line: &str| {
            line.trim_start().starts_with(['#', ';'])
                && !shared_game::resembles(line.trim())
                && !is_file(line)
        };
        let has_content =
            move |line: &&str| line.contains(|letter| !is_separator(letter)) && !is_comment(line);
        let mut lines = self.lines().filter(has_content).peekable();
        lines.next_if(|line| line.trim().trim_matches('"').starts_with("sep="));
        let heading = lines.next_if(|line| {
            is_heading(line) && up_to_ending(line).is_none() && !is_json(line) && !is_file(line)
        });
        let column = heading.and_then(PositionColumn::named_in);
        let has_semicolons = heading.is_some_and(|heading| heading.contains(';'));
        let entry = move |(line, number)| match column {
            Some(column) => Entry::Field(column.field(line)),
            None if is_json(line) => Entry::Json(line.trim(), number),
            // Under such a heading, a turn after a `;` is another column, and no part of a shared game.
            None if has_semicolons
                && standard::resembles(first_field(line))
                && shared_game::resembles(line) =>
            {
                Entry::Field(first_field(line))
            }
            None => Entry::Line(line),
        };
        Either::Right(lines.zip(1..).map(entry))
    }

    /// The lines of the text. An indented JSON object, as `show --json` prints one, counts as one line.
    fn lines(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.source.text();
        std::iter::from_fn(move || {
            let line = rest.split_inclusive('\n').next()?;
            let object = (line.trim() == "{").then(|| object::leading_value(rest)).flatten();
            let length =
                object.map_or(line.len(), |object| rest.len() - rest.trim_start().len() + object.len());
            let (taken, after) = rest.split_at(length);
            rest = after;
            Some(taken.trim_end_matches('\n'))
        })
    }

    /// Reads an entry's position. It has a label even if that fails.
    pub fn open(&self, ListEntry(entry): ListEntry<'_>) -> (Label, Result<Instance, Error>) {
        let mut label = Label::default();
        let (Entry::Line(text) | Entry::Field(text) | Entry::Json(text, _)) = entry;
        let read = match entry {
            Entry::Line(line) => self.open_line(line, &mut label),
            Entry::Field(field) => self.open_field(field, &mut label),
            Entry::Json(value, number) => self.open_json(value, number, &mut label),
        };
        let placed = |error| match error {
            Error::Input(error) if error.place.is_none() && error.source_name == self.name() => {
                self.source.error_at(text.trim(), error.cause()).into()
            }
            other => other,
        };
        (label, read.and_then(|instance| instance.unfinished(self.name())).map_err(placed))
    }

    /// A file's name may hold separators, so the position is the longest start of the line that names a file, and
    /// only otherwise its first field.
    fn open_line(&self, line: &str, label: &mut Label) -> Result<Instance, Error> {
        // A long list is mostly bare indices, which need none of the care below.
        if standard::is_index(line)
            && (line.len() > MOST_DIGITS_IN_A_NAME || !self.finder.may_have_file(line))
            && let Some(position) = line.parse().ok().and_then(standard::from_index)
        {
            label.position = line.into();
            return Ok(position.into());
        }
        let text = line.trim();
        let word = text.split_whitespace().next().unwrap_or(text);
        if !word.starts_with('"') && shared_game::resembles(word) {
            return self.open_field(word, label);
        }
        let first = first_field(text);
        let is_number = standard::is_index(first) || standard::is_minimized_index(first);
        let may_start_name = is_number && first.len() <= MOST_DIGITS_IN_A_NAME;
        let apparent_name = up_to_ending(text);
        if short::resembles(first) && !may_start_name && apparent_name.is_none() {
            return self.open_field(first, label);
        }
        match (self.finder.longest(line), apparent_name) {
            (Some((file, _)), _) if may_start_name && file.name == first => {
                label.position = first.into();
                let cause = format!(
                    "this is both a file and an index; write ./{first} for the file, or put a 0 before the digits"
                );
                Err(self.source.error_at(first, cause).into())
            }
            (Some((file, remark)), _) if file.name != first || !short::resembles(first) => {
                label.position = file.name;
                let mut instance = Instance::read(&file.path)?;
                if up_to_ending(remark).is_some() {
                    let doubt = "this is taken for a remark; give each file a line of its own";
                    instance.notes.push(self.source.error_at(remark.trim_start(), doubt).headline());
                }
                Ok(instance)
            }
            (None, Some(name)) if !text.starts_with('"') && (may_start_name || !short::resembles(first)) => {
                label.position = name.into();
                let remedy = format!("; if {first} is an index with a remark, put it in double quotes");
                let remedy = if may_start_name { remedy.as_str() } else { "" };
                Err(self.source.error_at(name, format!("{NO_POSITION}{remedy}")).into())
            }
            _ => self.open_field(first, label),
        }
    }

    fn open_field(&self, field: &str, label: &mut Label) -> Result<Instance, Error> {
        label.position = field.into();
        if is_grouped_number(field) {
            return Err(self
                .source
                .error_at(field, "write an index without marks between its thousands")
                .into());
        }
        let fault = match short::resembles(field).then(|| short::read(&self.source, field)) {
            Some(Ok(instance)) => return Ok(instance),
            Some(Err(error)) => Some(error),
            None => None,
        };
        match self.finder.file(field) {
            Some(file) => Instance::read(file.path),
            None => Err(fault.unwrap_or_else(|| self.source.error_at(field, NO_POSITION)).into()),
        }
    }

    fn open_json(&self, value: &str, number: usize, label: &mut Label) -> Result<Instance, Error> {
        let source = &self.source;
        label.position = format!("entry {number}");
        if !value.starts_with('{') {
            let text = json::scalar(source, value)?;
            let is_rows =
                text.contains('\n') || text.chars().all(|letter| Tile::from_letter(letter).is_some());
            if is_rows && !short::resembles(&text) && self.finder.file(&text).is_none() {
                let name = format!("entry {number} of {}", self.name());
                return Instance::from_source(&Source::new(name, &text));
            }
            return self.open_field(&text, label);
        }
        let object = Object::read(source, value)?;
        label.id = object.id.and_then(object::on_one_line);
        label.name = object.name.and_then(object::on_one_line);
        let mut instance = match object.position.map(RawValue::get) {
            None => return json::read_entry(source, value),
            Some(inner) if inner.starts_with('{') => json::read_entry(source, inner)?,
            Some(inner) => self.open_json(inner, number, label)?,
        };
        if let Some(moves) = object.moves {
            instance = instance.with_moves(source.parse(&json::scalar(source, moves.get())?)?);
        }
        let mut noted = self.noted_fields.lock().unwrap_or_else(PoisonError::into_inner);
        let fields = object.unread.into_iter().filter(|field| noted.insert(field.clone())).join(", ");
        if !fields.is_empty() {
            instance.notes.push(source.error(format!("these fields are not read: {fields}")).headline());
        }
        Ok(instance)
    }
}

const NO_POSITION: &str = "this is no file, and not the letters or index of a standard position";

/// A line of a table, between tabs, whose cells stay text in a spreadsheet.
///
/// A name that starts as a formula or a quotation does gets `./` before it, so it still names the file.
pub(crate) fn row<'a>(cells: impl IntoIterator<Item = &'a &'a str>) -> String {
    const USUAL_BYTES: usize = 96;
    let mut row = String::with_capacity(USUAL_BYTES);
    for (column, text) in cells.into_iter().enumerate() {
        if column > 0 {
            row.push('\t');
        }
        if text.trim_start().starts_with(['=', '+', '-', '@', '"', '＝', '＋', '－', '＠']) {
            row.push_str("./");
        }
        let is_plain = text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte));
        if is_plain { row.push_str(text) } else { row.push_str(&text.replace(char::is_control, " ")) }
    }
    row
}
