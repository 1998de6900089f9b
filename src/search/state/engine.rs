//! The completion behind an ideal: in the free algebra, or with central scalars.

use itertools::Either;

use crate::algebra::{Letter, Polynomial, Sort};
use crate::completion::{Central, Completion, Element};

#[derive(Clone)]
pub enum Engine {
    Free(Box<Completion>),
    Central(Box<Central>),
}

/// Defines methods that both completions have.
macro_rules! forward {
    ($(fn $name:ident($this:ident: $kind:ty $(, $argument:ident: $type:ty)*) -> $result:ty;)*) => {
        $(pub fn $name($this: $kind $(, $argument: $type)*) -> $result {
            match $this {
                Self::Free(own) => own.$name($($argument),*),
                Self::Central(own) => own.$name($($argument),*),
            }
        })*
    };
}

impl Engine {
    forward! {
        fn add_letter(self: &mut Self, sort: Sort, weight: u32, block: u32) -> Letter;
        fn add_generator(self: &mut Self, polynomial: Polynomial, sort: Sort, tag: u32) -> ();
        fn run(self: &mut Self, work: u64) -> bool;
        fn normal_form(self: &mut Self, polynomial: &Polynomial, sort: Sort) -> Polynomial;
        fn member(self: &mut Self, polynomial: &Polynomial, sort: Sort) -> Option<Element>;
        fn is_reducible(self: &mut Self, word: &[Letter]) -> bool;
        fn work(self: &Self) -> u64;
        fn version(self: &Self) -> u64;
        fn memory(self: &Self) -> usize;
    }

    /// Sets the work after which a normal form is given up.
    pub fn set_patience(&mut self, patience: u64) {
        match self {
            Self::Free(own) => own.set_limits(u64::MAX, patience),
            Self::Central(own) => own.patience = patience,
        }
    }

    /// See [`Completion::torsion`].
    pub fn torsion(&mut self, word: &[Letter], sort: Sort) -> Vec<Polynomial> {
        match self {
            Self::Free(own) => own.torsion(word, sort),
            Self::Central(_) => Vec::new(),
        }
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        match self {
            Self::Free(own) => Either::Left(own.elements()),
            Self::Central(own) => Either::Right(own.elements()),
        }
    }

    pub fn central(&mut self) -> Option<&mut Central> {
        match self {
            Self::Free(_) => None,
            Self::Central(own) => Some(own),
        }
    }
}
