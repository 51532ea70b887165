//! Writes linear programs in the LP and MPS formats, without holding them in memory: the encoder runs once for each
//! section of the file.
//!
//! Names are at most eight characters, so that one MPS file serves readers of the fixed and the free form.

use std::fmt;
use std::io::{self, Write};

use super::ProblemSize;
use super::sorter::{SortKey, Sorter};
use crate::encode::linear::{Column, Domain, LinearSink, Relation, Term};

/// The most rows or columns that eight characters can name.
pub(crate) const MOST_NAMES: u64 = 9_999_999;

/// cbc's LP reader recurses once for each comment line in a run, and overflows its stack at about 120,000. It stops
/// reading at `End`, so the names, and any comments beyond this many, come after that.
const MOST_OPENING_COMMENTS: usize = 1000;

const TERMS_IN_A_LINE: usize = 8;

pub(crate) type ProgramEncoder<'a> = &'a dyn Fn(&mut dyn LinearSink) -> io::Result<()>;

enum ProgramPart<'a> {
    Column(Column, Domain, u32, fmt::Arguments<'a>),
    /// Rows count from 1.
    Row(u32, &'a [Term], Relation, i32),
}

struct ProgramPass<'a> {
    handle: &'a mut dyn FnMut(ProgramPart) -> io::Result<()>,
    columns: u32,
    rows: u32,
    result: io::Result<()>,
}

impl LinearSink for ProgramPass<'_> {
    fn column(&mut self, domain: Domain, cost: u32, name: fmt::Arguments<'_>) -> Column {
        let column = Column(self.columns);
        self.columns += 1;
        if self.result.is_ok() {
            self.result = (self.handle)(ProgramPart::Column(column, domain, cost, name));
        }
        column
    }

    fn row(&mut self, terms: &[Term], relation: Relation, bound: i32) {
        self.rows += 1;
        if self.result.is_ok() {
            self.result = (self.handle)(ProgramPart::Row(self.rows, terms, relation, bound));
        }
    }
}

/// Runs the encoder once more.
fn pass(
    encode: ProgramEncoder,
    handle: &mut dyn FnMut(ProgramPart) -> io::Result<()>,
) -> io::Result<ProblemSize> {
    let mut pass = ProgramPass { handle, columns: 0, rows: 0, result: Ok(()) };
    encode(&mut pass)?;
    pass.result.map(|()| ProblemSize { variables: pass.columns.into(), constraints: pass.rows.into() })
}

/// Writes the comments and the names.
fn write_names(
    out: &mut dyn Write,
    mark: char,
    comments: &[String],
    encode: ProgramEncoder,
) -> io::Result<ProblemSize> {
    comments.iter().try_for_each(|line| writeln!(out, "{mark} {line}"))?;
    pass(encode, &mut |item| match item {
        ProgramPart::Column(column, _, _, name) => writeln!(out, "{mark} var x{} {name}", column.0 + 1),
        ProgramPart::Row(..) => Ok(()),
    })
}

/// Writes the term at this place in its sum.
fn write_term(out: &mut dyn Write, place: usize, (factor, column): Term) -> io::Result<()> {
    out.write_all(if place > 0 && place.is_multiple_of(TERMS_IN_A_LINE) { b"\n  " } else { b" " })?;
    out.write_all(if factor < 0 { b"- " } else { b"+ " })?;
    write!(out, "{} x{}", factor.abs(), column.0 + 1)
}

pub(crate) fn write_lp(
    out: &mut dyn Write,
    comments: &[String],
    encode: ProgramEncoder,
) -> io::Result<ProblemSize> {
    let (opening, closing) = comments.split_at(comments.len().min(MOST_OPENING_COMMENTS));
    opening.iter().try_for_each(|line| writeln!(out, "\\ {line}"))?;
    write_program(out, encode)?;
    write_names(out, '\\', closing, encode)
}

