//! The numbers that steer the search, each with its reason. None of them can change a verdict.
//!
//! Work is counted in units of about 10 ns. What a single operation is charged is an estimate of its
//! cost, and stands beside that operation. `docs/benchmarks.md` says how to measure a change here.

use std::time::Duration;

use crate::fair_share::Share;

// Threads and time slices.

/// The work that is done before more threads start, so that an easy theorem never waits for one.
pub const SOLO_WORK: u64 = 300_000;
/// The least and the most work between two choices of the scheduler. Slices grow with a task's total,
/// so that switching stays cheap and a short task is not held up.
pub const TASK_SLICES: (u64, u64) = (20_000, 2_000_000);
/// The same, for the activities of one branch.
pub const ACTIVITY_SLICES: (u64, u64) = (3000, 1_000_000);

/// The bytes that a search with a time limit may take before it gives attempts up. Proofs seldom need so
/// much, and an attempt that grows fast is seldom the one that finds them.
pub fn memory_allowance(timeout: Duration) -> usize {
    usize::try_from(timeout.as_secs().max(10)).unwrap_or(usize::MAX).saturating_mul(36 << 20)
}

/// By how many bytes one slice may pass that allowance before it is broken off.
pub const SLICE_MEMORY: usize = 60 << 20;

// The portfolio. The first attempt has weight 1 and no delay.

/// The guided attempts: whether each keeps the given sorts, mirrors the order and keeps all
/// hypotheses. The first starts alone, so that an easy problem never pays for the others.
pub const GUIDED_ATTEMPTS: [([bool; 3], Share); 6] = [
    ([false, false, false], Share::weighted(1.0, 0.0)),
    ([false, false, true], Share::weighted(0.7, 30_000.0)),
    ([true, false, false], Share::weighted(0.5, 60_000.0)),
    ([false, true, false], Share::weighted(0.4, 200_000.0)),
    ([false, true, true], Share::weighted(0.3, 300_000.0)),
    ([true, false, true], Share::weighted(0.3, 300_000.0)),
];
/// The fair enumerator rarely wins, but any fixed share for it makes the search complete.
pub const FAIR_ATTEMPT: Share = Share::weighted(0.1, 150_000.0);
/// For a statement with scalars: the lean attempt, each attempt by induction, the deep attempt, and the
/// one with all axioms of the theory. An induction that generalises has the last share too.
pub const ATTEMPTS_WITH_SCALARS: [Share; 4] = [
    Share::weighted(1.0, 0.0),
    Share::weighted(0.7, 30_000.0),
    Share::weighted(1.5, 600_000.0),
    Share::weighted(0.4, 600_000.0),
];
/// Under a theory, a statement without scalars may still need facts about traces, ranks or order. The
/// weight is small, so that the statements that do not need them lose little.
pub const ATTEMPT_WITH_FACTS: Share = Share::weighted(0.25, 400_000.0);
/// The attempt that chases a diagram. It is made only where many hypotheses are about all elements.
pub const CHASING_ATTEMPT: Share = Share::weighted(2.0, 100_000.0);
/// Most statements that people submit are true, and most counterexamples are found at once. The
/// second share is for a statement with blocks or scalars, whose counterexamples are larger.
pub const REFUTERS: [Share; 2] = [Share::weighted(0.25, 50_000.0), Share::weighted(0.6, 100_000.0)];
/// The further delay of an implication that a proof of its chain can do without.
pub const OPTIONAL_PROBLEM_DELAY: f64 = 20_000.0;
/// In a longer chain of equivalences only neighbours are tried, since the pairs grow quadratically.
pub const LONGEST_FULL_GRAPH: usize = 8;

// The activities of a branch.

/// Tasks of a branch that have one share of the work among them, so that no number of new rules or
/// cases can starve completion or the goals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Group {
    Chase,
    Completion,
    Connections,
    Lemmas,
    Facts,
    Goals,
    Elimination,
    Hypotheses,
    GoalCases,
    OtherCases,
    Squares,
    Splits,
    Speculation,
    Greed,
    Skews,
    Probes,
    Grids,
    Projections,
    Caution,
}

