//! What a branch could do next, and how soon each activity is due.

use super::Branch;
use super::shares::{Activity, Group, Offer};
use crate::search::agent::{Agent, Kind};
use crate::search::scope::Desk;
use crate::search::technique::Technique;

const DEEPEST: u32 = 60;

/// Two, as when semiprimeness is applied to `a x a` in order to apply it to `a`.
const DEEPEST_SIDE_PROOF: u32 = 2;

/// The least that a new fork for an instance is reckoned to need.
const FORK_COST: u64 = 30_000;

impl Branch<'_> {
    /// A large basis makes forks rarer, since each holds a copy.
    fn fork_cost(&self) -> u64 {
        FORK_COST.max(self.knowledge.context.completion.memory() as u64 / 4)
    }

    pub(super) fn offers(&self, desk: &Desk) -> Vec<Offer> {
        let (shares, knowledge) = (&self.shares, &self.knowledge);
        let mut offers = Vec::new();
        if self.is_complete_at != Some(knowledge.context.stamp()) {
            offers.push(shares.slice(Group::Completion, Activity::Complete, 1));
        }
        for (index, agent) in knowledge.agents.iter().enumerate() {
            self.agent_offers(&mut offers, desk, index, agent);
        }
        self.case_offers(&mut offers);
        let pursue = |index| shares.fork(Group::Speculation, Activity::Pursue(index), 3 + index);
        offers.extend((0..self.speculations).map(pursue));
        offers.extend(
            self.forks
                .contains_key(&Activity::Cautious)
                .then(|| shares.fork(Group::Caution, Activity::Cautious, 1)),
        );
        let pair = |index| shares.fork(Group::Pairs, Activity::Pair(index), 4 + index);
        offers.extend((0..self.pairs).map(pair));
        offers.retain(|offer| !matches!(self.forks.get(&offer.activity), Some(None)));
        offers
    }

    fn case_offers(&self, offers: &mut Vec<Offer>) {
        let (shares, knowledge) = (&self.shares, &self.knowledge);
        let mut ranks = [0; 2];
        let clauses = knowledge.clauses.iter().enumerate();
        for (index, clause) in clauses.skip(self.role.side_proof.unwrap_or(0)) {
            if self.role.depth < DEEPEST && self.next_case(index).is_some() {
                let is_goal = clause.fact.is_goal && clause.fact.size == 0;
                let group = if is_goal {
                    Group::GoalCases
                } else {
                    Group::OtherCases
                };
                let place = &mut ranks[usize::from(is_goal)];
                *place += 1;
                // The statement's own disjunctions are mostly all needed, and then one
                // order of splitting is as good as another.
                let rank = if clause.fact.size == 0 {
                    usize::pow(*place, 4)
                } else {
                    *place
                };
                let mut offer = shares.fork(group, Activity::Case(index), rank);
                if clause.fact.size > 0 && !self.forks.contains_key(&offer.activity) {
                    // There may be any number of these, and each takes memory.
                    offer.debt = self.fork_cost();
                    offer.due += (self.fork_cost() * rank as u64) as f64;
                }
                offers.push(offer);
            }
        }
    }

    fn agent_offers(&self, offers: &mut Vec<Offer>, desk: &Desk, index: usize, agent: &Agent) {
        let (shares, context, role) = (&self.shares, &self.knowledge.context, self.role);
        let has = |technique| desk.techniques.has(technique);
        if agent.kind == Kind::Goal && !agent.is_retired && has(Technique::Elimination) {
            let is_open = match self.eliminations.get(&index) {
                Some(Some(old)) => !old.is_complete || old.forked_at != context.additions,
                other => other.is_none(),
            };
            let offer = shares.slice(
                Group::Elimination,
                Activity::Eliminate(index),
                1 + agent.distance,
            );
            offers.extend(is_open.then_some(offer));
        }
        let Some(budget) = agent.next_budget(context) else {
            return;
        };
        let solve =
            |group, rank| shares.offer(group, Activity::Solve(index), budget, agent.debt(), rank);
        let speculate = || {
            let mut offer =
                shares.offer(Group::Speculation, Activity::Speculate(index), budget, 0, 1);
            offer.due += ((budget + self.fork_cost()) * (3 + self.speculations as u64)) as f64;
            offer
        };
        match agent.kind {
            Kind::Goal => offers.push(solve(Group::Goals, 1 + agent.distance)),
            Kind::Growing if role.is_cautious && agent.is_creative() => offers.push(speculate()),
            Kind::Unguided if role.is_cautious => {}
            Kind::Disjunctive if role.side_proof.is_some() && agent.distance > 0 => {
                // Over all objects, as in `epic(e)`, there would be too many instances.
                let is_of_one_ring = agent
                    .known
                    .rule
                    .binders
                    .iter()
                    .all(|binder| binder.objects.is_empty());
                let may_nest = is_of_one_ring && role.side_depth < DEEPEST_SIDE_PROOF;
                offers.extend(may_nest.then(|| solve(Group::Hypotheses, 6)));
            }
            Kind::Unguided if role.is_sated => {}
            Kind::Unguided if !role.is_greedy && has(Technique::Speculation) => {
                offers.extend((role.depth < DEEPEST).then(speculate));
                if !role.is_speculative && has(Technique::Projections) {
                    offers.push(shares.fork(Group::Pairs, Activity::Project(index), 1));
                }
                if !role.is_speculative && has(Technique::Greed) {
                    offers.push(shares.fork(Group::Speculation, Activity::Letters, 3));
                    offers.push(shares.fork(Group::Greed, Activity::Greedy, 1));
                }
            }
            _ => offers.push(solve(Group::Hypotheses, 1 + agent.known.fact.size as usize)),
        }
    }
}
