//! Witnesses from an elimination order.
//!
//! Suppose that the witness exists, as a new letter that is heavier than any word. If its
//! equations determine it, as those of most inverses do, completion rewrites that letter
//! into a formula for it, however long, and whether or not the equations are linear.

use super::context::Context;
use super::instance::Known;
use super::scope::Desk;
use super::solver::{Partial, mentioned, substitute};
use crate::algebra::{Letter, Object, Polynomial, Sort};

pub struct Elimination {
    context: Context,
    pub objects: Vec<Object>,
    unknowns: Vec<(Letter, Sort)>,
    /// How many additions the context had that this one was forked from.
    pub forked_at: u64,
    pub is_complete: bool,
    reported: Partial,
    spent: u64,
}

impl Elimination {
    pub fn new(desk: &mut Desk, base: &mut Context, known: &Known) -> Option<Self> {
        let objects = known.placements(desk, base).next()?;
        let system = known.system(desk, base, &objects)?;
        if mentioned(&system.equations).is_empty() || !base.alphabet.has_room(system.unknowns.len())
        {
            return None;
        }
        let mut context = base.fork();
        let symbol = desk.script.parameter("");

        let add = |&sort: &Sort| (context.add_operator(symbol, sort, 1, (1, 1)), sort);
        let unknowns: Vec<_> = system.unknowns.iter().map(add).collect();
        let values: Partial = unknowns
            .iter()
            .map(|u| Some(Polynomial::letter(u.0)))
            .collect();
        // Nothing derived here enters a proof, so the generators need no entries.
        for equation in &system.equations {
            let equation = substitute(&mut context, equation, &values)?;
            context.add_images(&equation, |_| 0);
        }
        Some(Self {
            context,
            objects,
            reported: vec![None; unknowns.len()],
            unknowns,
            forked_at: base.additions,
            is_complete: false,
            spent: 0,
        })
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Returns the work done, and the unknowns' formulas if there are new ones.
    pub fn run(&mut self, work: u64) -> (u64, Option<Partial>) {
        let started = self.context.work();
        self.is_complete = self.context.completion.run(work);
        let first = self.unknowns[0].0;
        let formulas = self.unknowns.iter().map(|&(letter, sort)| {
            let value = self.context.normal_form(&Polynomial::letter(letter), sort);
            let mut letters = value.terms().iter().flat_map(|(word, _)| word);
            letters.all(|&letter| letter < first).then_some(value)
        });
        let formulas: Partial = formulas.collect();
        let is_new = formulas != self.reported;
        self.reported = formulas;
        let work = self.context.work() - started;
        self.spent += work;
        (work, is_new.then(|| self.reported.clone()))
    }
}
