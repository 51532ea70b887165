//! A gadget's machine as a state diagram: the states on a circle, and a labelled arrow for each transition.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::io::{self, Write};

use itertools::Itertools;

use super::text::Escaped;
use super::tikz::escape::Typeset;
use crate::gadget::Machine;
use crate::runtime::Error;

/// More states than this do not fit on one circle.
const MOST_STATES: usize = 24;

// Lengths in pixels.
const RADIUS: f64 = 16.0;
const LETTER: f64 = 7.0;
const LINE: f64 = 15.0;
const LOOP: f64 = 62.0;
const WIDEST_ON_PAPER: f64 = 480.0;
/// The size of a pixel on paper, in TeX's points, unless the diagram is too wide for that.
const PIXEL: f64 = 0.7;

/// The form of a diagram's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagramFormat {
    /// A figure.
    Svg,
    /// A figure for `\input` in a LaTeX document that uses the `tikz` package.
    Tikz,
    /// A graph for Graphviz to lay out, which may have any size.
    Dot,
}

impl DiagramFormat {
    /// The format of a file with this ending, such as `svg`.
    pub fn of_ending(ending: &str) -> Option<Self> {
        match ending.to_ascii_lowercase().as_str() {
            "svg" => Some(Self::Svg),
            "tikz" | "tex" => Some(Self::Tikz),
            "dot" | "gv" => Some(Self::Dot),
            _ => None,
        }
    }
}

/// A state diagram. State 0 is shaded, and a visit that Black picks among others has a star.
///
/// ```
/// use pushfight::gadget::Gadget;
/// use pushfight::render::{Diagram, DiagramFormat};
///
/// let bend: Gadget = "door: a1 left in\ndoor: a2 up out\no-\n..".parse()?;
/// let mut text = Vec::new();
/// Diagram::new(&bend.machine(1, &Default::default())??, DiagramFormat::Dot)?.write(&mut text)?;
/// assert!(String::from_utf8(text)?.contains(r#"0 -> 1 [label="in to out"]"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diagram {
    format: DiagramFormat,
    states: usize,
    /// The visits from one state to another.
    visits: BTreeMap<(usize, usize), Vec<String>>,
}

/// A point, with y growing downwards.
type Point = [f64; 2];

fn moved([x, y]: Point, angle: f64, distance: f64) -> Point {
    [x + distance * angle.cos(), y + distance * angle.sin()]
}

/// A cubic curve, and its label.
struct Arrow<'a> {
    curve: [Point; 4],
    lines: &'a [String],
    label_centre: Point,
    label_size: Point,
}

impl Diagram {
    /// It fails if the machine is too large for the format.
    pub fn new(machine: &Machine, format: DiagramFormat) -> Result<Self, Error> {
        let states = machine.states();
        if states > MOST_STATES && format != DiagramFormat::Dot {
            return Err(Error::Limit(format!(
                "the machine has {states} states, and a figure at most {MOST_STATES}; a .dot file may have any number"
            )));
        }
        let mut visits: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for choice in machine.choices() {
            for transition in &choice {
                let line = transition.way() + if choice.len() > 1 { " *" } else { "" };
                let lines = visits.entry((transition.state, transition.next)).or_default();
                lines.extend(Some(line).filter(|line| !lines.contains(line)));
            }
        }
        Ok(Self { format, states, visits })
    }

