//! Each kind of evidence that there is no mate, on boards so small that the prover would not choose it.

use super::tampering::tamper;
use super::{PUZZLES, is_accepted, prove};
use crate::boards::{Family, seeds};
use crate::certificate::candidates::MateCandidates;
use crate::certificate::classes::ClassGraph;
use crate::certificate::{Assertion, Statement};
use crate::direct::slide;
use crate::engine::prove::no_mate::clear_hopeless_kings;
use crate::engine::prove::trees::TreeEvidence;
use crate::engine::prove::{Transcript, labels};
use crate::game::{MoveLimit, Position, brute};
use crate::runtime::{Budget, Halt, Meter};

const MAZES: Family =
    Family { widths: 4..=6, heights: 2..=3, letters: "oooooox--", holes: 1..=3, rails: 0.9 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Classes,
    Trees,
    Rounds,
    /// With this allowance, which decides the radius.
    Labels(u64),
}

/// A certificate that uses one method for every king, if that method succeeds and some king needs it.
fn certificate(position: &Position, limit: MoveLimit, method: Method) -> Result<Option<String>, Halt> {
    let budget = Budget::default();
    let mut text = Vec::new();
    let meter = &mut Meter::new(&budget);
    let transcript = &mut Transcript { out: &mut text, name: "text".as_ref() };
    let candidates = MateCandidates::new(position, limit, meter)?;
    let graph = ClassGraph::new(&candidates.grid, &candidates.approaches, meter)?;
    if candidates.kings.is_empty()
        || (method == Method::Classes
            && !clear_hopeless_kings(&candidates, &graph, limit, transcript, meter)?.is_empty())
    {
        return Ok(None);
    }
    for &king in &candidates.kings {
        if method == Method::Trees {
            let Some(evidence) =
                TreeEvidence::build(position, &candidates, &graph, king, limit.cap(), &[], meter)?
            else {
                return Ok(None);
            };
            evidence.write(&graph, transcript, meter)?;
        } else if method == Method::Rounds {
            let Some(refutation) = slide::refute(&candidates, king, limit.cap(), meter)? else {
                return Ok(None);
            };
            transcript.lines(refutation.lines(position.board(), limit.cap()), meter)?;
        } else if let Method::Labels(allowance) = method {
            let Some(labelling) = labels::build(&candidates, king, limit.cap(), allowance, meter)? else {
                return Ok(None);
            };
            labels::write(&labelling, position.board(), transcript, meter)?;
        }
    }
    let statement = Statement::new(position.clone(), limit, Assertion::Mate(false));
    Ok(Some(format!("{}\n{}end\n", statement.first_line(), String::from_utf8(text).unwrap())))
}

/// Boards, with their fewest moves.
fn puzzles(count: u64) -> impl Iterator<Item = (u64, Position, Option<u32>)> {
    seeds(count).map(|seed| {
        let position = [PUZZLES, MAZES][seed as usize / 4 % 2].board(seed).parse().unwrap();
        let fewest = brute::fewest_moves(&position, MoveLimit::Unlimited, &Budget::default()).unwrap();
        (seed, position, fewest)
    })
}

/// The same evidence for one move more, with every bound in it raised to match.
fn one_too_high(text: &str, moves: u32) -> [String; 2] {
    let claimed = text.replace(&format!("\"moves\": {moves}"), &format!("\"moves\": {}", moves + 1));
    let raise = |word: &str| {
        word.parse::<u32>().map_or(word.into(), |number| (number + u32::from(number > 0)).to_string())
    };
    let line = |line: &str| match line.starts_with("label ") || line.starts_with("depths ") {
        true => itertools::join(line.split(' ').map(raise), " "),
        false => line.into(),
    };
    [itertools::join(claimed.lines().map(line), "\n"), claimed]
}

#[test]
fn classes_settle_exactly_the_hopeless_boards() {
    let mut settled = 0;
    for (seed, position, fewest) in puzzles(400) {
        match certificate(&position, MoveLimit::Unlimited, Method::Classes) {
            Err(_) => assert!(fewest.is_some(), "{position}"),
            Ok(None) => assert_eq!(fewest, None, "{position}"),
            Ok(Some(text)) => {
                assert!(fewest.is_none() && is_accepted(&text), "{text}");
                settled += usize::from(tamper(&text, seed, 30) > 0);
            }
        }
    }
    assert!(settled > 20, "{settled}");
}

#[test]
fn trees_rounds_and_labels_never_rule_out_a_mate() {
    let methods = [Method::Trees, Method::Rounds, Method::Labels(1 << 14), Method::Labels(1 << 17)];
    let mut exact = [0; 4];
    for (seed, position, fewest) in puzzles(250) {
        let Some(fewest) = fewest.filter(|&moves| moves > 0) else { continue };
        for (method, exact) in methods.into_iter().zip(&mut exact) {
            assert_eq!(certificate(&position, MoveLimit::AtMost(fewest.into()), method).unwrap(), None);
            if let Some(text) =
                certificate(&position, MoveLimit::AtMost(u64::from(fewest) - 1), method).unwrap()
            {
                assert!(is_accepted(&text), "{text}");
                assert!(!one_too_high(&text, fewest - 1).iter().any(|forged| is_accepted(forged)), "{text}");
                tamper(&text, seed, 12);
                *exact += 1;
            }
        }
    }
    assert!(exact.iter().all(|&count| count > 3), "{exact:?}");
}

/// The stages for one move too few are closed for no higher limit, whichever of them is left out or made later.
#[test]
fn no_change_to_the_stages_rules_out_a_walled_mate() {
    let position: Position = include_str!("../../../../instances/mate/walled-loop.pf").parse().unwrap();
    let text = certificate(&position, MoveLimit::AtMost(13), Method::Rounds).unwrap().unwrap();
    assert!(is_accepted(&text));
    let lines: Vec<String> =
        text.replace("\"moves\": 13", "\"moves\": 14").lines().map(String::from).collect();
    let later = |line: &String| {
        let mut words: Vec<String> = line.split(' ').map(String::from).collect();
        if words[0] == "stage" {
            words[3] = (words[3].parse::<u32>().unwrap() + 1).to_string();
        }
        words.join(" ")
    };
    assert!(lines.len() > 20 && !is_accepted(&itertools::join(lines.iter().map(later), "\n")));
    for index in 2..lines.len() - 1 {
        for replacement in [String::new(), later(&lines[index])] {
            let forged = [&lines[..index], &[replacement], &lines[index + 1..]].concat().join("\n");
            assert!(!is_accepted(&forged), "{forged}");
        }
    }
}

#[test]
fn the_fewest_moves_always_get_a_certificate() {
    for (_, position, fewest) in puzzles(300) {
        let text = prove(&Statement::new(position, MoveLimit::Unlimited, Assertion::Fewest(fewest))).unwrap();
        assert!(is_accepted(&text), "{text}");
    }
}
