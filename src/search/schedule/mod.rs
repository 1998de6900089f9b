//! Divides a theorem into problems, and the work among the attempts at them.

mod attempt;
mod library;
mod plan;
mod portfolio;
mod scheduler;

pub use scheduler::Scheduler;
