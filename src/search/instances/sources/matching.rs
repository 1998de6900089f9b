//! E-matching: instances of an axiom about functions at the arguments that the functions already have.
//!
//! In `f(g(x))`, the inner pattern meets any value of `g` that is known to equal the argument.
//! Patterns that bind only some unknowns are joined. The instances that bring in the fewest new
//! values come first. Those whose new values have no larger arguments than an old one *unfold* it:
//! there are finitely many, so they can all be taken.

use itertools::Itertools;
use kernel::statement::Term;
use rustc_hash::FxHashSet;

use crate::algebra::{Coefficient, Letter, Object, Polynomial, Sort};
use crate::clauses::applications;
use crate::search::alphabet::capped_sum;
use crate::search::instances::pattern::{fit, fit_word};
use crate::search::instances::rule::{BoundRule, Choice};
use crate::search::instances::source::{InstanceSource, Site, Suggestions};
use crate::search::solver::Partial;
use crate::search::state::{Application, AttemptState, Ideal, NewValues, Scope};
use crate::search::technique::Technique;
use crate::search::tuning;

pub struct Matching;

impl InstanceSource for Matching {
    fn technique(&self) -> Technique {
        Technique("matching")
    }

    fn suggest(&self, site: &Site, state: &mut AttemptState, ideal: &mut Ideal) -> Suggestions {
        let request = site.request;
        // Matches alone could fill every turn, so they get every other one.
        if !request.bound.unfolds && !request.turn.is_multiple_of(2) {
            return Suggestions { problems: Vec::new(), starved: !ideal.applications.is_empty() };
        }
        let at = (&site.objects[..], &site.system.unknowns[..]);
        let (found, starved) = matches(state, ideal, request.bound, at, request.budget);
        let problems = found.into_iter().enumerate().map(|(rank, start)| site.problem(start, rank));
        Suggestions { problems: problems.collect(), starved }
    }
}

struct Matcher<'m, 'a> {
    state: &'m mut AttemptState<'a>,
    ideal: &'m mut Ideal,
    /// The scope in which each unknown stands for itself.
    scope: Scope,
    /// The values of functions so far, each with the normal forms of its arguments and of itself.
    applications: Vec<(Application, Vec<Polynomial>, Polynomial)>,
    limit: u64,
}

/// Lists the matches, best first. Also returns whether the budget ran out.
fn matches(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    bound: &BoundRule,
    (objects, sorts): (&[Object], &[Sort]),
    budget: u64,
) -> (Vec<Partial>, bool) {
    let patterns = bound
        .rule
        .conclusions
        .iter()
        .flat_map(|&conclusion| applications(conclusion))
        .unique()
        .collect_vec();
    let Some(scope) = bound.open_scope(objects).filter(|_| !patterns.is_empty()) else {
        return (Vec::new(), false);
    };
    let limit = ideal.work() + budget;
    if bound.unfolds {
        apply_to_relations(state, ideal, &patterns, &scope);
    }
    let all = ideal.applications.clone();
    let reduce = |own: Application| {
        let arguments =
            own.arguments.iter().map(|a| ideal.normal_form(&a.polynomial, a.sort)).collect();
        let sort = ideal.alphabet.letter(own.letter).sort;
        let value = ideal.normal_form(&Polynomial::letter(own.letter), sort);
        (own, arguments, value)
    };
    let applications = all.into_iter().map(reduce).collect();
    let mut matcher = Matcher { state, ideal, scope, applications, limit };
    // A join of smaller patterns could only make a pattern with all unknowns larger than any of them.
    let is_whole = |pattern: &&Term| bound.rule.unknowns.iter().all(|&id| pattern.mentions(id));
    let whole = patterns.iter().copied().filter(is_whole).collect_vec();
    let mut found = matcher
        .join(if bound.unfolds && !whole.is_empty() { &whole } else { &patterns }, sorts.len());
    let is_spent = matcher.is_spent();
    let known: FxHashSet<_> = matcher
        .applications
        .into_iter()
        .map(|(own, arguments, _)| (own.function, arguments))
        .collect();
    let fits = |(value, sort): (&Option<Polynomial>, &Sort)| {
        value.as_ref().is_some_and(|value| match ideal.alphabet.sort(value) {
            Some(own) => own == *sort,
            None => value.is_zero() || sort.source == sort.target && ideal.structure.identities,
        })
    };
    found.retain(|partial| partial.iter().zip(sorts).all(fits));
    let mut rate = |partial: Partial| {
        let values = partial.iter().flatten().cloned().collect_vec();
        let is_odd =
            |value: &Polynomial| !value.terms().first().is_some_and(|term| term.1.is_one());
        let size =
            |value| ideal.alphabet.size(value) + tuning::NEW_VALUE_COST * u32::from(is_odd(value));
        let own = capped_sum(values.iter().map(size));
        let scope = bound.scope(&Choice { objects: objects.to_vec(), values });
        let (mut largest_old, mut new) = (0, Vec::new());
        for &pattern in &patterns {
            let size = argument_size(state, ideal, pattern, &scope);
            let mut evaluate = |term| state.evaluate(ideal, term, &scope, NewValues::Refuse);
            // A value is not new if an old one has its arguments as normal forms.
            let is_old = evaluate(pattern).is_some()
                || matches!(pattern, Term::Apply(function, terms) if terms.iter().map(evaluate).collect::<Option<_>>().is_some_and(|arguments| known.contains(&(*function, arguments))));
            match is_old {
                true => largest_old = largest_old.max(size),
                false => new.push(size),
            }
        }
        let grows = new.iter().any(|&size| size > largest_old);
        (!bound.unfolds || !grows)
            .then(|| (own + tuning::NEW_VALUE_COST * new.len() as u32, partial))
    };
    let rated = found.into_iter().filter_map(&mut rate).sorted_by_key(|(cost, _)| *cost);
    let found = rated.map(|(_, partial)| partial).collect();
    (found, is_spent)
}

