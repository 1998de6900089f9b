//! Decides which activity of a branch goes next.
//!
//! Activities come in groups with fixed shares of the work, so no number of new rules or
//! cases can starve completion or the goals. Within a group, an activity of rank `n` gets
//! `1/n` of what one of rank 1 gets.

use rustc_hash::FxHashMap;

const SMALLEST_SLICE: u64 = 3000;
const LARGEST_SLICE: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Activity {
    Complete,
    /// A turn of this agent.
    Solve(usize),
    /// An elimination for this agent's goal.
    Eliminate(usize),
    /// The fork for the next part of this clause.
    Case(usize),
    /// Find this agent's next instance, and fork for it.
    Speculate(usize),
    /// The fork for the instance of this number.
    Pursue(usize),
    /// The fork that takes the instance at each letter.
    Letters,
    /// The fork that takes every instance.
    Greedy,
    /// Fork for the pairs of instances of this agent.
    Project(usize),
    /// The fork for the pair of this number.
    Pair(usize),
    /// The fork that tries each instance with a premise by itself.
    Cautious,
}

#[derive(Clone, Copy, Debug)]
pub enum Group {
    Completion,
    Goals,
    Elimination,
    Hypotheses,
    GoalCases,
    OtherCases,
    Speculation,
    Greed,
    Pairs,
    Caution,
}

/// Each group's share, and the work that it is charged beforehand so that it starts late.
const TERMS: [(f64, u64); 10] = [
    (1.0, 0),
    (1.0, 0),
    (0.5, 10_000),
    (1.0, 5000),
    (10.0, 0),
    (2.0, 10_000),
    (4.0, 60_000),
    (2.0, 60_000),
    (8.0, 1_500_000),
    (1.5, 1_000_000),
];

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub group: Group,
    pub activity: Activity,
    /// The budget of its next step.
    pub cost: u64,
    /// Work that its earlier steps are reckoned to have caused elsewhere.
    pub debt: u64,
    /// Its place in the queue of its group.
    pub due: f64,
}

#[derive(Default)]
pub struct Shares {
    used: FxHashMap<Activity, u64>,
    used_by_group: [u64; TERMS.len()],
}

impl Shares {
    pub fn used(&self, activity: Activity) -> u64 {
        self.used.get(&activity).copied().unwrap_or(0)
    }

    pub fn record(&mut self, offer: Offer, work: u64) {
        self.used_by_group[offer.group as usize] += work;
        *self.used.entry(offer.activity).or_default() += work;
    }

    pub fn offer(
        &self,
        group: Group,
        activity: Activity,
        cost: u64,
        debt: u64,
        rank: usize,
    ) -> Offer {
        let due = (self.used(activity) + cost + debt) as f64 * rank as f64;
        Offer {
            group,
            activity,
            cost,
            debt,
            due,
        }
    }

    /// For an activity that can be paused anywhere. Its slices grow with its total.
    pub fn slice(&self, group: Group, activity: Activity, rank: usize) -> Offer {
        let cost = (self.used(activity) / 4).clamp(SMALLEST_SLICE, LARGEST_SLICE);
        self.offer(group, activity, cost, 0, rank)
    }

    /// For one step of a fork, which chooses its own budget.
    pub fn fork(&self, group: Group, activity: Activity, rank: usize) -> Offer {
        self.offer(group, activity, SMALLEST_SLICE, 0, rank)
    }

    pub fn choose(&self, offers: impl IntoIterator<Item = Offer>) -> Option<Offer> {
        let mut best: [Option<Offer>; TERMS.len()] = Default::default();
        for offer in offers {
            let best = &mut best[offer.group as usize];
            if best.is_none_or(|other| offer.due < other.due) {
                *best = Some(offer);
            }
        }
        let due = |offer: &Offer| {
            let (share, delay) = TERMS[offer.group as usize];
            let used = self.used_by_group[offer.group as usize];
            (delay + used + offer.cost / 2 + offer.debt) as f64 / share
        };
        best.into_iter()
            .flatten()
            .min_by(|a, b| due(a).total_cmp(&due(b)))
    }
}
