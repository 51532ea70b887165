//! The tuning numbers of the game search. They decide how soon an answer is found, and none can make one
//! wrong.
//!
//! Work is counted by a [`Meter`](crate::runtime::Meter), whose unit is some tens of nanoseconds.

// The shares of the methods, for `control.rs`.

/// The work that the full-width search gets in the first round.
pub(super) const FIRST_ALLOWANCE: u64 = 32_768;
/// The share of the full-width search. Every method's work in a round is in proportion to its share.
pub(super) const FULL_WIDTH_SHARE: u64 = 32;
/// The share of a method that looks hopeless, in case it is not.
pub(super) const TOKEN_SHARE: u64 = 1;
pub(super) const NARROW_SHARE: u64 = 256;
/// The share of the narrow search once a win is known, or if the game has few positions.
pub(super) const REDUCED_NARROW_SHARE: u64 = 8;
pub(super) const LARGE_BOARD_ZONE_SHARE: u64 = 1024;
pub(super) const SMALL_BOARD_ZONE_SHARE: u64 = 16;
/// On a small board, the work that the other methods do before zones are tried at all.
pub(super) const SMALL_BOARD_ZONE_DELAY: u64 = 100_000;
/// The share of each of the two graphs, if they are likely to be small.
pub(super) const SMALL_GRAPH_SHARE: u64 = 128;
pub(super) const LARGE_GRAPH_SHARE: u64 = 8;
/// A graph is likely to be small if the pieces can be placed in fewer ways than this.
pub(super) const FEW_PLACEMENTS: f64 = 2e7;
/// If the full-width search gets beyond this depth, play is taken to be forced, and the graph to be small.
pub(super) const FORCED_DEPTH: u32 = 6;

// Memory. Each table may take the whole budget divided by its number here. The parts add up to more than the
// budget, because no game fills them all: zones grow only where play is forced, and the other tables where it
// is not.

pub(super) const TABLE_MEMORY_PART: u64 = 3;
/// The part of each of the two graphs.
pub(super) const GRAPH_MEMORY_PART: u64 = 8;
pub(super) const ZONE_MEMORY_PART: u64 = 2;
/// The part that the tactics of all threads divide among them. A thread that waits lets another start, so
/// there can be a few more sets of tactics than threads.
pub(super) const TACTICS_MEMORY_PART: u64 = 3;

// The narrow search. `width.rs` says what a width is.

/// The first narrow search has a width of 2 to this power.
pub(super) const FIRST_DOUBLINGS: u32 = 2;
/// The width is doubled this often between two searches of one depth. Smaller steps would mostly repeat work.
pub(super) const DOUBLINGS_IN_A_STEP: u32 = 2;
/// Within one sweep over the depths, the width is halved this often for each further turn of depth.
pub(super) const DOUBLINGS_FOR_A_DEPTH: u32 = 2;
/// A wide search first tries its width divided by this.
pub(super) const NARROWING: u32 = 16;
/// The least width at which it does so.
pub(super) const WIDTH_WORTH_NARROWING: u32 = 64;
/// The search after a defence is widened by the number of defences that were beaten before it, up to this
/// factor.
pub(super) const MOST_WIDENING: u32 = 16;
/// At width 1, a turn is tried only if its score falls short of a winning turn's by at most this.
pub(super) const FIRST_SHORTFALL: f32 = 0.4;
/// Each doubling of the width lets the score fall short by this much more.
pub(super) const SHORTFALL_FOR_A_DOUBLING: f32 = 0.1;
/// From this depth on, the attacker's best turns are sorted again by how many safe replies they leave.
pub(super) const COUNTING_DEPTH: u32 = 4;
/// The number of turns whose replies are counted, for each turn that will be tried.
pub(super) const COUNTED_FOR_A_TURN: usize = 4;
/// What a turn gains in score by leaving half as many replies.
pub(super) const SCORE_FOR_HALVING_REPLIES: f32 = 0.14;
/// The greatest width of the search for a win one turn sooner than was asked.
pub(super) const WIDTH_FOR_SOONER: u32 = 16;

// The depth-first search and the graph.

