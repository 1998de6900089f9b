//! `prove basis`: the Gröbner basis of a `.ms` file, or of the assumptions of a `.op` file.
//!
//! Invariant: standard output gets a valid `.ms` file or one line of JSON, and
//! everything else goes to standard error.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use itertools::Itertools;
use miette::{Report, miette};

use crate::ideal::{Assumptions, Basis, Coefficients, Error, Ideal, Limit, Options, Progress};
use crate::statement::{self, Loader};
use crate::syntax::{decode, printable};

const LARGEST_FILE: u64 = 1 << 29;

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

Exit status: 0 complete or done up to --max-degree, 2 an error, 3 stopped early.")]
pub struct BasisArguments {
    /// A .ms file, a .op file for the ideal of its assumptions, or - to read .ms from standard input
    file: PathBuf,
    /// Leave out generators and overlaps above this degree
    #[arg(long, value_name = "N")]
    max_degree: Option<u32>,
    /// Stop after this many seconds and print the partial basis; 0 for no limit
    #[arg(long, value_name = "S", default_value = "0", value_parser = seconds)]
    timeout: Duration,
    /// Stop at about this many megabytes and print the partial basis; 0 for no limit
    #[arg(long, value_name = "MB", default_value_t = 4096)]
    max_memory: usize,
    /// Compute over this ring instead of the file's: integers, rationals, or a prime
    #[arg(long, value_name = "RING", value_parser = ring)]
    over: Option<Coefficients>,
    /// All variables, smallest first; a `;` starts a block that is eliminated: 'x,y;t'
    #[arg(long, value_name = "VARIABLES")]
    order: Option<String>,
    /// What variables add to the degree, where that is not 1: x=2,y=3
    #[arg(long, value_name = "NAME=N", value_delimiter = ',', value_parser = weight)]
    weights: Vec<(String, u32)>,
    /// Write each element in terms of the generators to this file; - for comments after the basis
    #[arg(long, value_name = "PATH")]
    cofactors: Option<PathBuf>,
    /// Over the rationals, never rely on primes; this can be far slower
    #[arg(long)]
    exact: bool,
    /// Print one line of JSON with the size of the basis, instead of the basis
    #[arg(long)]
    json: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("write a number of seconds, such as 60 or 0.5")
}

fn ring(text: &str) -> Result<Coefficients, &'static str> {
    match text.to_lowercase().as_str() {
        "integers" | "z" => Ok(Coefficients::Integers),
        "rationals" | "q" | "0" => Ok(Coefficients::Rationals),
        number => (number.parse().map(Coefficients::Modulo))
            .map_err(|_| "write `integers`, `rationals`, or a prime below 2^31"),
    }
}

fn weight(text: &str) -> Result<(String, u32), &'static str> {
    let parts = text.split_once('=');
    let parts =
        parts.and_then(|(name, weight)| Some((name.trim().into(), weight.trim().parse().ok()?)));
    parts.ok_or("write a variable and its weight, such as x=2")
}

pub fn run(arguments: BasisArguments, interrupted: &AtomicBool) -> ExitCode {
    attempt(&arguments, interrupted).unwrap_or_else(|report| {
        tell(format_args!("{report:?}"));
        ExitCode::from(2)
    })
}

/// Says something on standard error, which may be closed.
fn tell(message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{message}").ok();
}

