//! Writes linear programs in the LP and MPS formats.
//!
//! Names are at most eight characters, so that one MPS file serves readers of the fixed and the free form.

use std::fmt;
use std::io::{self, Write};

use crate::encode::linear::{Column, Domain, LinearSink, Relation, Term};

/// The most rows or columns that eight characters can name.
pub(crate) const MOST_NAMES: u64 = 9_999_999;

pub(crate) type Encode<'a> = &'a dyn Fn(&mut dyn LinearSink) -> io::Result<()>;

enum Item<'a> {
    Column(Column, Domain, u32, fmt::Arguments<'a>),
    /// Rows count from 1.
    Row(u32, &'a [Term], Relation, i32),
}

struct Pass<F> {
    handle: F,
    columns: u32,
    rows: u32,
    result: io::Result<()>,
}

impl<F: FnMut(Item) -> io::Result<()>> LinearSink for Pass<F> {
    fn column(&mut self, domain: Domain, cost: u32, name: fmt::Arguments<'_>) -> Column {
        let column = Column(self.columns);
        self.columns += 1;
        if self.result.is_ok() {
            self.result = (self.handle)(Item::Column(column, domain, cost, name));
        }
        column
    }

    fn row(&mut self, terms: &[Term], relation: Relation, bound: i32) {
        self.rows += 1;
        if self.result.is_ok() {
            self.result = (self.handle)(Item::Row(self.rows, terms, relation, bound));
        }
    }
}

/// Runs the encoder once more, for one section of a file.
fn pass(encode: Encode, handle: impl FnMut(Item) -> io::Result<()>) -> io::Result<()> {
    let mut pass = Pass { handle, columns: 0, rows: 0, result: Ok(()) };
    encode(&mut pass)?;
    pass.result
}

/// Writes the comments and the names, and returns each column's domain and cost.
fn legend(
    out: &mut dyn Write,
    mark: char,
    comments: &[String],
    encode: Encode,
) -> io::Result<Vec<(Column, Domain, u32)>> {
    comments.iter().try_for_each(|line| writeln!(out, "{mark} {line}"))?;
    let mut columns = Vec::new();
    pass(encode, |item| {
        let Item::Column(column, domain, cost, name) = item else { return Ok(()) };
        columns.push((column, domain, cost));
        writeln!(out, "{mark} var {column} {name}")
    })?;
    Ok(columns)
}

fn write_sum(out: &mut dyn Write, terms: impl Iterator<Item = Term>) -> io::Result<()> {
    terms.enumerate().try_for_each(|(index, (factor, column))| {
        let gap = if index > 0 && index % 8 == 0 { "\n  " } else { " " };
        write!(out, "{gap}{} {} {column}", if factor < 0 { '-' } else { '+' }, factor.abs())
    })
}

pub(crate) fn write_lp(out: &mut dyn Write, comments: &[String], encode: Encode) -> io::Result<()> {
    let columns = legend(out, '\\', comments, encode)?;
    // Every column is in the objective, so that solvers number the columns as the names do.
    write!(out, "Minimize\n moves:")?;
    write_sum(out, columns.iter().map(|&(column, _, cost)| (cost as i32, column)))?;
    writeln!(out, "\nSubject To")?;
    pass(encode, |item| {
        let Item::Row(number, terms, relation, bound) = item else { return Ok(()) };
        write!(out, " r{number}:")?;
        write_sum(out, terms.iter().copied())?;
        writeln!(out, " {} {bound}", if relation == Relation::Equal { "=" } else { "<=" })
    })?;
    let of = |wanted| columns.iter().filter(move |column| column.1 == wanted).map(|column| column.0);
    writeln!(out, "Bounds")?;
    of(Domain::Fraction).try_for_each(|column| writeln!(out, " 0 <= {column} <= 1"))?;
    writeln!(out, "Binaries")?;
    of(Domain::Binary).try_for_each(|column| writeln!(out, " {column}"))?;
    writeln!(out, "End")
}

/// MPS lists coefficients by column, so they are held in memory to be sorted.
pub(crate) fn write_mps(out: &mut dyn Write, comments: &[String], encode: Encode) -> io::Result<()> {
    let columns = legend(out, '*', comments, encode)?;
    writeln!(out, "NAME          MATE\nROWS\n N  moves")?;
    let (mut entries, mut bounds) = (Vec::new(), Vec::new());
    pass(encode, |item| {
        let Item::Row(number, terms, relation, bound) = item else { return Ok(()) };
        entries.extend(terms.iter().map(|&(factor, column)| (column, number, factor)));
        bounds.extend((bound != 0).then_some((number, bound)));
        writeln!(out, " {}  r{number}", if relation == Relation::Equal { 'E' } else { 'L' })
    })?;
    entries.sort_unstable();
    let mut entries = entries.into_iter().peekable();
    writeln!(out, "COLUMNS")?;
    for run in columns.chunk_by(|a, b| a.1 == b.1) {
        let marker = |out: &mut dyn Write, edge: &str| match run[0].1 {
            Domain::Binary => writeln!(out, "    MARKER    'MARKER'                 '{edge}'"),
            Domain::Fraction => Ok(()),
        };
        marker(out, "INTORG")?;
        for &(column, _, cost) in run {
            writeln!(out, "    {column:<8}  moves     {cost:>12}")?;
            while let Some((_, row, factor)) = entries.next_if(|entry| entry.0 == column) {
                writeln!(out, "    {column:<8}  r{row:<7}  {factor:>12}")?;
            }
        }
        marker(out, "INTEND")?;
    }
    writeln!(out, "RHS")?;
    bounds.iter().try_for_each(|(row, bound)| writeln!(out, "    RHS       r{row:<7}  {bound:>12}"))?;
    writeln!(out, "BOUNDS")?;
    columns.iter().try_for_each(|(column, ..)| writeln!(out, " UP BOUND     {column:<8}  {:>12}", 1))?;
    writeln!(out, "ENDATA")
}
