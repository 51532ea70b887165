//! Files that are cut off, huge, garbled, or saved in another way.

use std::io::{BufReader, Read};
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{is_true, validity};
use crate::boards::seeds;
use crate::certificate::{Assertion, Validity, check};
use crate::runtime::{Budget, Error, Stop};

/// Files of version 1, which must stay valid.
pub(super) const STORED: [&str; 6] = [
    include_str!("../../../tests/fixtures/certificates/win.cert"),
    include_str!("../../../tests/fixtures/certificates/loss.cert"),
    include_str!("../../../tests/fixtures/certificates/draw.cert"),
    include_str!("../../../tests/fixtures/certificates/classes.cert"),
    include_str!("../../../tests/fixtures/certificates/trees.cert"),
    include_str!("../../../tests/fixtures/certificates/labels.cert"),
];

/// Files of version 2, which must stay valid too.
pub(super) const STORED_2: &[&str] = &[
    include_str!("../../../tests/fixtures/certificates/zones-gap.cert"),
    include_str!("../../../tests/fixtures/certificates/zones-pocket.cert"),
    include_str!("../../../tests/fixtures/certificates/zones-threat.cert"),
    STEINER,
    ROUNDS,
];

pub(super) const ROUNDS: &str = include_str!("../../../tests/fixtures/certificates/rounds.cert");
pub(super) const STEINER: &str = include_str!("../../../tests/fixtures/certificates/steiner.cert");

fn stored() -> Vec<&'static str> {
    [&STORED[..], STORED_2].concat()
}

fn is_accepted(bytes: &[u8]) -> bool {
    check(bytes, &Budget::default()).is_ok_and(|inspection| inspection.is_valid())
}

#[test]
fn stored_files_are_valid_and_true_however_they_are_saved() {
    for text in stored() {
        let inspection = check(text.as_bytes(), &Budget::default()).unwrap();
        assert!(inspection.is_valid(), "{inspection:?}");
        assert_eq!(is_true(&inspection.statement, &Budget::default()), Some(true));
        let spaced = text.replace('\n', " \t\n\n ");
        for variant in [&text.replace('\n', "\r\n"), &format!("\u{feff}{text}"), text.trim_end(), &spaced] {
            assert_eq!(validity(variant), inspection.validity);
        }
    }
}

#[test]
fn files_of_version_1_are_valid_under_both_versions() {
    for text in STORED {
        assert!(text.starts_with(r#"{"certificate": 1,"#) && is_accepted(text.as_bytes()));
        assert!(is_accepted(text.replacen(": 1,", ": 2,", 1).as_bytes()));
    }
}

#[test]
fn evidence_of_version_2_is_refused_in_a_file_of_version_1() {
    for text in STORED_2 {
        let older = validity(&text.replacen(": 2,", ": 1,", 1));
        assert!(
            matches!(&older, Validity::Invalid(reason) if reason.contains("needs version 2")),
            "{older:?}"
        );
    }
}

#[test]
fn bare_carriage_returns_are_named() {
    let error = check(STORED[0].replace('\n', "\r").as_bytes(), &Budget::default()).unwrap_err();
    assert!(error.to_string().contains("line 1 ends in a bare carriage return"), "{error}");
}

#[test]
fn a_file_that_is_cut_off_or_goes_on_is_refused() {
    for text in stored() {
        assert!((0..text.trim_end().len()).step_by(7).all(|length| !is_accepted(&text.as_bytes()[..length])));
        assert!(!is_accepted(text.replace("\nend", "").as_bytes()));
        assert!(!is_accepted(text.repeat(2).as_bytes()));
    }
}

#[test]
fn no_line_of_evidence_can_be_said_twice_or_be_longer() {
    for text in stored() {
        let lines: Vec<&str> = text.lines().collect();
        for (place, line) in lines.iter().enumerate().skip(1) {
            for more in [format!("\n{line}"), format!(" {}", line.rsplit(' ').next().unwrap())] {
                let changed =
                    format!("{}{more}\n{}", lines[..=place].join("\n"), lines[place + 1..].join("\n"));
                assert!(!is_accepted(changed.as_bytes()), "{changed}");
            }
        }
    }
}

#[test]
fn a_garbled_file_proves_nothing_false() {
    let budget = Budget::default();
    let files = stored();
    for seed in seeds(900) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut bytes = files[seed as usize % files.len()].as_bytes().to_vec();
        let place = rng.random_range(0..bytes.len());
        match rng.random_range(0..4) {
            0 => bytes[place] = rng.random(),
            1 => bytes[place] = bytes[rng.random_range(0..bytes.len())],
            2 => drop(bytes.splice(place..place, *b"4294967295")),
            _ => drop(bytes.drain(place..(place + rng.random_range(1..30)).min(bytes.len()))),
        }
        if let Some(inspection) = check(&bytes[..], &budget).ok().filter(|inspection| inspection.is_valid()) {
            assert_eq!(
                is_true(&inspection.statement, &budget),
                Some(true),
                "{}",
                String::from_utf8_lossy(&bytes)
            );
        }
    }
}

#[test]
fn an_endless_file_is_refused() {
    let budget = Budget::default().with_memory_mib(1 << 7);
    for start in ["", STORED[0].trim_end_matches("end\n")] {
        for (byte, cause) in [(b'7', "too long"), (0, "too long"), (b'\n', "blank lines")] {
            let endless = BufReader::new(start.as_bytes().chain(std::io::repeat(byte)));
            assert!(matches!(check(endless, &budget), Err(Error::Limit(message)) if message.contains(cause)));
        }
    }
}

#[test]
fn a_bad_first_line_is_no_certificate() {
    let good = r##"{"certificate": 1, "position": {"rows": ["#Ox"]}, "claim": "mate yes"}"##;
    assert!(is_accepted(format!("{good}\nmates a1-b1\nend").as_bytes()));
    for (from, to, cause) in [
        (good, "", "does not start with"),
        (good, "#Ox", "does not start with"),
        (": 1", ": 3", "reads versions 1 and 2, not 3"),
        (": 1", ": 0", "reads versions 1 and 2, not 0"),
        ("mate yes", "mate maybe", "is not an answer"),
        ("mate yes", "win within 1 2", "is not an answer"),
        ("\"claim\"", "\"claim\": \"draw\", \"claim\"", "duplicate field `claim`"),
        ("{\"rows\": [\"#Ox\"]}", "\"#Ox\"", "not a JSON object"),
        ("#Ox", "#O?", "in its position"),
    ] {
        let text = format!("{}\nmates a1-b1\nend", good.replace(from, to));
        let error = check(text.as_bytes(), &Budget::default()).unwrap_err();
        assert!(matches!(error, Error::Input(_)) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn claims_are_read_as_they_are_written() {
    use Assertion::*;
    let claims = [
        Mate(true),
        Mate(false),
        Fewest(None),
        Fewest(Some(7)),
        Win(2),
        Loss(1),
        WinWithin(2),
        LossWithin(1),
        Undecided(3),
        Draw,
    ];
    let texts =
        "mate yes,mate no,fewest none,fewest 7,win 2,loss 1,win within 2,loss within 1,undecided 3,draw";
    for (claim, text) in claims.into_iter().zip(texts.split(',')) {
        assert_eq!((claim.to_string().as_str(), text.parse()), (text, Ok(claim)));
    }
}

#[test]
fn running_out_of_time_is_unknown() {
    let budget = Budget::default().with_timeout(Duration::ZERO);
    assert_eq!(check(STORED[0].as_bytes(), &budget).unwrap().validity, Validity::Unknown(Stop::Timeout));
}
