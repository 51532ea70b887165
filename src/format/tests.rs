//! Damaged position files and lists are refused, or read as something that can be written and read back.

use std::path::Path;

use super::Instance;
use super::list::List;
use super::mutation::mutants;

#[test]
fn damaged_positions_are_refused_or_round_trip() {
    let samples = [
        "; é\nmoves: 3\nexpect: mate yes, win 1\n-##-\n#O.o\n-xY.#\nrail: c1 down\nopen: a2 up\n; @region a1 b2 x",
        r##"{"version":1,"moves":2,"expect":["draw"],"rows":["#O.","-x."],"rail":["a1 down"],"marks":["@segment a1 b2"]}"##,
        " abcdefgh\n4  .OX.. 4\n3...oxY..3\n2..Oox...2\n1 ..OX.  1\n abcdefgh",
        ".OX.....oxY....Oox.....OX.",
        "401567165999",
        "-86208131519",
        "https://example.org/#history=.OX.....oxX....Oox.....OX.;d3-c3,c2-d2",
        "   ▄▄▄\n2 ▐ O (x)\n1   . ▛▀\n    a  b\nWhite to move\nmoves: 3",
        "    . . o . O\n. o Y . x . . O\nx . . . . X . .\n  . . . X O",
        r#"{"rows": ["\u0023O.\u006f"], "moves": "\u0033"}"#,
    ];
    let mut read = 0;
    for source in mutants(&samples) {
        let Ok(instance) = Instance::from_source(&source) else { continue };
        for text in [instance.to_string(), instance.to_json()] {
            let again: Instance = text.parse().unwrap_or_else(|error| panic!("{source:?}: {error}"));
            assert_eq!((&again.position, again.moves), (&instance.position, instance.moves), "{source:?}");
            assert_eq!(again.expectations, instance.expectations, "{source:?}");
        }
        read += 1;
    }
    assert!(read > 0);
}

#[test]
fn a_fault_in_a_damaged_list_has_a_place() {
    let samples = [
        "position,value\n\".OX.....oxY....Oox.....OX.\",T\n# note\n4,504,149,922\n17 é",
        "sep=;\nid;\"a;b\";position\n1;x;.OX.....oxY....Oox.....OX.\n2;;17",
        r#"'a b'$'\351'.pf "c\"d.pf""#,
        "{\"id\": [1], \"position\": 17, \"moves\": 3}\n{\n\"position\": \"\\u00317\"\n}",
    ];
    for source in mutants(&samples) {
        let list = List::new(source.clone(), Path::new(""));
        for entry in list.entries() {
            match list.open(entry).1 {
                Ok(instance) => assert_eq!(instance.position.board().area(), 26, "{source:?}"),
                Err(crate::runtime::Error::Input(error)) => {
                    assert!(error.line_and_column().is_some(), "{source:?}")
                }
                Err(other) => panic!("{source:?}: {other}"),
            }
        }
    }
}
