//! A theorem as a set of problems, and their solutions joined into one proof.
//!
//! Most theorems are one problem. A chain of equivalences is a graph: any strongly
//! connected set of implications will do, and some are far easier than others.

use kernel::proof::{Implication, Proof, Step, StepId};
use kernel::statement::{Formula, Place, Shape, Signed};
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use super::library;
use crate::search::proof::{EntryId, Log, ProofWriter};
use crate::search::tableau::problem::Problem;
use crate::search::tuning;

/// What one problem would show.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Aim {
    Whole,
    /// That the first of these members of a chain implies another. The rest of them follow from the first,
    /// and may be used too.
    Implies(Vec<usize>, usize),
}

struct Chain<'a> {
    denial: StepId,
    members: &'a [Formula],
    /// The steps that suppose each member to fail and to hold.
    suppositions: Vec<[StepId; 2]>,
    /// Whether each member is known to imply each other.
    implied: Vec<Vec<bool>>,
    implications: Vec<Implication>,
    posed: FxHashSet<(Vec<usize>, usize)>,
}

pub struct Plan<'a> {
    /// What every problem starts from.
    common: Problem<'a>,
    writer: ProofWriter,
    chain: Option<Chain<'a>>,
    is_proved: bool,
}

impl<'a> Plan<'a> {
    pub fn new(common: Problem<'a>) -> Self {
        let statement = common.statement;
        let mut writer = ProofWriter::new(statement);
        let mut goal = (writer.push(Step::Denial {}), Signed::new(&statement.conclusion, false));
        let mut facts = Vec::new();
        while let (Place::Formula(Formula::Implies(..)), Shape::Conjunction(parts)) =
            (goal.1.place, goal.1.shape())
        {
            let mut part = |index| (writer.push(Step::Part { of: goal.0, index }), parts[index]);
            let premise = part(0);
            facts.push((premise.0, premise.1, false));
            goal = part(1);
        }
        let (of, formula) = goal;
        let chain = formula.denied_chain().map(|members| {
            let mut suppose = |index, holds| writer.push(Step::SupposeMember { of, index, holds });
            let itself = |from| (0..members.len()).map(|to| to == from).collect();
            Chain {
                denial: of,
                members,
                suppositions: (0..members.len())
                    .map(|i| [suppose(i, false), suppose(i, true)])
                    .collect(),
                implied: (0..members.len()).map(itself).collect(),
                implications: Vec::new(),
                posed: FxHashSet::default(),
            }
        });
        if chain.is_none() {
            facts.push((of, formula, true));
        }
        Self { common: Problem { facts, ..common }, writer, chain, is_proved: false }
    }

    /// Lists the aims that are worth posing now and have not been posed, each with whether it is
    /// optional. The implications around the chain are not: they alone make the search complete.
    pub fn new_aims(&mut self, whole_graph: bool) -> Vec<(Aim, bool)> {
        let Some(chain) = &mut self.chain else {
            return if self.is_proved { Vec::new() } else { vec![(Aim::Whole, false)] };
        };
        let count = chain.members.len();
        let mut aims = Vec::new();
        let is_full = whole_graph && count <= tuning::LONGEST_FULL_GRAPH;
        if !is_full && !chain.posed.is_empty() {
            return aims;
        }
        for from in 0..count {
            let implied: Vec<usize> = match is_full {
                true => (0..count).filter(|&to| chain.implies(from, to)).collect(),
                false => vec![from],
            };
            for distance in
                (1..count).filter(|&d| is_full || d == 1 || whole_graph && d == count - 1)
            {
                let to = (from + distance) % count;
                if implied.contains(&to) {
                    continue;
                }
                if chain.posed.insert((vec![from], to)) {
                    aims.push((Aim::Implies(vec![from], to), distance > 1));
                }
                if chain.posed.insert((implied.clone(), to)) {
                    let others = implied.iter().copied().filter(|&other| other != from);
                    aims.push((Aim::Implies([from].into_iter().chain(others).collect(), to), true));
                }
            }
        }
        aims
    }