/// If `f(x y)` is a pattern, gives `f` a value at the leading words of the first relations: taking
/// those apart applies `f` to both sides.
fn apply_to_relations(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    patterns: &[&Term],
    scope: &Scope,
) {
    for pattern in patterns {
        let Term::Apply(function, arguments) = pattern else {
            continue;
        };
        let [Term::Product(factors)] = &arguments[..] else {
            continue;
        };
        let sort = state.sorts.function(*function).next().and_then(|sort| scope.sort(sort));
        let is_value = |letter: &Letter| {
            ideal.applications.iter().any(|own| {
                ideal.alphabet.letter(own.letter).symbol == ideal.alphabet.letter(*letter).symbol
            })
        };
        let relations = ideal
            .completion
            .elements()
            .take(tuning::UNFOLDED_RELATIONS)
            .filter(|element| Some(element.sort()) == sort);
        let leads = relations.map(|element| element.terms().lead());
        let leads = leads.filter(|lead| factors.iter().all_unique() && !lead.iter().any(is_value));
        for lead in
            leads.map(|lead| Polynomial::monomial(Coefficient::ONE, lead.into())).collect_vec()
        {
            state.apply(ideal, *function, vec![lead], scope, NewValues::Create);
        }
    }
}

/// The size of the arguments of `pattern`. Arguments that need new values themselves count as larger than any others.
fn argument_size(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    pattern: &Term,
    scope: &Scope,
) -> u32 {
    let Term::Apply(_, arguments) = pattern else {
        return 0;
    };
    capped_sum(arguments.iter().map(|term| {
        let value = state.evaluate(ideal, term, scope, NewValues::Refuse);
        value.map_or(u32::MAX, |value| ideal.alphabet.size(&value))
    }))
}

impl Matcher<'_, '_> {
    fn is_spent(&self) -> bool {
        self.ideal.work() >= self.limit
    }

    /// Finds values for all unknowns by matching one pattern after another with existing applications.
    fn join(&mut self, patterns: &[&Term], unknowns: usize) -> Vec<Partial> {
        let mut open = vec![vec![None; unknowns]];
        let mut whole = Vec::new();
        for _ in 0..unknowns {
            let mut longer = Vec::new();
            for (partial, pattern) in open.iter().cartesian_product(patterns) {
                longer.extend(
                    self.application(pattern, None, partial)
                        .into_iter()
                        .filter(|new| new != partial),
                );
            }
            let is_whole = |partial: &Partial| partial.iter().all(Option::is_some);
            let done: Vec<_>;
            (done, open) = longer.into_iter().unique().partition(is_whole);
            whole.extend(done);
        }
        whole.into_iter().unique().collect()
    }

    /// The extensions of `partial` under which `pattern` is an application with this `value`, or with any.
    fn application(
        &mut self,
        pattern: &Term,
        value: Option<&Polynomial>,
        partial: &Partial,
    ) -> Vec<Partial> {
        let Term::Apply(function, terms) = pattern else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for index in 0..self.applications.len() {
            let (own, _, own_value) = &self.applications[index];
            self.ideal.charge(1);
            if self.is_spent() {
                break;
            }
            if own.function != *function || value.is_some_and(|value| value != own_value) {
                continue;
            }
            let mut partials = vec![partial.clone()];
            for (position, term) in terms.iter().enumerate() {
                let (own, reduced, _) = &self.applications[index];
                let forms = [own.arguments[position].polynomial.clone(), reduced[position].clone()];
                partials = partials.iter().flat_map(|p| self.argument(term, &forms, p)).collect();
            }
            found.extend(partials);
        }
        found
    }

    /// Matches `term` with one argument. `forms` are that argument as it was written and its normal form.
    fn argument(
        &mut self,
        term: &Term,
        forms: &[Polynomial; 2],
        partial: &Partial,
    ) -> Vec<Partial> {
        let pattern = self.state.evaluate(self.ideal, term, &self.scope, NewValues::Refuse);
        let Some(pattern) = pattern else {
            return self.application(term, Some(&forms[1]), partial);
        };
        let mut found =
            forms.iter().dedup().flat_map(|value| fit(&pattern, value, partial)).collect_vec();
        // `f(x + y)` at `a` and `-a` is what says something about `f(-a)`.
        if let ([(x, _), (y, _)], [(_, scalar)]) = (pattern.terms(), forms[1].terms())
            && scalar.is_negative()
        {
            let partials = fit_word(x, &forms[1], partial).into_iter();
            found.extend(partials.flat_map(|p| fit_word(y, &-&forms[1], &p)));
        }
        self.ideal.charge(20 + 20 * found.len());
        found
    }
}
