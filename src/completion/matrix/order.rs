//! Turns the numbers of words into columns, in an order of elimination.
//!
//! A reducible word takes the next column once all reducers that contain it have theirs (Kahn's
//! topological sort). So the reducible words are never compared.

use super::{Matrix, Span};

/// What was found out about a word.
#[derive(Clone, Copy)]
pub enum Status {
    Irreducible,
    /// The word has the reducer with this number.
    Reducible(u32),
    /// String rewriting turns the word into this other one, and the two share a column.
    Renamed(u32),
}

/// Orders the reducers of a matrix whose entries are words. `irreducible` lists the last columns.
pub fn arrange(matrix: &mut Matrix, status: &[Status], irreducible: impl Iterator<Item = u32>) {
    // First each word becomes a node: its reducer, or a number after those of all reducers.
    let reducible = status.iter().filter(|status| matches!(status, Status::Reducible(_))).count();
    let mut nodes = vec![0; status.len()];
    let mut width = reducible;
    for id in irreducible {
        nodes[id as usize] = width as u32;
        width += 1;
    }
    for id in 0..status.len() {
        let mut last = id;
        while let Status::Renamed(next) = status[last] {
            last = next as usize;
        }
        nodes[id] = if let Status::Reducible(node) = status[last] { node } else { nodes[last] };
    }
    // For each node, how many entries of reducers without a column refer to it.
    let mut waiting = vec![0_u32; width];
    for entry in &mut matrix.columns {
        *entry = nodes[*entry as usize];
        waiting[*entry as usize] += 1;
    }
    for span in matrix.inputs.iter().flatten() {
        matrix.columns[span.range()].iter().for_each(|&node| waiting[node as usize] -= 1);
    }
    waiting[reducible..].fill(u32::MAX);

    let mut order: Vec<u32> = (0..reducible as u32).filter(|&n| waiting[n as usize] == 0).collect();
    let mut ready = order.len();
    order.resize(reducible + 1, 0);
    let mut reducers: Vec<Span> = Vec::with_capacity(reducible);
    for column in 0..reducible {
        debug_assert!(column < ready, "a reducer has only smaller words");
        let span = matrix.reducers[order[column] as usize];
        for &node in &matrix.columns[span.range()] {
            // The node is written in any case and kept if it is ready, which needs no branch.
            waiting[node as usize] -= 1;
            order[ready] = node;
            ready += usize::from(waiting[node as usize] == 0);
        }
        reducers.push(span);
    }
    matrix.reducers = reducers;

    let mut columns = waiting;
    (0..).zip(&order[..reducible]).for_each(|(column, &node)| columns[node as usize] = column);
    (reducible..width).for_each(|node| columns[node] = node as u32);
    for entry in &mut matrix.columns {
        *entry = columns[*entry as usize];
    }
}
