//! Gives a diagram chase its rounds, from each object that a goal starts at.

use rustc_hash::FxHashMap;

use crate::algebra::Object;
use crate::search::chase::{Chase, Start};
use crate::search::state::AttemptState;
use crate::search::tableau::facts::Open;
use crate::search::tableau::guided::{Activity, Node, Offer, Task};
use crate::search::tuning::{self, Group};

#[derive(Default)]
pub struct Chasing {
    starts: Vec<(Object, Start)>,
    /// How many rules the branch had when the starts were listed.
    rules: usize,
    /// For each start, the count of additions to the ideal when a round last found nothing.
    settled: FxHashMap<Object, u64>,
    doublings: FxHashMap<Object, u32>,
}

impl<'a> Activity<'a> for Chasing {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        if !state.chases {
            return;
        }
        if self.rules != node.facts.instantiators.len() {
            return offers.push(Offer { cost: 0, ..Offer::new(Group::Chase, Task::Whole, 0) });
        }
        let is_open = |(source, _): &&(Object, Start)| {
            self.settled.get(source) != Some(&node.facts.ideal.additions)
        };
        for (source, start) in self.starts.iter().filter(is_open) {
            offers.push(Offer::new(Group::Chase, Task::Object(*source), 1 + 8 * start.distance));
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let mut chase =
            Chase { facts: &mut node.facts, state, budget: tuning::CHASE_WORK, starved: false };
        let Task::Object(source) = offer.task else {
            chase.adopt_rules()?;
            let starts = chase.starts();
            self.settled.retain(|source, _| {
                self.starts.iter().any(|own| own.0 == *source && starts.contains(own))
            });
            (self.starts, self.rules) = (starts, node.facts.instantiators.len());
            return Ok(());
        };
        let (_, start) = self.starts.iter().find(|own| own.0 == source).expect("it was offered");
        let doublings = self.doublings.entry(source).or_default();
        chase.budget <<= (*doublings).min(30);
        match (chase.round(source, start)?, chase.starved) {
            (true, _) => {}
            (false, true) => *doublings += 1,
            (false, false) => _ = self.settled.insert(source, node.facts.ideal.additions),
        }
        Ok(())
    }
}
