//! Lists of polynomials, and their Gröbner bases.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use opprove::ideal::{self, Coefficients, Error, Limit, Options, Polynomial};
use pyo3::prelude::*;

use crate::errors::{refused, unreadable};
use crate::limits::Limits;
use crate::worker;

/// A list of polynomials, with the ring that they lie in.
#[pyclass(frozen)]
#[derive(Clone)]
pub struct Ideal {
    /// The zero ideal, which has the variables, their order and the coefficients.
    ring: Arc<ideal::Ideal>,
    generators: Arc<[Polynomial]>,
}

impl Ideal {
    fn with(&self, generators: impl IntoIterator<Item = Polynomial>) -> Self {
        Self { ring: Arc::clone(&self.ring), generators: generators.into_iter().collect() }
    }

    fn complete(&self, options: &Options, cancel: &AtomicBool) -> Result<ideal::Basis, Error> {
        let mut ideal = (*self.ring).clone();
        self.generators.iter().try_for_each(|one| ideal.add_generator(one.clone()))?;
        Ok(ideal.basis_observed(options, |_| match cancel.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }))
    }

    /// Reduces the others by each generator in turn, until nothing changes. No overlap is formed.
    fn interreduce(&self, cancel: &AtomicBool) -> Result<Self, Error> {
        let (mut all, mut options) = (self.generators.to_vec(), Options::default());
        (options.threads, options.exact) = (Some(1), true);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && !cancel.load(Ordering::Relaxed) {
            for at in 0..all.len() {
                let Some((_, longest)) = all[at].terms().next() else { continue };
                options.max_degree = u32::try_from(longest.len()).ok();
                let rule = self.with([all[at].clone()]).complete(&options, cancel)?;
                if let (1, Some(monic)) = (rule.elements().len(), rule.elements().next()) {
                    all[at] = monic;
                }
                for other in (0..all.len()).filter(|&other| other != at) {
                    let reduced = rule.normal_form(&all[other])?;
                    has_changed |= reduced != all[other];
                    all[other] = reduced;
                }
            }
        }
        Ok(self.with(all.into_iter().filter(|one| !one.is_zero())))
    }
}

#[pymethods]
impl Ideal {
    /// The zero ideal. The variables are listed in blocks, smallest first.
    #[new]
    fn new(blocks: Vec<Vec<String>>, characteristic: u32) -> PyResult<Self> {
        let coefficients = match characteristic {
            0 => Coefficients::Rationals,
            prime => Coefficients::Modulo(prime),
        };
        let mut ring = ideal::Ideal::new(blocks.concat(), coefficients).map_err(refused)?;
        ring.set_order(&blocks).map_err(refused)?;
        Ok(Self { ring: Arc::new(ring), generators: Arc::default() })
    }

    /// Polynomials in the same ring, from the last part of a `.ms` file.
    fn read(&self, generators: &str) -> PyResult<Self> {
        let empty = self.ring.to_string();
        let text = empty.strip_suffix("0\n").unwrap_or(&empty).to_owned() + generators;
        let read = ideal::Ideal::read("polynomials", &text).map_err(|error| unreadable(&error))?;
        Ok(self.with(read.generators().cloned()))
    }

    fn __len__(&self) -> usize {
        self.generators.len()
    }

    fn texts(&self) -> PyResult<Vec<String>> {
        self.generators.iter().map(|one| self.ring.show(one).map_err(refused)).collect()
    }

    /// Each term is a coefficient, and the numbers of the variables in its word.
    fn terms(&self) -> Vec<Vec<(String, Vec<usize>)>> {
        let terms = |one: &Polynomial| one.terms().map(|(c, word)| (c.to_string(), word)).collect();
        self.generators.iter().map(terms).collect()
    }

    fn interreduced(&self, py: Python) -> PyResult<Self> {
        let own = self.clone();
        worker::run(py, move |cancel| own.interreduce(cancel))?.map_err(refused)
    }

    fn basis(
        &self,
        py: Python,
        limits: Limits,
        max_degree: Option<u32>,
        exact: bool,
    ) -> PyResult<Basis> {
        let (own, mut options) = (self.clone(), Options::default());
        options.time = limits.time();
        options.memory = Some(limits.process_memory());
        options.threads = Some(limits.jobs);
        (options.max_degree, options.exact) = (max_degree, exact);
        let complete = move |cancel: &_| {
            let basis = own.complete(&options, cancel)?;
            Ok(Basis { elements: own.with(basis.elements()), basis: Arc::new(basis) })
        };
        worker::run(py, complete)?.map_err(refused)
    }
}

#[pyclass(frozen)]
pub struct Basis {
    basis: Arc<ideal::Basis>,
    #[pyo3(get)]
    elements: Ideal,
}

#[pymethods]
impl Basis {
    #[getter]
    fn limit(&self) -> Option<&str> {
        self.basis.limit().map(|limit| match limit {
            Limit::Degree => "degree",
            Limit::Memory => "memory",
            _ => "time",
        })
    }

    #[getter]
    fn probable(&self) -> bool {
        self.basis.is_probable()
    }

    fn normal_forms(&self, py: Python, polynomials: &Ideal) -> PyResult<Ideal> {
        let (basis, all) = (Arc::clone(&self.basis), Arc::clone(&polynomials.generators));
        let reduce = move |_: &_| all.iter().map(|one| basis.normal_form(one)).collect();
        let reduced: Result<Vec<_>, _> = worker::run(py, reduce)?;
        Ok(polynomials.with(reduced.map_err(refused)?))
    }
}
