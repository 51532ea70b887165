//! The lines that give a drawing its sizes and doors.

use itertools::Itertools;

use crate::format::Source;
use crate::gadget::count::Count;
use crate::gadget::file::{Door, Gadget, Role};
use crate::gadget::harness::{Harness, HarnessError, MOST_PLACES};
use crate::gadget::way::{NOWHERE, START, WIN, door_name};
use crate::game::{Edge, Square};
use crate::runtime::{Error, InputError};

/// All texts are slices of the source.
pub(super) struct GadgetReader<'a> {
    pub(super) source: &'a Source,
    pub(super) lines: Vec<(&'a str, &'a str)>,
    pub(super) gadget: Gadget,
    pub(super) door_texts: Vec<&'a str>,
}

impl<'a> GadgetReader<'a> {
    pub(super) fn values(&self, key: &str) -> Vec<&'a str> {
        self.lines.iter().filter(|line| line.0.eq_ignore_ascii_case(key)).map(|line| line.1).collect()
    }

    /// The values of a key, each cut at its commas.
    pub(super) fn items(&self, key: &str) -> Vec<&'a str> {
        self.values(key).into_iter().flat_map(|value| value.split(',').map(str::trim)).collect()
    }

    pub(super) fn single(&self, key: &str) -> Result<Option<&'a str>, InputError> {
        let values = self.values(key);
        match values.iter().find(|value| !value.eq_ignore_ascii_case(values[0])) {
            Some(other) => {
                Err(self.source.error_at(other, format!("an earlier line gives another `{key}:`")))
            }
            None => Ok(values.first().copied()),
        }
    }

    pub(super) fn read_shape(&mut self) -> Result<(), InputError> {
        if let Some(text) = self.single("role")? {
            let role = Role::ALL.into_iter().find(|role| role.to_string().eq_ignore_ascii_case(text));
            let unknown = || format!("a role is one of {}", Role::ALL.iter().join(", "));
            self.gadget.role = Some(role.ok_or_else(|| self.source.error_at(text, unknown()))?);
        }
        for text in self.items("stretch") {
            let (axis, line) = match text.split_whitespace().collect_vec()[..] {
                [word, column] if word.eq_ignore_ascii_case("column") => (0, self.column(column)?),
                [word, row] if word.eq_ignore_ascii_case("row") => (1, self.row(row)?),
                _ => {
                    return Err(self
                        .source
                        .error_at(text, "expected a column or row, such as `column b` or `row 3`"));
                }
            };
            self.gadget.stretched[axis].push(line);
            self.gadget.stretched[axis].sort_unstable();
            self.gadget.stretched[axis].dedup();
        }
        if let Some(text) = self.single("sizes")? {
            let lower = text.to_ascii_lowercase();
            let ends = ["to", "..", "-", "–"].into_iter().find_map(|mark| lower.split_once(mark));
            let [first, last] =
                <[&str; 2]>::from(ends.unwrap_or((&lower, &lower))).map(|end| end.trim().parse().ok());
            let sizes = first.zip(last).filter(|&(first, last)| first <= last && last <= MOST_PLACES);
            let cause = format!("expected sizes such as `1 to 8`, up to {MOST_PLACES}");
            let (first, last) = sizes.ok_or_else(|| self.source.error_at(text, cause))?;
            self.gadget.sizes = Some(first..=last);
        } else if let Some(text) = self.values("stretch").first() {
            return Err(self
                .source
                .error_at(text, "a drawing that stretches needs a line such as `sizes: 1 to 8`"));
        }
        if let Some(text) = self.single("split")? {
            let split = Some(self.column(text)?).filter(|&column| column > 0);
            let cause = "the right part cannot start in the first column";
            self.gadget.split = Some(split.ok_or_else(|| self.source.error_at(text, cause))?);
        }
        Ok(())
    }

    fn column(&self, text: &str) -> Result<u32, InputError> {
        let width = self.gadget.instance.position.board().width();
        let name = |column| Square::new(column, 0).column_name();
        let column = (0..width).find(|&column| name(column).eq_ignore_ascii_case(text));
        column.ok_or_else(|| self.source.error_at(text, format!("the columns are a to {}", name(width - 1))))
    }

    fn row(&self, text: &str) -> Result<u32, InputError> {
        let height = self.gadget.instance.position.board().height();
        let row = text.parse().ok().filter(|row| (1..=height).contains(row));
        Ok(row.ok_or_else(|| self.source.error_at(text, format!("the rows are 1 to {height}")))? - 1)
    }

    /// A square of the drawing that stands once at every size.
    pub(super) fn square(&self, text: &str) -> Result<Square, InputError> {
        let square: Square = self.source.parse(text)?;
        let [columns, rows] = &self.gadget.stretched;
        if !self.gadget.instance.position.board().contains(square) {
            return Err(self.source.error_at(text, format!("{square} is not on the board")));
        }
        if columns.contains(&square.column()) || rows.contains(&square.row()) {
            return Err(self.source.error_at(text, format!("{square} is in a column or row that stretches")));
        }
        Ok(square)
    }

    /// A count that is within bounds at every size.
    pub(super) fn count(&self, text: &str) -> Result<Count, InputError> {
        let (count, sizes): (Count, _) = (self.source.parse(text)?, self.gadget.sizes());
        if self.gadget.sizes.is_none() && text.contains(['n', 'N']) {
            return Err(self
                .source
                .error_at(text, "n is the size, which needs a line such as `sizes: 1 to 8`"));
        }
        if [sizes.start(), sizes.end()]
            .iter()
            .any(|&&size| count.checked_at(size).is_none_or(|at| at > MOST_PLACES))
        {
            return Err(self
                .source
                .error_at(text, format!("a count must be from 0 to {MOST_PLACES} at every size")));
        }
        Ok(count)
    }

    pub(super) fn read_doors(&mut self) -> Result<(), InputError> {
        self.items("door").into_iter().try_for_each(|text| self.add_door(text, None))?;
        for text in self.values("outlet") {
            let expected =
                || self.source.error_at(text, "expected an outlet such as `c1 right lower, 2 holes`");
            let (edge, holes) = text.split_once(',').ok_or_else(expected)?;
            let count = holes.to_ascii_lowercase().find("hole").map_or(holes, |end| &holes[..end]);
            self.add_door(edge.trim(), Some(self.count(count.trim())?))?;
        }
        Ok(())
    }

    fn add_door(&mut self, text: &'a str, holes: Option<Count>) -> Result<(), InputError> {
        let fail = |part, cause: &str| Err(self.source.error_at(part, cause));
        let (square, side, name) = match text.split_whitespace().collect_vec()[..] {
            [square, side] => (square, side, square),
            [square, side, name] => (square, side, name),
            _ => return fail(text, "expected an edge and perhaps a name, such as `a2 left` or `a2 left in`"),
        };
        let door = Door {
            name: name.to_lowercase(),
            square: self.square(square)?,
            side: self.source.parse(side)?,
            holes,
        };
        if self.gadget.instance.position.board().edge(door.square, door.side) == Some(Edge::Inner) {
            return fail(text, "this edge lies between two squares, not on the boundary");
        }
        door_name(self.source, name)?;
        if [START, WIN, NOWHERE].contains(&door.name.as_str()) {
            return fail(name, "this word has a meaning of its own in a way; choose another name");
        }
        if self.gadget.doors.iter().any(|other| (other.square, other.side) == (door.square, door.side)) {
            return fail(text, "this edge has a door already");
        }
        if self.gadget.doors.iter().any(|other| other.name == door.name) {
            return fail(name, "another door has this name; give each its own, as in `a2 left in`");
        }
        self.gadget.doors.push(door);
        self.door_texts.push(text);
        Ok(())
    }

    pub(super) fn try_corridors(&self) -> Result<(), Error> {
        for size in [*self.gadget.sizes().start(), *self.gadget.sizes().end()] {
            if let Err(HarnessError(door, cause)) =
                Harness::new(self.gadget.at(size), self.gadget.corridor_kind(size)?)
            {
                let place = door.map(|door| self.door_texts[door]).or(self.single("sizes")?);
                return Err(place
                    .map_or_else(|| self.source.error(&cause), |at| self.source.error_at(at, &cause))
                    .into());
            }
        }
        Ok(())
    }
}
