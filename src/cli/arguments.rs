//! The arguments of `prove`, from which clap also makes the help, the completions and the manual.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use super::basis::BasisArguments;
use super::units::{bytes, seconds};
use crate::View;
use crate::search::Technique;

const EXAMPLES: &str = "\
Examples:
  prove -e '(A B)^T = B^T A^T'
  prove laws.op --certificate laws.json
  prove check laws.op laws.json

Exit status: 0 all proved, 1 something refuted, 2 an error in the input or the call,
3 something unknown. 2 wins over 1, and 1 over 3.";

/// Proves or refutes statements about matrices and linear operators
#[derive(Parser)]
#[command(name = "prove", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub prove: ProveArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check a saved certificate against a .op file, with no search
    #[command(after_help = "\
Exit status: 0 every entry is valid, 1 something is not, 2 an error in the input or the call,
3 the certificate is empty.")]
    Check(CheckArguments),
    /// Show the sorts, and the ideal memberships that a file comes down to
    Goals(GoalsArguments),
    /// Compute a noncommutative Gröbner basis
    Basis(BasisArguments),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page; read it with `prove manual | man -l -`
    Manual,
}

#[derive(Args)]
pub struct ProveArguments {
    /// A .op file, a folder of them, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "formulas", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Prove this text as if it were a file
    #[arg(short = 'e', long = "expression", value_name = "FORMULA", allow_hyphen_values = true)]
    pub formulas: Vec<String>,
    /// Take each warning that a file may be misread for an error
    #[arg(long)]
    pub strict: bool,
    /// Settle only this theorem, after trying the lemmas above it
    #[arg(long, value_name = "NAME")]
    pub only: Option<String>,
    /// Search for shorter identities in each proof
    #[arg(long)]
    pub shorten: bool,
    /// Drop each hypothesis in turn, and say which are needed
    #[arg(long, alias = "minimize")]
    pub minimise: bool,
    /// The most answers to show for each question
    #[arg(long, value_name = "N", default_value = "5")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub answers: u16,

    /// Seconds for each theorem; 0 runs until there is a verdict
    #[arg(long, short, value_name = "S", default_value = "10", value_parser = seconds)]
    #[arg(allow_negative_numbers = true, help_heading = "Limits")]
    pub timeout: Duration,
    /// Give up at this much memory, such as 500M or 8G; 0 for no limit [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = "Limits")]
    pub memory: Option<usize>,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", help_heading = "Limits")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,

    /// Print one line of JSON for each theorem
    #[arg(long, conflicts_with_all = ["full", "quiet"], help_heading = "Output")]
    pub json: bool,
    /// Show long proofs in full
    #[arg(long, conflicts_with = "quiet", help_heading = "Output")]
    pub full: bool,
    /// Show only the verdicts
    #[arg(long, short, help_heading = "Output")]
    pub quiet: bool,
    /// How to show an identity
    #[arg(long, value_enum, default_value = "auto", help_heading = "Output")]
    pub view: ViewName,
    /// Save the evidence for every settled theorem of one input
    #[arg(long, value_name = "PATH", help_heading = "Output")]
    pub certificate: Option<PathBuf>,
    /// Write the theorems and their proofs as a LaTeX document
    #[arg(long, value_name = "PATH", help_heading = "Output")]
    pub latex: Option<PathBuf>,
    /// Write the proved theorems of one input and their proofs as a file that Lean 4 checks
    #[arg(long, value_name = "PATH", help_heading = "Output")]
    pub lean: Option<PathBuf>,

    /// Switch off a technique of the search, to measure it. Not a stable option
    #[arg(long, hide = true, value_name = "NAME", value_delimiter = ',')]
    pub without: Vec<Technique>,
}

#[derive(Args)]
pub struct CheckArguments {
    /// The .op file, or - for standard input
    pub file: PathBuf,
    /// What --certificate saved for it, or - for standard input
    pub certificate: PathBuf,
    /// Write the valid proofs as a file that Lean 4 checks
    #[arg(long, value_name = "PATH")]
    pub lean: Option<PathBuf>,
}

#[derive(Args)]
pub struct GoalsArguments {
    /// The .op file, or - for standard input
    pub file: PathBuf,
    /// Show only this theorem
    #[arg(long, value_name = "NAME")]
    pub only: Option<String>,
    /// Draw the objects and operators instead; pipe this into `dot -Tsvg`
    #[arg(long)]
    pub dot: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ViewName {
    Auto,
    #[value(alias = "chain")]
    Chains,
    Cofactors,
}

impl From<ViewName> for View {
    fn from(name: ViewName) -> Self {
        match name {
            ViewName::Auto => Self::Auto,
            ViewName::Chains => Self::Chains,
            ViewName::Cofactors => Self::Cofactors,
        }
    }
}

/// One page in roff, with a section for each command.
pub fn manual() -> Vec<u8> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let mut write = || -> std::io::Result<()> {
        let main = clap_mangen::Man::new(command.clone());
        main.render_title(&mut page)?;
        main.render_name_section(&mut page)?;
        main.render_synopsis_section(&mut page)?;
        main.render_options_section(&mut page)?;
        main.render_extra_section(&mut page)?;
        for inner in command.get_subcommands() {
            let (name, own) = (inner.get_name(), clap_mangen::Man::new(inner.clone()));
            let mut section = Vec::new();
            own.render_description_section(&mut section)?;
            own.render_synopsis_section(&mut section)?;
            own.render_options_section(&mut section)?;
            page.extend(format!(".SH \"PROVE {}\"\n", name.to_uppercase()).bytes());
            page.extend(String::from_utf8_lossy(&section).replace(".SH ", ".SS ").bytes());
        }
        Ok(())
    };
    write().expect("a vector takes any bytes");
    page
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Arguments::command().debug_assert();
    }

    #[test]
    fn sizes_and_times_are_read_with_their_units() {
        assert_eq!(["512", "512M", "0.5g", "0.5 GiB"].map(bytes), [Ok(1 << 29); 4]);
        assert!(["", "G", "-1", "8 gigs"].map(bytes).iter().all(Result::is_err));
        assert_eq!(["1.5", "1.5s"].map(seconds), [Ok(Duration::from_millis(1500)); 2]);
        assert!(["", "-1", "nan", "1m"].map(seconds).iter().all(Result::is_err));
        assert!(seconds("inf").is_ok());
    }
}
