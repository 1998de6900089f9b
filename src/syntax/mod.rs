//! Text to a tree with spans. Knows nothing of sorts, nor what a name stands for.

mod brackets;
mod context;
mod decode;
mod doubts;
mod error;
pub mod foreign;
pub mod marks;
mod names;
mod parser;
mod source;
mod token;
pub mod tree;

pub use decode::decode;
pub use error::{Fault, ReadError};
pub use parser::{Parsed, parse};
pub use source::{FileId, Sources, Span, printable};
pub use token::{ITEM_WORDS, RESERVED_WORDS};
