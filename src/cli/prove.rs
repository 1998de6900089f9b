//! `prove FILE...`: settles each theorem, prints its report at once, and saves the evidence.
//!
//! Invariant: whatever ends a run early (Ctrl-C, a closed pipe, a bad file in a batch), what has
//! been settled is still saved.

use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;
use miette::miette;

use super::arguments::ProveArguments;
use super::inputs::{self, Files};
use super::output::Output;
use super::progress::Meter;
use super::terminal::{self, complain, tell};
use super::{Status, interruption, machine};
use crate::report::counted;
use crate::{Certificate, Detail, Options, Progress, Report, Source, Style, Verdict};

pub fn run(arguments: &ProveArguments) -> miette::Result<Status> {
    let files = Files::default();
    let inputs = arguments.files.iter().flat_map(|path| inputs::expand(path)).collect_vec();
    let count = inputs.len() + arguments.formulas.len();
    if arguments.certificate.is_some() && count > 1 {
        let help = "run `prove FILE --certificate PATH` once for each file";
        return Err(miette!(help = help, "a certificate is for one input, but there are {count}"));
    }
    if arguments.lean.is_some() && count > 1 {
        let help = "run `prove FILE --lean PATH` once for each file";
        return Err(miette!(help = help, "a Lean file is for one input, but there are {count}"));
    }
    let mut taken = inputs.iter().flatten().map(|input| input.path.clone()).collect_vec();
    let mut status = Status::Success;
    let mut sources = Vec::new();
    let typed = (arguments.formulas.iter()).map(|text| Ok((files.typed(text)?, false)));
    let read = (inputs.into_iter())
        .map(|input| input.and_then(|input| Ok((files.source(&input.path)?, input.is_found))));
    for source in typed.chain(read) {
        match source {
            Ok((source, _)) if arguments.strict && !source.warnings().is_empty() => {
                for warning in source.warnings() {
                    status = complain(&warning.clone().into());
                }
            }
            // A folder may hold the definitions that its other files use.
            Ok((source, is_found)) if source.is_empty() && !is_found => {
                status = complain(&inputs::nothing_to_prove(&source));
            }
            Ok((source, _)) => sources.push(source),
            Err(error) => status = complain(&error),
        }
    }
    match (sources.first(), &arguments.only) {
        (None, _) => return Ok(status),
        (Some(first), _) if sources.iter().all(Source::is_empty) => {
            return Err(inputs::nothing_to_prove(first));
        }
        (_, Some(name)) if !sources.iter().flat_map(Source::names).contains(&&**name) => {
            return Err(inputs::no_such_theorem(name, sources.iter().flat_map(Source::names)));
        }
        _ => {}
    }

    let interrupted = &interruption();
    taken.extend(files.used.take());
    let mut reserve = |option, path: &Option<_>| {
        let output = path.as_deref().map(|path| Output::reserve(option, path, &taken));
        taken.extend(Option::<std::path::PathBuf>::clone(path));
        output.transpose()
    };
    let certificate = reserve("--certificate", &arguments.certificate)?;
    let latex = reserve("--latex", &arguments.latex)?;
    let lean = reserve("--lean", &arguments.lean)?;

    let mut session = Session::new(arguments, interrupted);
    let keeps_reports = certificate.is_some() || latex.is_some() || lean.is_some();
    status = status.max(session.settle(&sources, keeps_reports));

    let mut evidence = Certificate::default();
    session.reports.iter().for_each(|report| evidence.add(report));
    if let Some(output) = certificate {
        status = status.max(saved(output.write(&evidence)));
    }
    if let Some(output) = latex {
        status = status
            .max(saved(output.write(crate::to_latex(&session.reports, arguments.view.into()))));
    }
    if let Some(output) = lean {
        let file = sources[0].to_lean(&evidence);
        // The other theorems have had their verdicts.
        let is_proved = |name: &str| {
            (session.reports.iter())
                .any(|one| one.theorem() == name && one.verdict() == Verdict::Proved)
        };
        status = status.max(saved(output.write_lean(&file, is_proved)));
    }
    Ok(status)
}

fn saved(result: miette::Result<()>) -> Status {
    result.map_or_else(|error| complain(&error), |()| Status::Success)
}