fn attempt(arguments: &BasisArguments, interrupted: &AtomicBool) -> Result<ExitCode, Report> {
    let ideal = configure(read(&arguments.file)?, arguments)?;
    let cofactors = arguments
        .cofactors
        .as_deref()
        .map(|path| create(path, arguments))
        .transpose()?;
    let mut options = Options::default();
    options.max_degree = arguments.max_degree;
    options.time = Some(arguments.timeout).filter(|time| !time.is_zero());
    options.memory = Some(arguments.max_memory.saturating_mul(1 << 20)).filter(|&bytes| bytes > 0);
    options.threads = arguments.jobs.map(usize::from);
    options.cofactors = cofactors.is_some();
    options.exact = arguments.exact;

    let started = Instant::now();
    let basis = compute(&ideal, &options, interrupted);
    let seconds = started.elapsed().as_secs_f64();

    let mut out = BufWriter::new(io::stdout().lock());
    let printed = match arguments.json {
        true => writeln!(out, "{}", json(&basis, seconds)),
        false => write!(out, "{basis}"),
    };
    let mut printed = printed.and_then(|()| out.flush());
    match cofactors {
        Some(Some(file)) => write_cofactors(&ideal, &basis, "", BufWriter::new(file))
            .map_err(|error| miette!("cannot write the cofactors: {error}"))?,
        Some(None) => printed = printed.and_then(|()| write_cofactors(&ideal, &basis, "# ", out)),
        None => {}
    }
    match printed {
        Ok(()) => tell(summary(&basis, arguments, seconds)),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(error) => return Err(miette!("cannot write the basis: {error}")),
    }
    Ok(ExitCode::from(
        if matches!(basis.limit(), None | Some(Limit::Degree)) {
            0
        } else {
            3
        },
    ))
}

fn read(path: &Path) -> Result<Ideal, Report> {
    let name = if path == "-" {
        "standard input".into()
    } else {
        path.to_string_lossy()
    };
    let shown = printable(&name);
    let bytes = match path == "-" {
        true => read_limited(io::stdin()),
        false => File::open(path).and_then(read_limited),
    };
    let bytes = bytes.map_err(|error| {
        miette!(
            help = "give one .ms or .op file",
            "cannot read {shown}: {error}"
        )
    })?;
    let text = decode(&bytes)
        .map_err(|error| Report::new(error).wrap_err(format!("cannot read {shown}")))?;
    if !path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("op"))
    {
        return Ok(Ideal::read(&name, &text)?);
    }
    let assumptions = match Assumptions::new(&statement::read_assumptions(&name, &text, &Files)?) {
        Err(Error::VariableCount) => {
            let help = "the ideal comes from `given` and `assume` items, not from theorems:\n\
                        given A, B: U -> U;\nassume A B A = A;";
            return Err(miette!(
                help = help,
                "{shown} gives no operators, or too many"
            ));
        }
        other => other?,
    };
    for (name, meaning) in &assumptions.legend {
        tell(format_args!("{name} stands for {meaning}"));
    }
    for formula in &assumptions.left_out {
        tell(format_args!(
            "left out, since it is not an equation between polynomials: {formula}"
        ));
    }
    if assumptions.sorted {
        tell("only products that fit the sorts are formed, and 1 is the identity that fits");
    }
    Ok(assumptions.ideal)
}

fn read_limited(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match source.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 {
        ..=LARGEST_FILE => Ok(bytes),
        _ => Err(io::Error::other(format!(
            "it is larger than {} MB",
            LARGEST_FILE >> 20
        ))),
    }
}

struct Files;

impl Loader for Files {
    fn load(&self, from: &str, path: &str) -> Result<(String, Vec<u8>), String> {
        let load = || -> io::Result<_> {
            let path = Path::new(from).with_file_name(path).canonicalize()?;
            Ok((
                path.to_string_lossy().into(),
                read_limited(File::open(&path)?)?,
            ))
        };
        load().map_err(|error| error.to_string())
    }
}