/// Up to this depth, an attacker first looks for a win that is one turn sooner.
pub(super) const SHALLOW_DEPTH: u32 = 8;
/// From this depth on, a defender first looks for a counterattack, which is a quick win of their own.
pub(super) const COUNTERATTACK_FROM_DEPTH: u32 = 3;
/// The greatest depth of the search for a counterattack.
pub(super) const DEEPEST_COUNTERATTACK: u32 = 4;
/// That search has a width of 2 to this power.
pub(super) const COUNTERATTACK_DOUBLINGS: u32 = 5;
/// At depth 2, a defender tries this many turns that take every piece off the rim, before all turns are
/// listed.
pub(super) const OFF_RIM_TURNS: usize = 4;
/// How many turns are listed at first, if they are to be sorted.
pub(super) const SORTED_BATCH: usize = 20_000;
/// How many turns are listed at first, if they are not.
pub(super) const UNSORTED_BATCH: usize = 8;
/// If no turn in a list will do, the next list is this many times as long.
pub(super) const BATCH_GROWTH: usize = 16;
/// The work, about a millisecond, that a position must have cost before threads are started for it.
pub(super) const WORK_WORTH_SHARING: u64 = 40_000;
/// How many turns a defender looks through for one that leads to a position which is already in the graph.
pub(super) const TURNS_SEEN_FOR_A_RETURN: usize = 1000;

// The sizes of the caches of turns, retreats, threats, fences and lists that were of use lately.

pub(super) const KILLERS: usize = 8;
pub(super) const ATTACK_KILLERS: usize = 4;
pub(super) const QUICK_WIN_KILLERS: usize = 4;
pub(super) const ESCAPE_KILLERS: usize = 8;
pub(super) const KILLERS_FOR_A_SIDE: usize = 3;
pub(super) const SIDES_WITH_KILLERS: usize = 100_000;
pub(super) const RETREATS_FOR_A_SIDE: usize = 12;
pub(super) const THREATS: usize = 12;
pub(super) const FENCES: usize = 16;
pub(super) const MOVE_LISTS: usize = 1024;

// The tactics.

/// With more moves than this in a turn, the polynomial algorithm helps to look for mates.
pub(super) const FEW_MOVES: u32 = 4;
/// The work after which a search for a mate is abandoned, where the caller can do without its answer.
pub(super) const SHORT_MATE_WORK: u64 = 8_000;
/// That work is divided by this if a mate must have more than [`FEW_MOVES`], since such a mate is seldom
/// found in time.
pub(super) const LONG_MATE_PART: u64 = 64;
/// The most moves in the turns with which a side shows that it cannot be trapped.
pub(super) const TRAP_MOVES: u32 = 2;
/// The most placements of enemy pieces that are tried in a proof that a side cannot be trapped.
pub(super) const TRAP_PLACEMENTS: u32 = 2000;
/// On a large board, a sure reply is sought for this many kings, with this much work for each.
pub(super) const SURE_REPLY_KINGS: usize = 4;
pub(super) const SURE_REPLY_WORK: u64 = 50_000_000;
/// That is done only if the mover's pieces can reach this many holes. With fewer, trying the turns is quicker.
pub(super) const SURE_REPLY_ROOM: u32 = 100;
/// The most placements of enemy pieces that are tried in a proof that a side always has a retreat.
pub(super) const INVULNERABLE_PLACEMENTS: u32 = 500;
/// The most steps in a proof by `cage.rs` that a king cannot be left without a push.
pub(super) const CAGE_STEPS: u32 = 100;
/// The most work in one search for a retreat.
pub(super) const RETREAT_WORK: u64 = 40;
/// The work that failed searches for a retreat may cost on average, for each time that a new one is wanted.
pub(super) const RETREAT_CREDIT: i64 = 4;
/// How many reusable escapes are kept while the turns that end with one push are tried.
pub(super) const ESCAPES_FOR_A_PUSH: usize = 8;

// The search over zones. Its *width* is the most arrangements that it lists in one position.

pub(super) const FIRST_ZONE_WIDTH: usize = 64;
/// The width is multiplied by this each time that the search gives up.
pub(super) const ZONE_WIDENING: usize = 4;
/// A turn is *unsettled* if the search gave up on the position after it. The search gives up on a position in
/// its turn when it has more unsettled turns than the width divided by this.
pub(super) const WIDTH_FOR_AN_UNSETTLED_TURN: usize = 64;
/// Where play is forced, an unsettled turn is not counted against that limit if it was cheap, which means
/// that the search gave up on at most this many positions after it.
pub(super) const SMALL_FAILURE: usize = 8;
/// The search for parries may look through this many arrangements for each one that the width lets it list.
pub(super) const ARRANGEMENTS_FOR_A_PARRY: usize = 64;
/// If more pieces than this can move, it is quicker to look for threats than to list all moves.
pub(super) const FEW_MOVERS: usize = 4;
/// The most squares in a pocket.
pub(super) const POCKET_SQUARES: usize = 8;
/// The most positions that are searched to generalise a lemma to positions with more holes.
pub(super) const GENERALISING_POSITIONS: u64 = 48;
/// After this many failures with the kings on the same squares, that is not tried again there.
pub(super) const GENERALISING_FAILURES: u8 = 2;