    /// Writes the diagram as a whole file.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            DiagramFormat::Svg => self.write_svg(out),
            DiagramFormat::Tikz => self.write_tikz(out),
            DiagramFormat::Dot => self.write_dot(out),
        }
    }

    /// The direction of a state from the middle. State 0 is on the left.
    fn angle(&self, state: usize) -> f64 {
        PI + 2.0 * PI * state as f64 / self.states as f64
    }

    fn centre(&self, state: usize) -> Point {
        moved([0.0; 2], self.angle(state), 30.0 + 26.0 * self.states as f64)
    }

    fn arrows(&self) -> impl Iterator<Item = Arrow<'_>> {
        self.visits.iter().map(|(&(from, to), lines)| {
            let [start, end] = [from, to].map(|state| self.centre(state));
            let along = (end[1] - start[1]).atan2(end[0] - start[0]);
            let (leaving, arriving, reach, side) = match from == to {
                true => (self.angle(from) - 0.5, self.angle(from) + 0.5, LOOP, self.angle(from)),
                false => {
                    let distance = (end[0] - start[0]).hypot(end[1] - start[1]);
                    (along - 0.3, along + PI + 0.3, distance / 3.0, along - PI / 2.0)
                }
            };
            let curve = [
                moved(start, leaving, RADIUS),
                moved(start, leaving, reach),
                moved(end, arriving, reach),
                moved(end, arriving, RADIUS + 1.0),
            ];
            let apex = [0, 1].map(|axis| {
                (curve[0][axis] + 3.0 * (curve[1][axis] + curve[2][axis]) + curve[3][axis]) / 8.0
            });
            let letters = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
            let label_size = [LETTER * letters as f64, LINE * lines.len() as f64];
            let clearance = (side.cos().abs() * label_size[0] + side.sin().abs() * label_size[1]) / 2.0 + 2.0;
            Arrow { curve, lines, label_centre: moved(apex, side, clearance), label_size }
        })
    }

    /// The top left corner, and the size.
    fn bounds(&self) -> [Point; 2] {
        let labels = self.arrows().map(|arrow| (arrow.label_centre, arrow.label_size));
        let boxes =
            (0..self.states).map(|state| (self.centre(state), [2.0 * RADIUS; 2])).chain(labels).collect_vec();
        let edge = |axis: usize, sign: f64| {
            boxes
                .iter()
                .map(|(centre, size)| sign * centre[axis] + size[axis] / 2.0 + 6.0)
                .fold(f64::MIN, f64::max)
        };
        [[0, 1].map(|axis| -edge(axis, -1.0)), [0, 1].map(|axis| edge(axis, 1.0) + edge(axis, -1.0))]
    }

    fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let [[left, top], [width, height]] = self.bounds().map(|point| point.map(f64::round));
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}" "#)?;
        write!(out, r#"width="{width}" height="{height}" "#)?;
        writeln!(out, r#"font-family="Helvetica, Arial, sans-serif" font-size="13" text-anchor="middle">"#)?;
        write!(
            out,
            r#"<marker id="head" markerWidth="8" markerHeight="6" refX="7" refY="3" orient="auto">"#
        )?;
        writeln!(out, r#"<path d="M0 0 8 3 0 6z"/></marker>"#)?;
        writeln!(out, r##"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff"/>"##)?;
        for arrow in self.arrows() {
            let [start, rest @ ..] = arrow.curve.map(|[x, y]| format!("{x:.1} {y:.1}"));
            let line = r##"fill="none" stroke="#000" stroke-width="1.2" marker-end="url(#head)""##;
            writeln!(out, r#"<path d="M{start}C{}" {line}/>"#, rest.join(" "))?;
        }
        for Arrow { lines, label_centre: [x, y], label_size, .. } in self.arrows() {
            for (line, number) in lines.iter().zip(1u32..) {
                let y = y - label_size[1] / 2.0 + LINE * f64::from(number) - 4.0;
                let rim = r##"stroke="#fff" stroke-width="4" paint-order="stroke""##;
                writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" {rim}>{}</text>"#, Escaped(line))?;
            }
        }
        for state in 0..self.states {
            let [x, y] = self.centre(state);
            let fill = if state == 0 { "#ddd" } else { "#fff" };
            writeln!(out, r##"<circle cx="{x:.1}" cy="{y:.1}" r="{RADIUS}" fill="{fill}" stroke="#000"/>"##)?;
            writeln!(out, r#"<text x="{x:.1}" y="{:.1}">{state}</text>"#, y + 4.5)?;
        }
        writeln!(out, "</svg>")
    }

    fn write_tikz(&self, out: &mut dyn Write) -> io::Result<()> {
        let [corner, size] = self.bounds();
        let pixel = PIXEL * (WIDEST_ON_PAPER / size[0].max(size[1])).min(1.0);
        let at = |[x, y]: Point| format!("({x:.1},{:.1})", -y);
        let font = format!(r"font=\fontsize{{10}}{{12}}\selectfont, scale={:.3}", pixel * LINE / 12.0);
        writeln!(out, r"% Needs \usepackage{{tikz}}.")?;
        writeln!(
            out,
            r"\noindent\begin{{tikzpicture}}[x={pixel:.4}pt, y={pixel:.4}pt, every node/.style={{{font}}}]"
        )?;
        writeln!(
            out,
            r"\useasboundingbox {} rectangle {};",
            at(corner),
            at([corner[0] + size[0], corner[1] + size[1]])
        )?;
        for arrow in self.arrows() {
            let [start, first, second, end] = arrow.curve.map(at);
            writeln!(out, r"\draw[-stealth] {start} .. controls {first} and {second} .. {end};")?;
        }
        for Arrow { lines, label_centre, .. } in self.arrows() {
            let text = lines.iter().map(|line| format!("{{{}}}", Typeset(line))).join(r"\\");
            writeln!(
                out,
                r"\node[align=center, fill=white, inner sep=1pt] at {} {{{text}}};",
                at(label_centre)
            )?;
        }
        for state in 0..self.states {
            let fill = if state == 0 { "black!15" } else { "white" };
            writeln!(
                out,
                r"\draw[fill={fill}] {} circle[radius={RADIUS}] node {{{state}}};",
                at(self.centre(state))
            )?;
        }
        writeln!(out, r"\end{{tikzpicture}}")
    }

    /// A door's name has only letters, digits, `-` and `_`, so no label needs escaping.
    fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph machine {{\n  rankdir=LR\n  node [shape=circle]\n  0 [style=filled]")?;
        for ((from, to), lines) in &self.visits {
            writeln!(out, r#"  {from} -> {to} [label="{}"]"#, lines.join(r"\n"))?;
        }
        writeln!(out, "}}")
    }
}