fn configure(mut ideal: Ideal, arguments: &BasisArguments) -> Result<Ideal, Report> {
    let variables = ideal.variables().take(50).join(",");
    let blame = |option: &str, error: Error| {
        let help = miette::Diagnostic::help(&error).map(|help| help.to_string());
        let help = help.unwrap_or_else(|| format!("the variables are {variables}"));
        miette!(help = help, "{option}: {error}")
    };
    if let Some(coefficients) = arguments.over {
        ideal
            .set_coefficients(coefficients)
            .map_err(|error| blame("--over", error))?;
    }
    if let Some(order) = &arguments.order {
        let names = |block| {
            str::split(block, [',', ' '])
                .filter(|name| !name.is_empty())
                .collect()
        };
        let blocks: Vec<Vec<_>> = order.split(';').map(names).collect();
        ideal
            .set_order(&blocks)
            .map_err(|error| blame("--order", error))?;
    }
    for (name, weight) in &arguments.weights {
        ideal
            .set_weight(name, *weight)
            .map_err(|error| blame("--weights", error))?;
    }
    Ok(ideal)
}

/// Opens the file for the cofactors before the work, so that a bad path loses none. `None`
/// stands for standard output.
fn create(path: &Path, arguments: &BasisArguments) -> Result<Option<File>, Report> {
    let (shown, help) = (
        printable(&path.to_string_lossy()),
        "give --cofactors the path of a new file",
    );
    let real = path.canonicalize().ok();
    if path == "-" && arguments.json {
        Err(miette!(
            help = help,
            "cofactors and JSON cannot share standard output"
        ))
    } else if path == "-" {
        Ok(None)
    } else if real.is_some() && real == arguments.file.canonicalize().ok() {
        Err(miette!(
            help = help,
            "the cofactors would overwrite the input {shown}"
        ))
    } else {
        File::create(path)
            .map(Some)
            .map_err(|error| miette!(help = help, "cannot write {shown}: {error}"))
    }
}

fn compute(ideal: &Ideal, options: &Options, interrupted: &AtomicBool) -> Basis {
    let (started, terminal) = (Instant::now(), io::stderr().is_terminal());
    let bar = std::sync::OnceLock::new();
    let basis = ideal.basis_observed(
        options,
        |Progress {
             degree,
             elements,
             memory,
             ..
         }| {
            if terminal && started.elapsed() > Duration::from_secs(1) {
                let bar = bar.get_or_init(|| {
                    let style = ProgressStyle::with_template("{elapsed} {wide_msg}")
                        .expect("a valid template");
                    ProgressBar::new_spinner()
                        .with_style(style)
                        .with_elapsed(started.elapsed())
                });
                let memory = HumanBytes(memory as u64);
                bar.set_message(format!(
                    "degree {degree}, {elements} elements, {memory}; Ctrl-C prints what there is"
                ));
            }
            match interrupted.load(Ordering::Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        },
    );
    if let Some(bar) = bar.get() {
        bar.finish_and_clear();
    }
    basis
}

fn write_cofactors(
    ideal: &Ideal,
    basis: &Basis,
    prefix: &str,
    mut out: impl Write,
) -> io::Result<()> {
    for (number, generator) in (1..).zip(ideal.generators()) {
        writeln!(
            out,
            "{prefix}f[{number}] = {}",
            ideal.show(generator).map_err(io::Error::other)?
        )?;
    }
    for identity in basis.cofactors().unwrap_or_default() {
        writeln!(out, "{prefix}{}", basis.show_identity(&identity))?;
    }
    out.flush()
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
        Some(Limit::Degree) => format!(
            "basis truncated at degree {}",
            arguments.max_degree.unwrap_or(0)
        ),
        Some(Limit::Time) => "partial basis, truncated by --timeout".to_owned(),
        Some(Limit::Memory) => format!(
            "partial basis, truncated by --max-memory {}",
            arguments.max_memory
        ),
        Some(Limit::Stopped) => "partial basis, truncated by Ctrl-C".to_owned(),
    };
    let count =
        |number: usize, noun| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let (elements, terms) = (
        count(basis.elements().len(), "element"),
        count(basis.term_count(), "term"),
    );
    let doubt = match basis.is_probable() {
        true => "\nprobable: found modulo primes and not verified; --exact avoids primes",
        false => "",
    };
    format!("{state}: {elements}, {terms}, {seconds:.3} s{doubt}")
}