impl Group {
    pub fn share(self) -> Share {
        // The second number is work that the group is charged beforehand, so that it starts late.
        let (weight, charged) = match self {
            Self::Completion | Self::Goals => (1.0, 0.0),
            // Most facts are cheap, and a statement in their notation cannot do without them.
            Self::Facts => (2.0, 0.0),
            // In its own attempt, the chase does the work of all hypotheses.
            Self::Chase => (4.0, 0.0),
            // There are few connections, and most are right.
            Self::Connections => (1.0, 2000.0),
            // Few statements have what a workshop needs, and little else helps those.
            Self::Lemmas => (10.0, 0.0),
            // One round can cost as much as hundreds of other rounds, so it has a share of its own.
            Self::Squares => (1.0, 0.0),
            // A split doubles the work, and is seldom needed.
            Self::Splits => (0.5, 20_000.0),
            // It repeats the completion, and helps only where a witness is unique.
            Self::Elimination => (0.5, 10_000.0),
            Self::Hypotheses => (1.0, 5000.0),
            // Every case of the goal must be closed, and each is a whole search.
            Self::GoalCases => (10.0, 0.0),
            Self::OtherCases => (2.0, 10_000.0),
            // A fork divides its work among all groups again, so the forks below need large weights.
            // They are guesses, so they wait until the plain search has had its chance.
            Self::Speculation => (4.0, 60_000.0),
            Self::Greed => (2.0, 60_000.0),
            Self::Probes => (2.5, 400_000.0),
            Self::Grids | Self::Skews => (4.0, 400_000.0),
            Self::Projections => (8.0, 1_500_000.0),
            Self::Caution => (2.5, 500_000.0),
        };
        Share::weighted(weight, charged / weight)
    }
}

/// How deep forks may nest. Each level takes stack and a copy of the basis.
pub const DEEPEST_FORK: u32 = 60;
/// How deep proofs of premises may nest. Semiprimeness needs two: at `a x a`, in order to use it at `a`.
pub const DEEPEST_SIDE_PROOF: u32 = 2;
/// The least work that a new fork is taken to need before it is of any use.
pub const FORK_COST: u64 = 30_000;
/// The completion that shows which products with a new inverse are idempotent.
pub const IDEMPOTENT_WORK: u64 = 5000;
/// What the fair tableau gives to completion in each turn, besides a fiftieth of its work so far.
pub const FAIR_COMPLETION_WORK: u64 = 2000;

// Instances.

/// The budget of a rule's first turn. It doubles after each turn that finds too little.
pub const FIRST_TURN: u64 = 6000;
/// The first budget of the fair enumerator for one batch. It doubles whenever it falls short.
pub const FIRST_BATCH: u64 = 2000;
/// The least budget for one problem of a turn, below which setting it up costs more than solving it.
pub const SMALLEST_PROBLEM: u64 = 1000;
/// The work for a quick look at whether an instance is redundant. A miss only costs time.
pub const REDUNDANCY_WORK: u64 = 3000;
/// How many instances of a rule wait for their premises. Each is reduced whenever the basis grows.
pub const MOST_WATCHED: usize = 12;
/// How many rejected instances a rule remembers. The set is copied at each fork.
pub const MOST_REJECTED: usize = 50_000;
/// The fewest and the most candidate terms. Between these, their number grows with the work done.
pub const CANDIDATES: (u64, u64) = (10, 400);
/// Longer subwords of the statement are too many, and seldom the instance that is wanted.
pub const LONGEST_SUBWORD: usize = 4;
/// A size that keeps an operator out of all but the longest searches for terms.
pub const USELESS_SIZE: u32 = 12;
/// The most equations of a goal whose residues are computed. Each takes a call of the solver.
pub const MOST_RESIDUE_EQUATIONS: usize = 6;
/// What a match costs more for each new value of a function, and for a zero or a multiple.
pub const NEW_VALUE_COST: u32 = 4;
/// The most turns in which the values of functions are unfolded at once.
pub const UNFOLDING_TURNS: usize = 10;
/// How many of the first basis elements a function is applied to. These are mostly the hypotheses.
pub const UNFOLDED_RELATIONS: usize = 10;

/// How many ways to connect the conclusions of a rule are kept.
pub const MOST_CONNECTIONS: usize = 12;

/// How many solutions of its premises a universal part of a goal is taken at, for each choice of objects.
pub const MOST_CONDITIONS: usize = 4;
/// How many instances of a rule are probed before they are probed again, with more work. Both grow.
pub const FIRST_PROBES: u64 = 40;
/// The least work for one probe.
pub const PROBE_WORK: u64 = 6000;
/// The most equations that one probe hands back.
pub const MOST_LEARNT: usize = 4;
/// The most instances of one rule in a grid.
pub const LARGEST_GRID: usize = 36;

