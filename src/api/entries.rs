//! Asks a question about direct sums entry by entry, and puts the answers together as blocks.
//!
//! Nothing here is trusted: each answer is then proved for the question as it was asked.

use itertools::Itertools;
use kernel::statement::{
    Block, Entrywise, Formula, Grid, ObjectId, QuestionKind, Renaming, Sort, Statement, Term,
    VariableId,
};

use crate::search::Proposed;
use crate::statement::Question;

/// The answers to a question. `ask` gets one without direct sums, and how many such are still to come.
pub fn propose(question: &Question, ask: impl Fn(&Question, usize) -> Proposed) -> Proposed {
    let statement = &question.statement;
    let ids = (0..statement.objects.len() as u32).map(ObjectId);
    let sums = ids.filter(|&id| !statement.object(id).summands.is_empty()).collect_vec();
    if sums.is_empty() {
        return ask(question, 1);
    }
    match without_blocks(question, &sums) {
        Some(whole) => ask(&whole, 1),
        None => by_entries(question, ask).unwrap_or_default(),
    }
}

/// The question with each direct sum as an object like any other, if no block looks inside one.
fn without_blocks(question: &Question, sums: &[ObjectId]) -> Option<Question> {
    let has_block = |term: &Term| term.any(&|part| matches!(part, Term::Block(_)));
    let asked = match &question.kind {
        QuestionKind::Simplify(term) | QuestionKind::Expand(term) => Some(term),
        _ => None,
    };
    let mut terms = question.using.iter().flatten().chain(asked);
    if terms.any(has_block) || question.statement.formulas().any(|one| one.any_side(&has_block)) {
        return None;
    }
    let mut whole = question.clone();
    sums.iter().for_each(|sum| whole.statement.objects[sum.0 as usize].summands.clear());
    whole.statement.parameters.objects.extend(sums);
    Some(whole)
}

fn by_entries(question: &Question, ask: impl Fn(&Question, usize) -> Proposed) -> Option<Proposed> {
    let statement = &question.statement;
    let split = statement.entrywise().ok()?;
    let mut using = Vec::new();
    for term in question.using.iter().flatten() {
        using.extend(split.term(term).ok()?.entries);
    }
    using.retain(|term| !matches!(term, Term::Zero(_)));
    let with = |kind| Question {
        statement: split.statement.clone().into_owned(),
        kind,
        using: question.using.as_ref().map(|_| using.clone()),
        ..question.clone()
    };
    let entries =
        |id: &VariableId| split.entries.get(id).map_or(vec![*id], |own| own.entries.clone());
    let mut joiner = Joiner { statement, split: &split };
    let (kind, term): (fn(Term) -> QuestionKind, _) = match (&question.kind, &statement.conclusion)
    {
        (QuestionKind::Simplify(term), _) => (QuestionKind::Simplify, term),
        (QuestionKind::Expand(term), _) => (QuestionKind::Expand, term),
        (QuestionKind::Find, Formula::Exists(unknowns, _)) => {
            let mut proposed = ask(&with(QuestionKind::Find), 1);
            for answer in &mut proposed.answers {
                let mut values = std::mem::take(answer).into_iter();
                answer.extend(unknowns.variables.iter().map(|id| {
                    let own = values.by_ref().take(entries(id).len()).collect();
                    joiner.block(own, statement.variable(*id).sort)
                }));
            }
            return Some(proposed);
        }
        (QuestionKind::Eliminate(ids), _) => {
            let kind = QuestionKind::Eliminate(ids.iter().flat_map(entries).collect());
            let mut proposed = ask(&with(kind), 1);
            proposed.answers.iter_mut().for_each(|sides| *sides = joiner.terms(sides));
            return Some(proposed);
        }
        (QuestionKind::Find, _) => return None,
    };
    let (parts, mut simplest) = (split.term(term).ok()?.entries, Vec::new());
    for (at, part) in parts.iter().enumerate() {
        let proposed = ask(&with(kind(part.clone())), parts.len() - at);
        match proposed.answers.first() {
            Some(answer) => simplest.push(answer[0].clone()),
            None => return Some(proposed),
        }
    }
    let mut answer = joiner.block(simplest, statement.sort_of(term));
    // The entries of a short term may be long, and are no simpler for being written out.
    let is_split =
        |part: &Term| matches!(part, Term::Variable(id) if split.entries.contains_key(id));
    if question.kind == QuestionKind::Simplify(term.clone())
        && answer.any(&is_split)
        && answer.size() > term.size()
    {
        answer = term.clone();
    }
    Some(Proposed { answers: vec![vec![answer]], ..Proposed::default() })
}

/// Writes the terms of an entrywise statement in the symbols of the original.
struct Joiner<'a> {
    statement: &'a Statement,
    split: &'a Entrywise<'a>,
}

impl Joiner<'_> {
    fn block(&mut self, entries: Vec<Term>, sort: Sort) -> Term {
        let has_them = |own: &Grid<VariableId>| {
            own.entries.iter().map(|&id| Term::Variable(id)).eq(entries.iter().cloned())
        };
        let columns = self.statement.summands(sort.source).len();
        let is_constant = |at: usize, term: &Term| match term {
            Term::Identity(_) => at / columns == at % columns,
            term => matches!(term, Term::Zero(_)) && at / columns != at % columns,
        };
        if let Some((&whole, _)) = self.split.entries.iter().find(|(_, own)| has_them(own)) {
            Term::Variable(whole)
        } else if let [only] = &entries[..] {
            self.term(only)
        } else if entries.iter().all(|entry| matches!(entry, Term::Zero(_))) {
            Term::Zero(sort)
        } else if sort.source == sort.target
            && entries.iter().enumerate().all(|(at, entry)| is_constant(at, entry))
        {
            Term::Identity(sort.source)
        } else {
            Term::Block(Block { sort, columns, entries: self.terms(&entries) })
        }
    }

    /// The row `[[0, I, 0]]` that picks a summand of `sum`, or the column that puts it in.
    fn selector(&self, sum: ObjectId, at: usize, is_row: bool) -> Option<Term> {
        let summands = self.statement.summands(sum);
        let sort = |other| match is_row {
            true => Sort { source: other, target: summands[at] },
            false => Sort { source: summands[at], target: other },
        };
        let entry =
            |(own, &other)| if own == at { Term::Identity(other) } else { Term::Zero(sort(other)) };
        let (columns, entries) = (
            if is_row { summands.len() } else { 1 },
            summands.iter().enumerate().map(entry).collect(),
        );
        (summands.len() > 1).then(|| Term::Block(Block { sort: sort(sum), columns, entries }))
    }
}

impl Renaming for Joiner<'_> {
    /// An entry of `M` has no name in the file, so it is written as in `[[I, 0]] M [I; 0]`.
    fn value(&mut self, id: VariableId) -> Term {
        let mut wholes = self.split.entries.iter();
        let place = wholes.find_map(|(&whole, own)| {
            let at = own.entries.iter().position(|&entry| entry == id)?;
            Some((whole, at / own.columns.len(), at % own.columns.len()))
        });
        let Some((whole, row, column)) = place else { return Term::Variable(id) };
        let Sort { source, target } = self.statement.variable(whole).sort;
        let factors = [
            self.selector(target, row, true),
            Some(Term::Variable(whole)),
            self.selector(source, column, false),
        ];
        Term::Product(factors.into_iter().flatten().collect())
    }
}
