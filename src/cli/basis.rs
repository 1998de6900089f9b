//! `prove basis`: the Gröbner basis of a `.ms` file, or of the assumptions of a `.op` file.
//!
//! Invariant: standard output gets the `.ms` format or one line of JSON, and
//! everything else goes to standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use itertools::Itertools;
use miette::{Report, miette};

use super::inputs::{self, Files, is_op, shown};
use super::machine::safe_memory;
use super::output::Output;
use super::progress::Meter;
use super::terminal::tell;
use super::units::{bytes, seconds};
use super::{Status, interruption};
use crate::ideal::{
    Assumptions, Basis, Coefficients, Error, Ideal, Limit, Options, Progress, read_remarking,
};
use crate::report::counted;
use crate::statement::read_assumptions;
use crate::syntax::decode;

const LARGEST_FILE: usize = 1 << 29;

#[derive(clap::Args)]
#[command(after_help = "\
A .ms file lists the variables (smallest first), the characteristic and the generators:
  x,y
  0
  x*y*x - x*y,
  y*x^2*y - y

Examples:
  prove basis ideal.ms --max-degree 10
  prove basis ideal.ms --order 'x,y;t' --timeout 60

Exit status: 0 complete or done up to --max-degree, 2 an error, 3 stopped early or not verified.")]
pub struct BasisArguments {
    /// A .ms file, a .op file for the ideal of its assumptions, or - to read .ms from standard input
    file: PathBuf,
    /// Leave out generators and overlaps above this degree
    #[arg(long, value_name = "N")]
    max_degree: Option<u32>,
    /// Stop after this many seconds and print the partial basis; 0 for no limit
    #[arg(long, short, value_name = "S", default_value = "0", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    timeout: Duration,
    /// Stop at about this much memory, such as 500M or 8G; 0 for no limit [default: half of the machine's]
    #[arg(long, alias = "max-memory", value_name = "SIZE", value_parser = bytes)]
    memory: Option<usize>,
    /// Compute over this ring instead of the file's: integers, rationals, or a prime
    #[arg(long, value_name = "RING", value_parser = ring)]
    over: Option<Coefficients>,
    /// All variables, smallest first; a `;` starts a block that is eliminated: 'x,y;t'
    #[arg(long, value_name = "VARIABLES")]
    order: Option<String>,
    /// What variables add to the degree, where that is not 1: x=2,y=3
    #[arg(long, value_name = "NAME=N", value_parser = weights)]
    weights: Vec<Weights>,
    /// Write each element in terms of the generators to this file; - for comments after the basis
    #[arg(long, value_name = "PATH")]
    cofactors: Option<PathBuf>,
    /// Over the rationals, never rely on primes; this can be far slower
    #[arg(long)]
    exact: bool,
    /// Prove a basis right that was found modulo primes
    #[arg(long)]
    verify: bool,
    /// Fix the primes, which are otherwise drawn at random
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print one line of JSON with the size of the basis, instead of the basis
    #[arg(long)]
    json: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

fn ring(text: &str) -> Result<Coefficients, &'static str> {
    match text.to_lowercase().as_str() {
        "integers" | "z" => Ok(Coefficients::Integers),
        "rationals" | "q" | "0" => Ok(Coefficients::Rationals),
        number => (number.parse().map(Coefficients::Modulo))
            .map_err(|_| "write `integers`, `rationals`, or a prime below 2^31"),
    }
}

/// Splits at the separators, except inside the index of a name such as `a[1,2]`.
fn items<'a>(text: &'a str, separators: &'a [char]) -> impl Iterator<Item = &'a str> {
    let mut in_index = false;
    text.split(move |c| {
        in_index = matches!(c, '(' | '[') || in_index && !matches!(c, ')' | ']');
        !in_index && separators.contains(&c)
    })
}

type Weights = Vec<(String, u32)>;

fn weights(text: &str) -> Result<Weights, &'static str> {
    items(text, &[',']).map(weight).collect()
}

fn weight(text: &str) -> Result<(String, u32), &'static str> {
    let parts = text.split_once('=');
    let parts =
        parts.and_then(|(name, weight)| Some((name.trim().into(), weight.trim().parse().ok()?)));
    parts.ok_or("write a variable and its weight, such as x=2")
}