    /// Whether solving `aim` would still be progress.
    pub fn is_wanted(&self, aim: &Aim) -> bool {
        match (aim, &self.chain) {
            (Aim::Implies(from, to), Some(chain)) => {
                let implied =
                    (0..chain.members.len()).filter(|&other| chain.implies(from[0], other));
                !chain.implies(from[0], *to) && (from.len() == 1 || from.len() == implied.count())
            }
            _ => !self.is_proved,
        }
    }

    pub fn problem(&self, aim: &Aim) -> Problem<'a> {
        let mut problem = self.common.clone();
        if let (Aim::Implies(from, to), Some(chain)) = (aim, &self.chain) {
            let members = from.iter().map(|&index| (index, true)).chain([(*to, false)]);
            problem.facts.extend(members.map(|(index, holds)| {
                let step = chain.suppositions[index][usize::from(holds)];
                (step, Signed::new(&chain.members[index], holds), !holds)
            }));
        }
        problem
    }

    pub fn solved(&mut self, aim: &Aim, log: &Log, contradiction: EntryId) {
        let theorem = self.common.statement;
        let prove = |lemma, denial| library::prove(lemma, denial, theorem);
        let (Aim::Implies(from, to), Some(chain)) = (aim, &mut self.chain) else {
            if !std::mem::replace(&mut self.is_proved, true) {
                self.writer.append(log, contradiction, &prove);
            }
            return;
        };
        if chain.implies(from[0], *to) {
            return;
        }
        let holding = from.iter().map(|&index| chain.suppositions[index][1]);
        chain.implications.push(Implication {
            from: from[0],
            to: *to,
            suppositions: holding.chain([chain.suppositions[*to][0]]).collect(),
            contradiction: self.writer.append(log, contradiction, &prove),
        });
        let gained = chain.implied[*to].clone();
        // Transitive closure: what implies the premise now implies all that the conclusion does.
        for known in chain.implied.iter_mut().filter(|known| known[from[0]]) {
            known.iter_mut().zip(&gained).for_each(|(old, new)| *old |= new);
        }
        self.is_proved = chain.implied.iter().flatten().all(|&known| known);
        if self.is_proved {
            let (of, implications) = (chain.denial, chain.essential());
            self.writer.push(Step::Equivalence { of, implications });
        }
    }

    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    /// How many implications are proved, and how many a proof is likely to have.
    pub fn progress(&self) -> (usize, usize) {
        self.chain.as_ref().map_or((0, 1), |chain| {
            let proved = chain.implications.len();
            (proved, chain.members.len().max(proved + 1))
        })
    }

    /// The implications around the chain, and whether each is known. Empty without a chain.
    pub fn links(&self) -> Vec<(usize, usize, bool)> {
        let Some(chain) = &self.chain else {
            return Vec::new();
        };
        let count = chain.members.len();
        let around = (0..count).map(|from| (from, (from + 1) % count));
        let open = around.filter(|&(from, to)| !chain.implies(from, to));
        let proved = chain.implications.iter().map(|one| (one.from, one.to, true));
        proved.chain(open.map(|(from, to)| (from, to, false))).collect()
    }

    pub fn into_proof(self) -> Proof {
        self.writer.finish()
    }
}

impl Chain<'_> {
    fn implies(&self, from: usize, to: usize) -> bool {
        self.implied[from][to]
    }

    /// The implications, less those that later ones have made redundant.
    fn essential(&self) -> Vec<Implication> {
        let mut kept = self.implications.clone();
        for index in (0..kept.len()).rev() {
            // A later implication with several members may rest on this one.
            if kept[index + 1..].iter().any(|later| later.suppositions.len() > 2) {
                break;
            }
            let others = kept.iter().enumerate().filter(|&(other, _)| other != index);
            let edges = others.map(|(_, one)| (one.from as u32, one.to as u32));
            let graph = DiGraph::<(), ()>::from_edges(edges);
            let is_spanning = graph.node_count() == self.members.len();
            if is_spanning && petgraph::algo::kosaraju_scc(&graph).len() == 1 {
                kept.remove(index);
            }
        }
        kept
    }
}
