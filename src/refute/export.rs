//! Writes a finished model in the certificate's format, and says how easy it is to read.

use std::cell::Cell;

use kernel::counterexample::Counterexample;
use kernel::counterexample::format::{
    self, Assignment, Interpretation, MatrixModel, ObjectValue, Operator, Row, Table, VariableValue,
};
use kernel::statement::{Binder, ObjectId, Statement, VariableId};

use super::goals::Case;
use super::matrix::{Matrix, coordinates, is_zero};
use super::ring::Scalars;
use super::span::Hom;
use super::world::{Call, World};

/// The kinds of model, the most convincing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// The model is a counterexample for complex matrices too.
    Complex,
    /// The model has characteristic 0, but may depend on leaving some matrices out.
    Restricted,
    Finite,
    Infinite,
}

/// How many of the statement's free objects have dimension 0. Users expect positive dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Emptiness {
    None,
    Some,
    All,
}

pub struct Candidate {
    pub class: Class,
    pub emptiness: Emptiness,
    /// A cost that grows with the dimensions and with the digits of the entries.
    pub size: u64,
    pub counterexample: Counterexample,
}

/// The values of the parameters and of the case's witnesses.
pub fn interpret<V>(
    statement: &Statement,
    case: &Case,
    object: impl Fn(ObjectId) -> u32,
    operator: impl Fn(VariableId) -> Option<Operator<V>>,
) -> Option<Interpretation<V>> {
    let assignment = |binder: &Binder| {
        let objects = binder.objects.iter().map(|&id| ObjectValue { object: id.0, is: object(id) });
        let variables = binder
            .variables
            .iter()
            .map(|&id| Some(VariableValue { variable: id.0, is: operator(id)? }));
        Some(Assignment {
            objects: objects.collect(),
            variables: variables.collect::<Option<_>>()?,
        })
    };
    let instances = case.binders.iter().map(|(binder, _)| assignment(binder));
    let empty = |_| Table { rows: Vec::new() };
    Some(Interpretation {
        parameters: assignment(&statement.parameters)?,
        functions: statement.functions.iter().map(empty).collect(),
        instances: instances.collect::<Option<_>>()?,
    })
}

struct Writer<'a> {
    world: &'a World<'a>,
    is_gaussian: bool,
    size: Cell<u64>,
}

impl Writer<'_> {
    fn entry(&self, value: i64) -> Option<String> {
        self.world.ring.charge(100);
        let (top, bottom) = self.world.ring.fraction(value)?;
        let bits = |x: i64| u64::from(64 - x.unsigned_abs().leading_zeros());
        let size = 4 + 2 * bits(top) + 3 * (bits(bottom) - 1) + u64::from(top < 0);
        self.size.set(self.size.get() + size);
        Some(if bottom == 1 { top.to_string() } else { format!("{top}/{bottom}") })
    }

    fn operator(&self, (source, target): Hom, entries: &[i64]) -> Option<Operator<format::Matrix>> {
        let (rows, columns) = self.world.shape((source, target));
        let part = |part: &[i64]| {
            let row = |at| part[at * columns..][..columns].iter().map(|&x| self.entry(x)).collect();
            (0..rows).map(row).collect::<Option<Vec<_>>>()
        };
        let (real, imaginary) = entries.split_at(rows * columns);
        let value = format::Matrix {
            real: part(real)?,
            imaginary: if self.is_gaussian { Some(part(imaginary)?) } else { None },
        };
        Some(Operator { source: source as u32, target: target as u32, value })
    }

    fn row(&self, call: &Call) -> Option<Row<format::Matrix>> {
        let function = self.world.goals.statement.function(call.function);
        let write =
            |(&sort, matrix): (_, &Matrix)| self.operator(self.world.hom(sort), &matrix.entries);
        let arguments = function.arguments.iter().zip(&call.arguments).map(write);
        Some(Row {
            arguments: arguments.collect::<Option<_>>()?,
            result: write((&function.result, &call.result))?,
        })
    }
}

/// Writes the model out as a candidate. Returns `None` if some entry is not a small fraction.
pub fn export(world: &World, case: &Case, calls: &[Call]) -> Option<Candidate> {
    let (goals, ring) = (world.goals, world.ring);
    // Values that have turned out real are written so, unless a quantifier may need the others.
    let is_real = |value: &Matrix| is_zero(&value.entries[value.shape.0 * value.shape.1..]);
    let is_gaussian = ring.gaussian
        && !(goals.is_extended
            && calls.is_empty()
            && world.span.is_none()
            && world.values.iter().all(is_real)
            && case.tests.iter().all(|&test| !goals[test].is_open()));
    let oddities =
        world.dimensions.iter().filter(|&&size| size == 0).count() + usize::from(is_gaussian);
    let size = Cell::new((world.dimensions.len() + 60 * oddities) as u64);
    let writer = Writer { world, is_gaussian, size };
    let mut interpretation = interpret(
        goals.statement,
        case,
        |id| world.objects[id.0 as usize] as u32,
        |id| {
            let entries = &world.value(id).entries;
            let mut written = writer.operator(world.hom_of(id), entries)?;
            // A natural number is not reduced, even in a finite ring.
            if goals.statement.variable(id).is_natural {
                written.value.real[0][0] = entries[0].to_string();
            }
            Some(written)
        },
    )?;
    for call in calls.iter().filter(|call| !call.result.is_zero()) {
        let table = &mut interpretation.functions[call.function.0 as usize];
        table.rows.push(writer.row(call)?);
    }

    let objects = 0..world.dimensions.len();
    let homs = || itertools::iproduct!(objects.clone(), objects.clone());
    let is_whole = |hom| {
        let rows = world.generators(hom);
        rows.len() == coordinates(ring, world.shape(hom))
            && (0..rows.len()).all(|at| rows[at][at] == 1)
    };
    let mut span = None;
    if world.span.is_some() && !homs().all(is_whole) {
        let rows =
            homs().flat_map(|hom| world.generators(hom).into_iter().map(move |row| (hom, row)));
        span = Some(rows.map(|(hom, row)| writer.operator(hom, &row)).collect::<Option<_>>()?);
    }

    let is_universal = case.tests.iter().any(|&test| goals[test].contents.universals);
    let (class, scalars) = match ring.scalars {
        Scalars::Modulo(modulus) => (Class::Finite, format::Scalars::Modulo(modulus.to_string())),
        Scalars::Integers if is_universal => (Class::Restricted, format::Scalars::Integers),
        Scalars::Integers => (Class::Complex, format::Scalars::Integers),
        Scalars::Rationals if span.is_some() => (Class::Restricted, format::Scalars::Rationals),
        Scalars::Rationals => (Class::Complex, format::Scalars::Rationals),
    };
    let modulus_bits = if ring.is_finite() { ring.modulus.ilog2() } else { 0 };
    let free = &goals.statement.parameters.objects;
    let is_empty = |id: &&ObjectId| world.dimensions[world.objects[id.0 as usize]] == 0;
    Some(Candidate {
        class,
        emptiness: match free.iter().filter(is_empty).count() {
            0 => Emptiness::None,
            count if count < free.len() => Emptiness::Some,
            _ => Emptiness::All,
        },
        size: writer.size.get() + u64::from(modulus_bits),
        counterexample: Counterexample::Matrices(MatrixModel {
            scalars,
            gaussian: is_gaussian,
            dimensions: world.dimensions.iter().map(|&size| size as u32).collect(),
            span,
            interpretation,
        }),
    })
}
