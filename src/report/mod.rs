//! Results as text, JSON, LaTeX and HTML. Knows nothing of how they were found.
//!
//! A proof goes through `reading` (what each step means, in the user's notation), `outline` (the
//! scopes) and `argument` (the sentences) to a `page`, which `text` or `latex` lays out.

mod account;
mod argument;
mod chain;
mod counterexample;
mod digest;
mod goals;
mod identity;
mod inequality;
mod json;
mod labels;
mod latex;
pub mod lean;
mod naming;
mod notation;
mod outline;
mod page;
pub mod premises;
mod reading;
mod reply;
mod roles;
mod style;
#[cfg(test)]
mod tests;
mod text;
mod theorem;
mod verdict;

pub use account::{
    Account, Necessity, Need, Note, Notes, Outcome, Proved, Shown, Unknown, Verdict,
};
pub use digest::{Digest, Introduced, Witness};
pub use goals::{dot, goals};
pub use json::to_json;
pub use latex::{to_html, to_latex};
pub use page::counted;
pub use reply::{Reply, witnesses_of};
pub use style::{Detail, Style, View, painted};
pub use verdict::to_text;
