//! The parameters of a statement as a graph.

use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{ObjectId, Statement, VariableId};

impl Statement {
    /// A node for each free object, and an edge from source to target for each parameter.
    pub fn quiver(&self) -> DiGraph<ObjectId, VariableId> {
        let mut quiver = DiGraph::new();
        let nodes: FxHashMap<_, _> = self
            .parameters
            .objects
            .iter()
            .map(|&object| (object, quiver.add_node(object)))
            .collect();
        for &variable in &self.parameters.variables {
            let sort = self.variable(variable).sort;
            quiver.add_edge(nodes[&sort.source], nodes[&sort.target], variable);
        }
        quiver
    }
}