// Lemmas.

/// The size of a generic letter. The value of a function at it is then worth two such letters.
pub const GENERIC_SIZE: u32 = 3;
/// The work of a workshop for one turn of unfolding, and for one of completion.
pub const WORKSHOP_WORK: u64 = 600_000;
/// The work for finding one side of a sandwich.
pub const SANDWICH_WORK: u64 = 40_000;
/// How often a workshop builds on its own lemmas.
pub const LEMMA_ROUNDS: usize = 3;
/// How many identities a workshop learns, and how many disjunctions.
pub const MOST_IDENTITIES: usize = 12;
pub const MOST_DISJUNCTIONS: usize = 3;
/// How many slices of completion, each twice the last, a lemma gets for its premise.
pub const REPLAY_SLICES: u32 = 8;

// Diagrams.

/// How many rules about all elements make a statement a diagram.
pub const FEWEST_LAWS: usize = 3;
/// The first budget of a chase for one linear system. It doubles after a round that falls short.
pub const CHASE_WORK: u64 = 20_000;
/// How often a round goes through the laws that need no cover.
pub const CHASE_PASSES: usize = 3;
/// The least and the most work for showing that a hypothesis implies an axiom of abelian categories.
pub const AXIOM_WORK: (u64, u64) = (50_000, 3_000_000);

// The solver.

/// Fixed-point and Newton iteration converge within a few rounds or not at all.
pub const ITERATIONS: usize = 8;
/// How many products of unknowns may become unknowns of their own. With more, the equations say little.
pub const MOST_RELAXED_PRODUCTS: usize = 3;
/// An iterate with more terms than this is diverging.
pub const LARGEST_ITERATE: usize = 400;
/// How much later a point is tried for each way in which it is unlikely to be the first solution.
pub const HANDICAP: u32 = 3;
/// How far beyond twice its budget a call may go, since one product can cost more than a small budget.
pub const OVERDRAFT: u64 = 20_000;
/// The least budget for solving what is left once an unknown is fixed.
pub const SMALLEST_SUBPROBLEM: u64 = 1500;

// Limits on single operations, which cannot be paused.

/// The most work for one normal form.
pub const NORMAL_FORM_WORK: u64 = 5_000_000;
/// The most terms that one product may write.
pub const LARGEST_PRODUCT: usize = 1_000_000;
/// The most terms that a substitution may write. It is only a guess, so it gets less room.
pub const LARGEST_SUBSTITUTION: usize = 50_000;

// Facts and lemmas.

/// The most work for the proof of a lemma of the library. A test shows that this is enough.
pub const LEMMA_WORK: u64 = 20_000_000;
/// The largest constant in an exponent or a count that is multiplied out.
pub const LARGEST_UNFOLDING: i64 = 1000;
/// The greatest depth of a round, except in the deep attempt.
pub const SHALLOW_ROUNDS: usize = 2;
/// The budget of the solver in the first round of a topic, for each unknown. It grows fourfold with each depth.
pub const TOPIC_SOLVER_WORK: u64 = 700;
/// The most entries of a block that a topic solves for.
pub const LARGEST_UNKNOWN_BLOCK: usize = 16;
/// The most open equations that a topic looks at.
pub const MOST_GOALS: usize = 12;
/// The most ranks, determinants or powers that are compared in pairs.
pub const MOST_ATOMS: usize = 40;
/// For each depth, how many words the squares on one positive operator are made of.
pub const GRAM_SIZES: [usize; 5] = [0, 7, 14, 28, 50];
/// How many columns the search for a positive combination tries, for each of those words.
pub const COLUMNS_PER_WORD: usize = 4;
/// How much the summands of a positive combination may cancel, without squares and with them.
pub const HEAVIEST_SUMS: [f64; 2] = [1e5, 20.0];
/// How many range projections one branch names. One generalised inverse gives four idempotents.
pub const MOST_PROJECTIONS: usize = 4;
/// How many scalars one branch splits on, as zero or invertible. Each split doubles the cases.
pub const MOST_SPLITS: usize = 4;

// Questions.

/// The work on the hypotheses before a question is first put. It doubles in each round.
pub const FIRST_ROUND: u64 = 50_000;
/// With one answer in hand, more or simpler ones are sought up to this budget.
pub const LAST_OPTIONAL_ROUND: u64 = 400_000;
