//! A report in the JUnit XML format, which CI systems show.

use std::io::{self, Write};
use std::time::Duration;

use itertools::Itertools;

/// One test in the report.
pub(super) struct TestCase<'a> {
    pub(super) name: &'a str,
    pub(super) file: Option<&'a str>,
    pub(super) line: Option<usize>,
    pub(super) time: Duration,
    pub(super) outcome: Outcome,
}

pub(super) enum Outcome {
    Passed,
    Failed(String),
    /// The test came to no result, for this reason. CI systems do not count it as passed, as they would a skipped one.
    Error(String),
}

/// Writes a suite of tests. `remarks` are shown as its output.
pub(super) fn write(
    out: &mut dyn Write,
    suite: &str,
    cases: &[TestCase],
    remarks: &[String],
) -> io::Result<()> {
    let failures = cases.iter().filter(|case| matches!(case.outcome, Outcome::Failed(_))).count();
    let errors = cases.iter().filter(|case| matches!(case.outcome, Outcome::Error(_))).count();
    let seconds = cases.iter().map(|case| case.time).sum::<Duration>().as_secs_f64();
    let suite = attribute(suite);
    let totals = format!(
        r#"name="{suite}" tests="{}" failures="{failures}" errors="{errors}" time="{seconds:.3}""#,
        cases.len()
    );
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<testsuites {totals}>")?;
    writeln!(out, r#"  <testsuite {totals} skipped="0">"#)?;
    for TestCase { name, file, line, time, outcome } in cases {
        write!(
            out,
            r#"    <testcase classname="{suite}" name="{}" time="{:.3}""#,
            attribute(name),
            time.as_secs_f64()
        )?;
        file.iter().try_for_each(|file| write!(out, r#" file="{}""#, attribute(file)))?;
        line.iter().try_for_each(|line| write!(out, r#" line="{line}""#))?;
        let (element, reason) = match outcome {
            Outcome::Passed => {
                writeln!(out, "/>")?;
                continue;
            }
            Outcome::Failed(reason) => ("failure", reason),
            Outcome::Error(reason) => ("error", reason),
        };
        let message = attribute(reason.lines().next().unwrap_or_default());
        writeln!(out, r#"><{element} message="{message}">{}</{element}></testcase>"#, text(reason))?;
    }
    if !remarks.is_empty() {
        writeln!(out, "    <system-out>{}</system-out>", text(&remarks.iter().join("\n")))?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}

/// XML has no way to spell most control characters, or the two code points that end the basic plane.
fn text(text: &str) -> String {
    let is_forbidden =
        |letter: char| (letter.is_control() && letter != '\n') || matches!(letter, '\u{fffe}' | '\u{ffff}');
    html_escape::encode_text(&text.replace(is_forbidden, "\u{fffd}")).into()
}

fn attribute(value: &str) -> String {
    text(value).replace('"', "&quot;").replace('\n', "&#10;")
}
