//! Takes the time stamps off a log. Competitions, clusters and tools such as `ts` put one before each line.

use crate::format::Source;

const MONTHS: &str = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec";
const WEEKDAYS: &str = "Mon Tue Wed Thu Fri Sat Sun";

/// What may stand between a time and the solver's own text.
const TRAILERS: &str =
    "AM PM UTC GMT CET CEST EET EEST BST EST EDT CST CDT MST MDT PST PDT IST JST INFO DEBUG - | :";

/// A whole number of this many digits counts seconds since 1970, and is no variable of any export.
const EPOCH_DIGITS: usize = 10;

/// The lines of a solver's output that are not blank, without their stamps and surrounding space.
pub(super) fn lines(source: &Source) -> impl Iterator<Item = &str> {
    let lines = || source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    // A plain number could be a value, so it is a stamp only if the very first line starts with one.
    let has_plain_stamps = lines().next().is_some_and(|line| is_plain_stamp(first_word(line).0));
    lines().map(move |line| unstamped(line, has_plain_stamps)).filter(|line| !line.is_empty())
}

fn unstamped(line: &str, has_plain_stamps: bool) -> &str {
    let (first, after_first) = first_word(line);
    let after_stamp = match line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((inside, after)) if inside.contains(|letter: char| letter.is_ascii_digit()) => Some(after),
        _ if has_plain_stamps && is_plain_stamp(first) => Some(after_first),
        _ => after_time(line),
    };
    let Some(mut rest) = after_stamp else { return line };
    // `date` writes the year last.
    let ends_with_year = is_among(first, WEEKDAYS);
    while let (word, after) = first_word(rest)
        && (is_among(word.trim_matches(['[', ']']), TRAILERS)
            || word.len() == 5 && word.starts_with('+')
            || ends_with_year && word.len() == 4 && is_digits(word))
    {
        rest = after;
    }
    rest.trim_start()
}

/// The text after a time of day, which a date may precede.
fn after_time(mut rest: &str) -> Option<&str> {
    // The longest date is like `Fri Dec 25 2026`.
    for _ in 0..5 {
        let (word, after) = first_word(rest);
        let word = word.trim_end_matches([',', ':']);
        let is_numeric = word.starts_with(|first: char| first.is_ascii_digit())
            && word.chars().all(|letter| letter.is_ascii_digit() || ":.,/+-_TZ|".contains(letter));
        // runsolver writes the processor's and the clock's seconds as `0.98/1.02`.
        if is_numeric && (word.contains(':') || word.contains('/') && word.contains('.')) {
            return Some(after);
        } else if !is_numeric && !is_among(word, MONTHS) && !is_among(word, WEEKDAYS) {
            return None;
        }
        rest = after;
    }
    None
}

/// Whether the word is like `12.5`, `12.5s`, `1798195280`, or the `0:` with which Slurm labels a task's lines.
fn is_plain_stamp(word: &str) -> bool {
    let number = word.trim_end_matches([':', 's']);
    match number.split_once('.') {
        Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
        None => is_digits(number) && (number.len() >= EPOCH_DIGITS || number != word),
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}
