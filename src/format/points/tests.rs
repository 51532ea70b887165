use super::*;
use crate::format::mutation::mutants;

const STP: &str = "33D32945 STP File\nSECTION Graph\nNodes 3\nEND\nSECTION Terminals\nTerminals 2\nT 3\nT 1\nEND\n\
    SECTION Coordinates\nDD 1 0 -1\nDD 2 9 9\nDD 3 14 2\nEND\nEOF\n";
const TSPLIB: &str =
    "NAME: two\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 -1\n2 1.4e1 2\nDEMAND_SECTION\n1 5\nEOF\n";
const OR_LIBRARY: &str = " 2\n 1\n .5 .25\n 2\n 0 -1\n 14 2\n";

/// Spellings of the points (0, -1) and (14, 2).
const SPELLINGS: &[&str] = &[
    "0 -1\n14 2\n",
    "\u{feff}  14\t 2 \r\n\r\n\t0  −1",
    "# two points\n0 -1 # first\n// more\n; and more\n+14 2\n0 -1",
    "0,-1\n14, 2,\n,,\n",
    "0;-1,0\n14,00;2\n",
    "0,0\t-1,0\n14,0 2\n",
    "0.000 -1.000\n1.4e+01 .2E1\n",
    "\"0,0\",\"-1\"\n\"14\",\"2\"\n",
    "2\n0 -1\n14 2\n",
    "Net 4\n2;\nX;Y\n0;-1\n14;2\n",
    "```csv\n0,-1\n14,2\n```",
    "sep=,\ny,x\n-1,0\n2,14\n",
    "(0, -1)\n(14,2)\n",
    "[(0, -1),\n [14, 2], {0, -1}]\n",
    "(x, y)\n(0, -1) (14, 2)\n",
    "name,Y (mm),x_coord,note\n\"a, \"\"b\"\"\",-1,0,\"two\nlines\"\npin #2,2,14\n",
    ",x,y\n0,0,-1\n1,14,2\n",
    ",0,1\n7,0,-1\n3,14,2\n",
    "\t0\t1\n0\t0.0\t-1.0\n1\t14.0\t2.0\n",
    ";0;1\na;0,0;-1\nb;14;2\n",
    "index,0,1\n0,0,-1\n1,14,2\n",
    "\"\",\"V1\",\"V2\"\n\"1\",0,-1\n\"2\",14,2\n",
    "\"V1\" \"V2\"\n\"1\" 0 -1\n\"2\" 14 2\n",
    "    0  1\n0   0 -1\n1  14  2\n",
    "   y   x\n0 -1   0\n1  2  14\n2  2  14\n",
    "id\tname\ty\tx\n1\t\t-1\t0\n2\tb c\t2\t14\n",
    "# id y x\n1 -1 0\n2 2 14\n",
    "# x and y of each pin\n0 -1\n14 2\n",
    "1\n2\n0 -1\n14 2\n",
    "section coordinates\ndd 2 14 2\ndd 1 0 -1\nend",
    "Net 0 two 2\n0 0 -1\n1 14 2\n",
    "PARAMETERS\nunit : 1\nNETS\nNet 7 a 2 -cap\n1 0 -1 0\n2 14 2 2e-15\n",
    "Pins\n3\n1,0,-1\n2,14,2\n3,14,2\n",
    "SECTION Terminals\nTerminals 1\nRoot 2\nT 1\nEND\nSECTION Coordinates\nDD 1 0 -1\nDD 2 14 2\nDD 3 5 5\nEND",
    "DIMENSION: 2\nEDGE_WEIGHT_SECTION\n7\nDISPLAY_DATA_SECTION\n1 0 -1\n2 14 2\nEOF",
    "NODE_COORD_SECTION\n1 0 -1\n2 14 2\nDISPLAY_DATA_SECTION\n1 5 5\n2 6 6\n",
    "DISPLAY_DATA_SECTION\n1 5 5\n2 6 6\nNODE_COORD_SECTION\n1 0 -1\n2 14 2\n",
    STP,
    TSPLIB,
];

fn scaled(text: &str, problem: usize, scale: &str) -> Result<String, String> {
    let parsed = read(&Source::new("f", text), NonZeroUsize::new(problem), scale.parse().unwrap());
    parsed.map(|parsed| parsed.value.to_string()).map_err(|error| error.to_string())
}

