use roxmltree::{Document, Node};

use super::*;
use crate::render::Style;
use crate::render::samples::{self, HOSTILE, STANDARD};

fn figure(scene: &Scene) -> String {
    let mut out = Vec::new();
    write(scene, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn of_class<'a>(document: &'a Document<'_>, class: &str) -> Vec<Node<'a, 'a>> {
    document.descendants().filter(|node| node.attribute("class") == Some(class)).collect()
}

fn texts<'a>(node: Node<'a, '_>) -> Vec<&'a str> {
    node.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()).collect()
}

#[test]
fn only_a_short_line_on_a_small_board_gets_panels() {
    let large = samples::crowd(30, &["........", "..OX.X..", "..XO.O..", "........"]);
    for (position, turns, panels) in
        [(STANDARD, 1, 1), (STANDARD, 3, 4), (STANDARD, 19, 20), (STANDARD, 20, 1), (&large, 3, 1)]
    {
        let (instance, line) = samples::game(position, turns);
        assert_eq!(line.len(), turns);
        let scene = Scene::new("", &instance, &line).unwrap();
        let text = figure(&scene);
        assert_eq!(of_class(&Document::parse(&text).unwrap(), "panel").len(), panels);
        assert_eq!(text, figure(&scene));
    }
}

#[test]
fn each_square_shows_its_piece() {
    let text = figure(&samples::scene("oOP\nx-X\n..o", &[]));
    let document = Document::parse(&text).unwrap();
    let mut grid = [['-'; 3]; 3];
    for node in of_class(&document, "panel")[0].children().filter(|node| node.has_tag_name("use")) {
        let [x, y] = ["x", "y"].map(|name| node.attribute(name).unwrap().parse::<usize>().unwrap() / 40);
        grid[y][x] = node.attribute("href").unwrap().chars().last().unwrap();
    }
    assert_eq!(grid.map(String::from_iter), ["oOP", "x-X", "..o"]);
    assert_eq!(of_class(&document, "label")[0].text(), Some("Black to move"));
}

#[test]
fn arrows_are_numbered_and_follow_empty_squares() {
    let text = figure(&samples::scene("....\nOo.x", &["a1-c1,b1-a1,c1-d1"]));
    let document = Document::parse(&text).unwrap();
    let paths =
        of_class(&document, "moves")[0].children().filter_map(|node| node.attribute("d")).collect_vec();
    assert_eq!((paths.len(), paths[0]), (2, "M20 60 20 20 100 20 100 46"));
    assert_eq!(texts(of_class(&document, "numbers")[0]), ["1", "2"]);
    assert!(text.contains(r##"<use href="#push" transform="matrix(1 0 0 1 120 60)"/>"##));
}

#[test]
fn moves_over_the_same_squares_stay_apart() {
    let text = figure(&samples::scene("Oo...x", &["b1-d1,d1-b1,a1-b1"]));
    assert!(text.contains(r#"d="M60 20 120 20""#) && text.contains(r#"d="M146 26 80 26""#), "{text}");
}

#[test]
fn rails_and_segments_lie_where_the_file_puts_them() {
    let text = figure(&samples::scene("O.x\nrail: b1 up\n; @segment a1 c1", &[]));
    let document = Document::parse(&text).unwrap();
    assert_eq!(of_class(&document, "rails")[0].attribute("d"), Some("M40 0 80 0"));
    assert_eq!(of_class(&document, "tree")[0].attribute("d"), Some("M20 20 100 20"));
}

#[test]
fn a_million_squares_make_a_small_file() {
    let text = figure(&samples::scene(&samples::crowd(1_000, &["o..", "xO."]), &["b1-a1"]));
    assert!(text.len() < 20_000, "{} bytes", text.len());
    assert!(
        Document::parse(&text)
            .unwrap()
            .descendants()
            .any(|node| node.attribute("fill") == Some("url(#fill-o)"))
    );
}

#[test]
fn odd_shapes_and_names_make_valid_figures() {
    let name = "long ".repeat(99);
    for board in [".".to_owned(), "o".repeat(100_000), "x\n".repeat(100_000)] {
        let file = format!("{board}\n; @region a1 a1 {name}\n; @region a1 a1\n; @region a1 a1 \u{200b}");
        let text = figure(&samples::scene(&file, &[]));
        let document = Document::parse(&text).unwrap();
        assert_eq!((of_class(&document, "region").len(), of_class(&document, "tag").len()), (3, 2));
    }
}

#[test]
fn hostile_text_stays_text() {
    let text = figure(&samples::hostile(STANDARD.parse().unwrap(), &[]));
    let document = Document::parse(&text).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script") || node.has_tag_name("img")));
    let titles =
        document.descendants().filter(|node| node.has_tag_name("title")).filter_map(|node| node.text());
    assert_eq!(titles.collect_vec(), vec![format!("{HOSTILE}\u{fffd}\u{fffd}\u{fffd}"); 2]);
}

#[test]
fn an_author_chooses_the_turns_and_the_look() {
    let (instance, line) = samples::game(STANDARD, 25);
    let styled = |change: fn(&mut Style)| {
        let mut style = Style::default();
        change(&mut style);
        Scene::new("#123456", &instance, &line).unwrap().with_style(style).map(|scene| figure(&scene))
    };
    let text = styled(|style| style.turns = "24-,2,end".parse().ok()).unwrap();
    let document = Document::parse(&text).unwrap();
    let starts = of_class(&document, "label").iter().map(|label| &label.text().unwrap()[..5]).collect_vec();
    assert_eq!(starts, ["2. Bl", "24. B", "25. W", "Black"]);
    assert!(
        styled(|style| style.turns = "26".parse().ok()).unwrap_err().to_string().contains("the line has 25")
    );

    let text = styled(|style| (style.greyscale, style.width) = (true, "2in".parse().ok())).unwrap();
    let document = Document::parse(&text).unwrap();
    let colours = document.descendants().flat_map(|node| [node.attribute("fill"), node.attribute("stroke")]);
    let colours = colours.flatten().filter_map(|value| Rgb::of(value.strip_prefix('#')?)).collect_vec();
    assert!(colours.len() > 20 && colours.iter().all(|colour| colour.0.iter().all_equal()));
    assert_eq!(
        (document.root_element().attribute("width"), texts(document.root())[0]),
        (Some("192"), "#123456")
    );

    let text = styled(|style| (style.labels, style.path) = ("none".parse().unwrap(), true)).unwrap();
    assert_eq!(texts(Document::parse(&text).unwrap().root()), [""; 0]);
}

#[test]
fn a_path_joins_the_steps_of_a_king_and_keeps_right_on_the_way_back() {
    let path = |position, line: &[&str]| {
        let style = Style { path: true, ..Style::default() };
        let text = figure(&samples::scene(position, line).with_style(style).unwrap());
        of_class(&Document::parse(&text).unwrap(), "path")[0].attribute("d").unwrap().to_owned()
    };
    assert_eq!(path("O.o.x", &["a1-b1,b1-c1"]), "M20 20 60 20 100 20");
    assert_eq!(path("x.oO.x", &["d1-e1,e1-d1,d1-c1"]), "M140 26 180 26 180 14 140 14 100 14");
}
