//! The tuning numbers of the game search. None of them can change an answer.
//!
//! Work is in the units of a [`Meter`](crate::runtime::Meter), of some tens of nanoseconds.

// The schedule.

/// The work that exact deepening gets in the first round.
pub(super) const FIRST_ALLOWANCE: u64 = 32_768;
/// The share of exact deepening. Each other method's work is in proportion to its share.
pub(super) const WHOLE_SHARE: u64 = 32;
/// The share of a method that looks hopeless, in case it is not.
pub(super) const TOKEN_SHARE: u64 = 1;
pub(super) const NARROW_SHARE: u64 = 256;
pub(super) const NARROW_SHARE_AFTER_A_WIN: u64 = 8;
pub(super) const LARGE_BOARD_ZONE_SHARE: u64 = 1024;
pub(super) const SMALL_BOARD_ZONE_SHARE: u64 = 16;
/// On a board of one word, the work that is done before zones are tried at all.
pub(super) const SMALL_BOARD_ZONE_DELAY: u64 = 100_000;
/// The share of each of the two graphs, where they are likely to be small and where they are not.
pub(super) const CLOSED_GRAPH_SHARE: u64 = 128;
pub(super) const OPEN_GRAPH_SHARE: u64 = 8;
/// A graph is likely to be small if the pieces can be placed in fewer ways than this.
pub(super) const FEW_PLACEMENTS: f64 = 2e7;
/// It is also likely to be small if exact deepening gets beyond this depth.
pub(super) const FORCED_DEPTH: u32 = 6;

// Memory. Each part may take the budget divided by this. No game fills them all: zones thrive on forced play.

pub(super) const TABLE_MEMORY_PART: u64 = 3;
/// For each of the two graphs.
pub(super) const GRAPH_MEMORY_PART: u64 = 8;
pub(super) const ZONE_MEMORY_PART: u64 = 2;
/// For one search on each thread. A thread that waits for others lends its place, so there may be a few more.
pub(super) const TACTICS_MEMORY_PART: u64 = 3;

// Narrow search.

/// The first width is 1, doubled this often.
pub(super) const FIRST_DOUBLINGS: u32 = 2;
/// The width is doubled this often between two searches of one depth. With less, most of the work is repeated.
pub(super) const DOUBLINGS_IN_A_STEP: u32 = 2;
/// The search one turn deeper starts when the width has been doubled this many more times.
pub(super) const DOUBLINGS_FOR_A_DEPTH: u32 = 2;
/// The ratio of a width to the one that is tried before it, and the least width for which one is.
pub(super) const NARROWING: u32 = 16;
pub(super) const WIDTH_WORTH_NARROWING: u32 = 64;
/// The greatest factor by which beaten defences widen the search after the next one.
pub(super) const MOST_WIDENING: u32 = 16;
/// How far a turn's worth may fall short of a win's at width 1, and how much further for each doubling.
pub(super) const FIRST_SHORTFALL: f32 = 0.4;
pub(super) const SHORTFALL_FOR_A_DOUBLING: f32 = 0.1;
/// From this depth, the replies to the best turns are counted: to so many for each turn that will be tried.
pub(super) const COUNTING_DEPTH: u32 = 4;
pub(super) const COUNTED_FOR_A_TURN: usize = 4;
/// What it is worth to leave half as many replies.
pub(super) const WORTH_OF_HALVING: f32 = 0.14;
/// The greatest width of the search for a win one turn sooner than asked.
pub(super) const WIDTH_FOR_SOONER: u32 = 16;

// Deepening.

/// Up to this depth, a position is first searched one turn less deep.
pub(super) const SHALLOW_DEPTH: u32 = 8;
/// From this depth, a defender first looks for a quick win of their own.
pub(super) const COUNTER_DEPTH: u32 = 3;
/// The greatest depth of that search, and the doublings of its width.
pub(super) const DEEPEST_COUNTER: u32 = 4;
pub(super) const COUNTER_DOUBLINGS: u32 = 5;
/// The sheltered turns that a defender tries at depth 2, before all turns are listed.
pub(super) const SHELTERED_TURNS: usize = 4;
/// How many turns are listed at first, if they are to be sorted and if not, and the factor for each later list.
pub(super) const SORTED_BATCH: usize = 20_000;
pub(super) const UNSORTED_BATCH: usize = 8;
pub(super) const BATCH_GROWTH: usize = 16;
/// The work, about a millisecond, that a position must have cost before threads are started for it.
pub(super) const WORK_WORTH_SHARING: u64 = 40_000;
/// How many turns a defender looks through for one that returns to the graph.
pub(super) const TURNS_SEEN_FOR_A_RETURN: usize = 1000;

// The lengths of lists of what worked lately.

pub(super) const KILLERS: usize = 8;
pub(super) const ATTACK_KILLERS: usize = 4;
pub(super) const QUICK_WIN_KILLERS: usize = 4;
pub(super) const ESCAPE_KILLERS: usize = 8;
pub(super) const KILLERS_FOR_A_SIDE: usize = 3;
pub(super) const SIDES_WITH_KILLERS: usize = 100_000;
pub(super) const RETREATS_FOR_A_SIDE: usize = 12;
pub(super) const THREATS: usize = 12;
pub(super) const FENCES: usize = 16;
pub(super) const OPTION_LISTS: usize = 1024;

// Tactics.

/// With more moves than this in a turn, the polynomial algorithm helps to look for mates.
pub(super) const FEW_MOVES: u32 = 4;
/// The work of a search for a mate that need not be finished.
pub(super) const SHORT_MATE_WORK: u64 = 8_000;
/// A mate that must have more than a few moves is seldom found so soon, and gets that work divided by this.
pub(super) const LONG_MATE_PART: u64 = 64;
/// The moves that a side is given to show that it cannot be trapped.
pub(super) const TRAP_MOVES: u32 = 2;
/// The placements of enemy pieces that are tried to show that a side cannot be trapped, or has a retreat.
pub(super) const TRAP_PLACEMENTS: u32 = 2000;
pub(super) const CALM_PLACEMENTS: u32 = 500;
/// The steps of a quick proof that a side cannot be stuck.
pub(super) const CAGE_STEPS: u32 = 100;
/// The work of a search for a retreat.
pub(super) const RETREAT_WORK: u64 = 40;
/// The work that may be spent in vain for each time that a retreat is wanted.
pub(super) const RETREAT_CREDIT: i64 = 4;
/// The general escapes that are kept while one push is tried.
pub(super) const ANSWERS_FOR_A_ROW: usize = 8;

// Zones.

/// The most arrangements listed in a position at first, and the factor each time that the search gives up.
pub(super) const FIRST_ZONE_WIDTH: usize = 64;
pub(super) const ZONE_WIDENING: usize = 4;
/// A position is given up when the turns with no answer outnumber the width divided by this.
pub(super) const GUESSES_FOR_A_WIDTH: usize = 64;
/// In a short and whole list, a turn does not count among those if at most this many positions were given up for it.
pub(super) const SMALL_FAILURE: usize = 8;
/// The arrangements that are looked through for parries, for each that may be listed.
pub(super) const ARRANGEMENTS_FOR_AN_OPTION: usize = 64;
/// With more pieces than this able to move, it is quicker to look for threats than to list all moves.
pub(super) const FEW_MOVERS: usize = 4;
pub(super) const POCKET_SQUARES: usize = 8;
/// The positions that are searched to show that a loser loses with more holes as well, and how often that may fail.
pub(super) const HYPOTHESIS_POSITIONS: u64 = 48;
pub(super) const HYPOTHESIS_FAILURES: u8 = 2;