#[test]
fn every_spelling_gives_the_same_points() {
    for text in SPELLINGS {
        assert_eq!(scaled(text, 0, "1").as_deref(), Ok("0 -1\n14 2\n"), "{text}");
    }
}

#[test]
fn scaling_is_exact() {
    assert_eq!(scaled(".07 0.29\n1.1 -4.35", 0, "100").unwrap(), "110 -435\n7 29\n");
    assert_eq!(scaled("2 1e3", 0, "0.5").unwrap(), "1 500\n");
    assert_eq!(scaled("1,500;2,5", 0, "2").unwrap(), "3 5\n");
    assert_eq!(scaled("0e-999999 999999999999.999", 0, "1e3").unwrap(), "0 999999999999999\n");
    assert!(scaled("0.5 0.125", 0, "10").unwrap_err().contains("at scale 10; a scale of 1000 makes"));
    for scale in ["0", "-1", "1,000", "ten", "", "1234567890123"] {
        assert!(scale.parse::<Scale>().is_err(), "{scale}");
    }
}

#[test]
fn rounding_is_to_the_nearest_and_a_suggested_scale_fits() {
    let rounded = |text, scale: &str| {
        let scale = scale.parse::<Scale>().unwrap().rounding();
        read(&Source::new("f", text), None, scale).unwrap().value.to_string()
    };
    assert_eq!(rounded("0.49999 -0.5\n2.5 1e-99", "1"), "0 -1\n3 0\n");
    assert_eq!(rounded("149 -151", "0.01"), "1 -2\n");
    for (span, scale) in [(4_100_000.0, "0.0001"), (10_000.0, "0.1"), (0.9, "1000")] {
        assert_eq!(Scale::default().narrowed(span, 3), Remedy::RoundedScale(scale.into()));
    }
}

#[test]
fn a_problem_is_chosen_by_its_number() {
    assert_eq!(scaled(OR_LIBRARY, 1, "4").unwrap(), "2 1\n");
    for text in [
        OR_LIBRARY,
        "net a\n1 1\nnet b\n0 -1\n14 2",
        "Net 0\n0 1 1\nNet 1\n0 0 -1\n1 14 2",
        &STP.repeat(2),
        &TSPLIB.repeat(2),
    ] {
        assert_eq!(scaled(text, 2, "1").unwrap(), "0 -1\n14 2\n");
        assert!(scaled(text, 0, "1").unwrap_err().contains("2 problems; choose one from 1 to 2"));
        assert!(scaled(text, 3, "1").unwrap_err().contains("no problem 3"));
        assert_eq!(read_all(&Source::new("f", text), "4".parse().unwrap()).unwrap().value.len(), 2);
    }
}

#[test]
fn what_is_left_out_is_noted() {
    let notes = |text| read(&Source::new("f", text), None, Scale::default()).unwrap().notes;
    assert_eq!(notes("x y\n0 0\n3 2"), [""; 0]);
    assert!(notes("0,1\n3,4")[0].starts_with("f:1:1: this is taken for a point, but may be"));
    assert!(notes(",0,1\n0,3,4")[0].starts_with("f:1:1: this is taken for a data frame's header"));
    assert_eq!(scaled(",0,1\n,3,4", 0, "1").unwrap(), "0 1\n3 4\n");
    assert_eq!(notes("0 0\n3 2\n0.0 0"), ["f: repeated points count once, which leaves 2 of 3"]);
    assert_eq!(
        notes("Pins\nx y z\n0 0 1"),
        ["f:1:1: this line is taken for a title", "f: only x and y are read, not z"]
    );
}