pub fn run(arguments: &BasisArguments) -> Result<Status, Report> {
    let files = Files::default();
    let (ideal, continued) = read(&arguments.file, &files)?;
    let ideal = configure(ideal, arguments)?;
    let interrupted = &interruption();
    let taken = [files.used.take(), vec![arguments.file.clone()]].concat();
    let path = arguments.cofactors.as_deref().filter(|&path| path != "-" || arguments.json);
    let file = path.map(|path| Output::reserve("--cofactors", path, &taken)).transpose()?;
    let options = Options {
        max_degree: arguments.max_degree,
        time: Some(arguments.timeout).filter(|time| !time.is_zero()),
        memory: Some(arguments.memory.unwrap_or_else(safe_memory)).filter(|&bytes| bytes > 0),
        threads: arguments.jobs.map(usize::from),
        cofactors: arguments.cofactors.is_some(),
        exact: arguments.exact,
        verify: arguments.verify,
        seed: arguments.seed,
    };

    announce(&ideal, continued, arguments);
    let started = Instant::now();
    let basis = compute(&ideal, &options, interrupted);
    let seconds = started.elapsed().as_secs_f64();

    let mut out = BufWriter::new(io::stdout().lock());
    let printed = match arguments.json {
        true => writeln!(out, "{}", json(&basis, seconds)),
        false => write!(out, "{basis}"),
    };
    let mut printed = printed.and_then(|()| out.flush());
    match file {
        Some(file) => file.write(cofactors(&ideal, &basis, ""))?,
        None if options.cofactors && printed.is_ok() => {
            printed = write!(out, "{}", cofactors(&ideal, &basis, "# ")).and_then(|()| out.flush());
        }
        None => {}
    }
    match printed {
        Ok(()) => tell(summary(&basis, arguments, seconds)),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(error) => return Err(miette!("cannot write the basis: {error}")),
    }
    Ok(match basis.limit() {
        _ if arguments.verify && basis.is_probable() => Status::Unknown,
        None | Some(Limit::Degree) => Status::Success,
        Some(_) => Status::Unknown,
    })
}

/// Says how the input was understood, before a computation that may never end.
fn announce(ideal: &Ideal, continued: Option<usize>, arguments: &BasisArguments) {
    let generators = counted(ideal.generators().len(), "generator");
    let variables = counted(ideal.variables().len(), "variable");
    let above = arguments.max_degree.map_or(0, |degree| ideal.generators_above(degree));
    match above {
        0 => tell(format_args!("read {generators} in {variables}")),
        _ => tell(format_args!(
            "read {generators} in {variables}; --max-degree leaves out {}",
            counted(above, "generator")
        )),
    }
    if let Some(line) = continued {
        tell(format_args!(
            "line {line} continues the generator before it; only a comma starts a new one"
        ));
    }
    let lines = ideal.blocks().count();
    if lines > 1 && arguments.order.is_none() {
        tell(format_args!(
            "the variables are on {lines} lines, so this is an elimination order, in which later \
             lines are eliminated first; for the order by degree, write them on one line"
        ));
    }
}

/// The ideal, and the first line of a `.ms` file that may lack a comma before it.
fn read(path: &Path, files: &Files) -> Result<(Ideal, Option<usize>), Report> {
    let shown = shown(path);
    let text = decode(&inputs::bytes(path, LARGEST_FILE)?)
        .map_err(|error| Report::new(error).wrap_err(format!("cannot read {shown}")))?;
    if !is_op(path) {
        let reading = read_remarking(&shown, &text)?;
        return Ok((reading.ideal, reading.continued));
    }
    let statement = read_assumptions(&path.to_string_lossy(), &text, files.rooted_at(path))?;
    let assumptions = match Assumptions::new(&statement) {
        Err(Error::VariableCount) if statement.parameters.variables.is_empty() => {
            let help = "the ideal comes from `given` and `assume` items, not from theorems:\n\
                        given A, B: U -> U;\nassume A B A = A;";
            return Err(miette!(help = help, "{shown} gives no operators"));
        }
        other => other?,
    };
    for (name, meaning) in &assumptions.legend {
        tell(format_args!("{name} stands for {meaning}"));
    }
    for formula in &assumptions.left_out {
        tell(format_args!("left out, since it is not an equation between polynomials: {formula}"));
    }
    if assumptions.sorted {
        tell("only products that fit the sorts are formed, and 1 is the identity that fits");
    }
    Ok((assumptions.ideal, None))
}