fn state(progress: Progress) -> String {
    let mut message = progress.theorem.to_owned();
    if progress.parts > 1 {
        message += &format!(": {} of {} parts proved", progress.settled, progress.parts);
    }
    message.extend(progress.without.map(|hypothesis| format!(", without {hypothesis}")));
    message
}

struct Session<'a> {
    arguments: &'a ProveArguments,
    interrupted: &'a AtomicBool,
    options: Options,
    style: Style,
    /// The verdicts on theorems so far, without those on questions.
    verdicts: Vec<Verdict>,
    /// The name of the theorem or question in the last report.
    last: Option<String>,
    reports: Vec<Report>,
    /// Whether standard output still takes text.
    is_read: bool,
    status: Status,
}

impl<'a> Session<'a> {
    fn new(arguments: &'a ProveArguments, interrupted: &'a AtomicBool) -> Self {
        let options = Options {
            timeout: Some(arguments.timeout).filter(|time| !time.is_zero()),
            memory: Some(arguments.memory.unwrap_or_else(machine::safe_memory))
                .filter(|&bytes| bytes > 0),
            jobs: arguments.jobs.map_or_else(machine::cores, usize::from),
            only: arguments.only.clone(),
            shorten: arguments.shorten,
            minimise: arguments.minimise,
            answers: arguments.answers.into(),
            without: arguments.without.clone(),
            ..Options::default()
        };
        let style = Style {
            view: arguments.view.into(),
            detail: match (arguments.quiet, arguments.full) {
                (true, _) => Detail::Verdict,
                (_, true) => Detail::Full,
                _ => Detail::Normal,
            },
            width: terminal::width().unwrap_or(Style::default().width),
            colour: terminal::has_colour(&std::io::stdout()),
        };
        Self {
            arguments,
            interrupted,
            options,
            style,
            verdicts: Vec::new(),
            last: None,
            reports: Vec::new(),
            is_read: true,
            status: Status::Success,
        }
    }

    fn settle(&mut self, sources: &[Source], keeps_reports: bool) -> Status {
        let meter = Meter::new();
        let observe = |progress: Progress| meter.show(|| state(progress));
        let mut untried = 0;
        for source in sources {
            let mut run = source.prove(&self.options).cancel_on(self.interrupted).observe(&observe);
            while (self.is_read || keeps_reports) && !self.interrupted.load(Ordering::Relaxed) {
                let Some(report) = meter.during(|| run.next()) else {
                    break;
                };
                self.announce(&report);
                self.reports.extend(keeps_reports.then_some(report));
            }
            untried += run.size_hint().0;
        }
        if untried > 0 {
            self.status = self.status.max(Status::Unknown);
        }
        if self.verdicts.len() > 1 && !self.arguments.json {
            let kinds = [Verdict::Proved, Verdict::Refuted, Verdict::Unknown].into_iter();
            let counts =
                kinds.map(|kind| (self.verdicts.iter().filter(|&&v| v == kind).count(), kind));
            let mut counts = counts
                .filter(|(count, _)| *count > 0)
                .map(|(count, kind)| format!("{count} {kind}"));
            self.print(&format!("\n{}\n", counts.join(", ")));
        }
        if untried > 0 && self.interrupted.load(Ordering::Relaxed) {
            tell(format_args!("Interrupted, with {} not tried.", counted(untried, "theorem")));
        }
        self.status
    }

    fn announce(&mut self, report: &Report) {
        // Under `--only`, the lemmas that are tried first do not affect the exit status.
        if (self.options.only.as_ref()).is_none_or(|name| name == report.theorem()) {
            self.status = self.status.max(report.verdict().into());
        }
        // Some signs of a misread file show only in the search, such as contradictory hypotheses.
        if self.arguments.strict && report.may_be_misread() {
            self.status = Status::Error;
        }
        let is_further_answer =
            report.question().is_some() && self.last.as_deref() == Some(report.theorem());
        let text = match self.arguments.json {
            true => report.to_json() + "\n",
            false if self.last.is_none() || self.arguments.quiet || is_further_answer => {
                report.to_text(&self.style)
            }
            false => format!("\n{}", report.to_text(&self.style)),
        };
        self.last = Some(report.theorem().to_owned());
        self.verdicts.extend(report.question().is_none().then(|| report.verdict()));
        self.print(&text);
    }

    fn print(&mut self, text: &str) {
        self.is_read = self.is_read
            && terminal::print(text).unwrap_or_else(|error| {
                self.status = complain(&error);
                false
            });
    }
}