/// An LP file without comments.
pub(super) fn write_program(out: &mut dyn Write, encode: ProgramEncoder) -> io::Result<()> {
    // Every column is in the objective, so that solvers number the columns as the names do.
    write!(out, "Minimize\n moves:")?;
    pass(encode, &mut |item| match item {
        ProgramPart::Column(column, _, cost, _) => write_term(out, column.index(), (cost as i32, column)),
        ProgramPart::Row(..) => Ok(()),
    })?;
    writeln!(out, "\nSubject To")?;
    pass(encode, &mut |item| {
        let ProgramPart::Row(number, terms, relation, bound) = item else { return Ok(()) };
        write!(out, " r{number}:")?;
        terms.iter().enumerate().try_for_each(|(place, &term)| write_term(out, place, term))?;
        writeln!(out, " {} {bound}", if relation == Relation::Equal { "=" } else { "<=" })
    })?;
    for (title, wanted, before, after) in
        [("Bounds", Domain::Fraction, " 0 <=", " <= 1"), ("Binaries", Domain::Binary, "", "")]
    {
        writeln!(out, "{title}")?;
        pass(encode, &mut |item| match item {
            ProgramPart::Column(column, domain, ..) if domain == wanted => {
                writeln!(out, "{before} x{}{after}", column.0 + 1)
            }
            _ => Ok(()),
        })?;
    }
    writeln!(out, "End")
}

/// An entry of an MPS file's `COLUMNS` section. Its row is 0 for the objective, which opens each column.
struct Coefficient {
    column: Column,
    row: u32,
    value: i32,
    /// Set only in the objective.
    is_binary: bool,
}

impl Coefficient {
    fn pack(&self) -> SortKey {
        let words = [self.column.0, self.row << 1 | u32::from(self.is_binary), self.value.cast_unsigned()];
        std::array::from_fn(|byte| words[byte / 4].to_be_bytes()[byte % 4])
    }

    fn unpack(record: SortKey) -> Self {
        let [column, row, value] = std::array::from_fn(|word| u32::from_be_bytes(record.as_chunks().0[word]));
        Self { column: Column(column), row: row >> 1, value: value.cast_signed(), is_binary: row & 1 == 1 }
    }
}

/// MPS lists coefficients by column, so they are sorted, on disk if there are many.
pub(crate) fn write_mps(
    out: &mut dyn Write,
    comments: &[String],
    encode: ProgramEncoder,
) -> io::Result<ProblemSize> {
    let size = write_names(out, '*', comments, encode)?;
    writeln!(out, "NAME          MATE\nROWS\n N  moves")?;
    let mut entries = Sorter::default();
    pass(encode, &mut |item| match item {
        ProgramPart::Column(column, domain, cost, _) => entries.push(
            Coefficient { column, row: 0, value: cost as i32, is_binary: domain == Domain::Binary }.pack(),
        ),
        ProgramPart::Row(row, terms, relation, _) => {
            let entry = |&(value, column): &Term| Coefficient { column, row, value, is_binary: false }.pack();
            terms.iter().try_for_each(|term| entries.push(entry(term)))?;
            writeln!(out, " {}  r{row}", if relation == Relation::Equal { 'E' } else { 'L' })
        }
    })?;
    writeln!(out, "COLUMNS")?;
    write_columns(out, entries)?;
    writeln!(out, "RHS")?;
    pass(encode, &mut |item| match item {
        ProgramPart::Row(row, _, _, bound) if bound != 0 => {
            writeln!(out, "    RHS       r{row:<7}  {bound:>12}")
        }
        _ => Ok(()),
    })?;
    writeln!(out, "BOUNDS")?;
    (1..=size.variables).try_for_each(|column| writeln!(out, " UP BOUND     x{column:<7}  {:>12}", 1))?;
    writeln!(out, "ENDATA")?;
    Ok(size)
}

fn write_columns(out: &mut dyn Write, entries: Sorter) -> io::Result<()> {
    let mut in_binaries = false;
    let mut switch_to =
        |out: &mut dyn Write, binaries: bool| match std::mem::replace(&mut in_binaries, binaries) {
            before if before == binaries => Ok(()),
            _ => writeln!(
                out,
                "    MARKER    'MARKER'                 '{}'",
                if binaries { "INTORG" } else { "INTEND" }
            ),
        };
    entries.drain(&mut |record| {
        let Coefficient { column, row, value, is_binary } = Coefficient::unpack(record);
        let column = column.0 + 1;
        if row > 0 {
            return writeln!(out, "    x{column:<7}  r{row:<7}  {value:>12}");
        }
        switch_to(out, is_binary)?;
        writeln!(out, "    x{column:<7}  moves     {value:>12}")
    })?;
    switch_to(out, false)
}