#[test]
fn faults_and_ambiguities_are_errors_with_their_place() {
    for (text, message) in [
        ("", "f: there are no points"),
        ("x,y\n", "f: there are no points"),
        ("0 0\n1 2.5", "f:2:3: this coordinate is not a whole number; a scale of 10 makes"),
        (
            "0 0\n2 1.000000000000000056e-01",
            "f:2:3: this coordinate is not a whole number; a scale of 100, with",
        ),
        ("Net 0 a 3\n0 0 0\n1 4 0", "f:1:9: this should be the number of pins"),
        ("Net 0\n0 0 0\n2 4 0", "f:3:1: the first column should number the pins"),
        ("Net 0\n0 0 0\n1 4", "f:3:1: expected a pin's number"),
        ("Net 0\n0 0 0\nNet 1", "f:3:1: this net has no pins"),
        ("5 0 0\n6 4 0\n7 2 3", "f:1:1: expected x and y, but this row has 3"),
        ("SECTION Graph\nNodes 2\nE 1 2 4\nEND", "f:1:1: this Steiner graph (STP or .gr) has no coordinates"),
        ("p sp 2 1\na 1 2 4", "f:1:1: this is a DIMACS graph, which has no coordinates"),
        ("1e16 0", "f:1:1: this coordinate is beyond the limit"),
        ("1 37 52\n2 49 49", "f:1:1: expected x and y, but this row has 3"),
        ("1,5,2,5", "f:1:1: expected x and y, but this row has 4"),
        ("x y\n1 5 2", "f:2:1: expected x and y, but this row has 3"),
        ("    0  1\n0   3  4\n.. .. ..\n99  5  6", "f:3:4: `..` is not a number"),
        ("x,y\n1,5,2", "f:2:1: expected x and y, but this row has 3"),
        ("x,y\n0,\n3,\n1,", "f:3:1: expected two numbers"),
        ("1,,2", "f:1:1: expected two numbers"),
        ("0 0\n7\n1 1", "f:2:1: expected two numbers"),
        ("l0 20\n1 1", "f:1:1: `l0` is not a number"),
        ("#DIV/0!,0\n1,1", "f:1:1: `#DIV/0!` is not a number"),
        ("1,#N/A\n1,1", "f:1:3: `#N/A` is not a number"),
        ("id,x,y\n1,2,5\nTotal,2,5", "f:3:1: this row may be a summary"),
        ("NaN 20\n1 1", "f:1:1: `NaN` is not a number"),
        ("0 0\n1 1\nTotal 2", "f:3:1: `Total` is not a number"),
        ("3\n0 0\n1 1", "f:1:1: this should be the number of points"),
        ("2\n1\n0 0", "f:1:1: this should be the number of problems"),
        ("0 0\n1,5", "f:2:1: this row is separated by commas"),
        ("x;y\n1,5", "f:2:1: the header has semicolons"),
        ("1,000;2", "f:1:1: this `,` could be a decimal mark"),
        ("1.000;2", "f:1:1: this `.` could be a decimal mark"),
        ("1.000;2,0", "f:1:7: the numbers have both"),
        ("0,0 3,0", "f:1:1: this could be one point"),
        ("(0, 0) 3", "f:1:8: expected a point"),
        ("id,x\n1,5", "f:1:1: a header must name both"),
        ("x,y,X\n1,2,3", "f:1:5: a second column"),
        ("id,x,y\n1,5", "f:2:1: the header has 3 columns"),
        ("id,x,y\n1,,5", "f:2:3: `` is not a number"),
        ("id,x,y\n#1,2,5", "f:2:1: this could be a comment or a row"),
        ("x,y,name\n1,2,\"a\n3,4,b", "f:2:1: a quote is never closed"),
        (&STP.replace("T 3", "T 4"), "f:7:3: this terminal has no coordinates"),
        (&STP.replace("T 3\n", ""), "f:6:11: this should be the number of `T` lines"),
        (&STP.replace("DD 2 9 9", "DDD 2 9 9 9"), "f:12:1: expected a node in the plane"),
        (&TSPLIB.replace(": 2", ": 3"), "f:2:13: this should be the number of nodes"),
        (&TSPLIB.replace("0 -1", "0 -1 5"), "f:4:1: expected a node's number"),
        ("EDGE_WEIGHT_SECTION\n0 1\n1 0", "f: this TSPLIB file has no NODE_COORD_SECTION"),
    ] {
        let error = scaled(text, 0, "1").expect_err(text);
        assert!(error.starts_with(message), "{text}\n{error}");
    }
}

#[test]
fn mutated_files_are_refused_or_survive_being_written() {
    let read = mutants(SPELLINGS).filter_map(|file| read_all(&file, "100".parse().unwrap()).ok());
    let sets = read.flat_map(|parsed| parsed.value).collect_vec();
    assert!(sets.len() > 1000);
    for set in sets {
        assert_eq!(set.to_string().parse::<PointSet>().unwrap(), set);
    }
}