fn configure(mut ideal: Ideal, arguments: &BasisArguments) -> Result<Ideal, Report> {
    let variables = ideal.variables().take(50).join(",");
    let blame = |option: &str, error: Error| match miette::Diagnostic::help(&error) {
        Some(help) => miette!(help = help.to_string(), "{option}: {error}"),
        None if matches!(error, Error::BadWeight) => miette!("{option}: {error}"),
        None => miette!(help = format!("the variables are {variables}"), "{option}: {error}"),
    };
    if let Some(coefficients) = arguments.over {
        ideal.set_coefficients(coefficients).map_err(|error| blame("--over", error))?;
    }
    if let Some(order) = &arguments.order {
        let names = |block| items(block, &[',', ' ']).filter(|name| !name.is_empty()).collect();
        let blocks: Vec<Vec<_>> = order.split(';').map(names).collect();
        ideal.set_order(&blocks).map_err(|error| blame("--order", error))?;
    }
    for (name, weight) in arguments.weights.iter().flatten() {
        ideal.set_weight(name, *weight).map_err(|error| blame("--weights", error))?;
    }
    Ok(ideal)
}

fn compute(ideal: &Ideal, options: &Options, interrupted: &AtomicBool) -> Basis {
    let meter = Meter::new();
    let observe = |progress: Progress| {
        let (degree, elements, megabytes) =
            (progress.degree, progress.elements, progress.memory >> 20);
        meter.show(|| format!("degree {degree}, {elements} elements, {megabytes} MB"));
        match interrupted.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    };
    meter.during(|| ideal.basis_observed(options, observe))
}

/// The numbered generators and the identities, each on a line that starts with `prefix`.
fn cofactors(ideal: &Ideal, basis: &Basis, prefix: &str) -> impl Display {
    let mark = ideal.member_mark();
    fmt::from_fn(move |out| {
        for (number, generator) in (1..).zip(ideal.generators()) {
            let generator = ideal.show(generator).map_err(|_| fmt::Error)?;
            writeln!(out, "{prefix}f{mark}[{number}] = {generator}")?;
        }
        (basis.identities()).try_for_each(|identity| {
            writeln!(out, "{prefix}{}", basis.show_identity(&identity, &mark))
        })
    })
}

fn json(basis: &Basis, seconds: f64) -> serde_json::Value {
    serde_json::json!({
        "basis_size": basis.elements().len(),
        "terms": basis.term_count(),
        "complete": basis.is_complete(),
        "limit": basis.limit().map(|limit| match limit {
            Limit::Degree => "degree",
            Limit::Time => "time",
            Limit::Memory => "memory",
            Limit::Stopped => "interrupted",
        }),
        "probable": basis.is_probable(),
        "seconds": (seconds * 1e6).round() / 1e6,
    })
}

fn summary(basis: &Basis, arguments: &BasisArguments, seconds: f64) -> String {
    let state = match basis.limit() {
        None => "complete basis".to_owned(),
        Some(Limit::Degree) => {
            format!("basis truncated at degree {}", arguments.max_degree.unwrap_or(0))
        }
        Some(Limit::Time) => "partial basis, truncated by --timeout".to_owned(),
        Some(Limit::Memory) => "partial basis, truncated by --memory".to_owned(),
        Some(Limit::Stopped) => "partial basis, truncated by an interrupt".to_owned(),
    };
    let (elements, terms) =
        (counted(basis.elements().len(), "element"), counted(basis.term_count(), "term"));
    let doubt = match (basis.is_probable(), arguments.verify) {
        (true, false) => "\nprobable: found modulo random primes; --verify proves it",
        (true, true) => {
            "\nprobable: found modulo random primes, and stopped before it could be verified"
        }
        (false, true) => "\nverified: the result does not rest on primes",
        (false, false) => "",
    };
    format!("{state}: {elements}, {terms}, {seconds:.3} s{doubt}")
}
