use std::process::Command;

use super::*;
use crate::format::Instance;
use crate::gadget::Gadget;
use crate::reduce::{q3sat, steiner};
use crate::render::samples::{self, STANDARD};
use crate::render::{Medium, Style};

/// Text that would end the picture, read a file or stop TeX if it were obeyed.
const COMMANDS: [&str; 3] = [r"}\input{missing}%", r"^^5cundefined $ & # _ ~", "∀x é þ 漢 <a|b> \"--\""];

fn with_commands() -> Scene {
    let mut instance: Instance = STANDARD.parse().unwrap();
    let area = Area { low: Square::new(2, 0), high: Square::new(4, 2) };
    instance.marks.extend(COMMANDS.map(|name| Mark::Region { area, name: name.into() }));
    instance.comments.push("one\n\\undefined\r\\undefined".into());
    Scene::new("two\n\\undefined", &instance, &[]).unwrap()
}

#[test]
fn pieces_and_rails_lie_where_the_file_puts_them() {
    let text = samples::scene("ooo\nx.P\nrail: b1 down", &[]).draw(Medium::Tikz);
    let drawn = |style: &str| text.lines().filter(|line| line.contains(style)).collect_vec();
    let pieces = [
        r"\filldraw[piece, fill=black] (0.5,0.5) circle[radius=.375];",
        r"\filldraw[piece, fill=white] (2.5,0.5) +(-.375,-.375) rectangle +(.375,.375);",
        r"\foreach \x in {0,...,2} \filldraw[piece, fill=white] (\x.5,1.5) circle[radius=.375];",
    ];
    assert_eq!(drawn("[piece"), pieces);
    assert_eq!(drawn("[rail"), [r"\draw[rail] (2,0) -- (1,0);"]);
    assert_eq!(drawn("[anchor mark, black, shift={(2.5,0.5)}]").len(), 1);
}

#[test]
fn commands_in_text_are_not_passed_on() {
    let text = with_commands().draw(Medium::Tikz);
    let code = text.lines().filter(|line| !line.starts_with('%')).join("\n");
    assert!([r"\input", r"\undefined", "^^"].iter().all(|command| !code.contains(command)), "{code}");
    assert!(code.contains(r"\}{\textbackslash}input\{missing\}\%"), "{code}");
}

/// The way through an existential variable.
fn way(style: Style) -> Scene {
    let gadget: Gadget = include_str!("../../../instances/gadgets/existential.pf").parse().unwrap();
    let behaviour = gadget.describe(1, &crate::runtime::Budget::default()).unwrap().unwrap();
    Scene::of_gadget("way", behaviour.plays().next().unwrap()).unwrap().with_style(style).unwrap()
}

#[test]
fn a_way_shows_each_of_whites_turns_and_no_strip() {
    let scene = way(Style::default());
    let text = scene.draw(Medium::Tikz);
    assert_eq!(text.matches(r"\path[push]").count(), scene.turns.len().div_ceil(2));
    assert!(!text.contains("fill=black") && !text.contains("Black:"), "{text}");
    assert_eq!(way(Style { path: true, ..Style::default() }).draw(Medium::Tikz).matches("[walk]").count(), 1);
}

#[test]
#[ignore = "needs pdflatex"]
fn pdflatex_compiles_each_kind_of_figure() {
    let formula = q3sat::board(&"a 1 0 e 2 0 1 -2 0 -1 2 0".parse().unwrap()).unwrap();
    let points = "0 0\n3 2".parse().unwrap();
    let tree = steiner::shortest_tree(&points, &crate::runtime::Budget::default()).unwrap();
    let (standard, line) = samples::game(STANDARD, 3);
    let scenes = [
        Scene::new("line", &standard, &line).unwrap(),
        Scene::new("formula", formula.instance(), &[]).unwrap(),
        Scene::new("tree", steiner::board(&points, 5).unwrap().with_tree(&tree).instance(), &[]).unwrap(),
        samples::scene(&samples::crowd(300, &["o..", "xO."]), &["b1-a1"]),
        samples::scene(&"o".repeat(100_000), &[]),
        samples::scene(".", &[]),
        with_commands(),
        way(Style::default()),
        way(Style { path: true, greyscale: true, ..Style::default() }),
        way(Style { width: "345pt".parse().ok(), turns: "all".parse().ok(), ..Style::default() }),
        Scene::new("long", &standard, &samples::game(STANDARD, 19).1).unwrap(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let mut paper = r"\documentclass{article}\usepackage{tikz}\begin{document}".to_owned();
    for (number, scene) in scenes.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.tikz")), scene.draw(Medium::Tikz)).unwrap();
        paper += &format!("\\input{{{number}.tikz}}\\newpage\n");
    }
    std::fs::write(folder.path().join("paper.tex"), paper + r"\end{document}").unwrap();
    let arguments = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex"];
    let run = Command::new("pdflatex").args(arguments).current_dir(&folder).output().expect("pdflatex runs");
    let log = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && log.contains(&format!("({} pages", scenes.len())), "{log}");
    assert!(!log.contains("Overfull"), "{log}");
}
