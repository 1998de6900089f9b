//! `prove check`: replays a saved certificate against its input.

use kernel::file::LARGEST_FILE;
use miette::miette;

use super::Status;
use super::arguments::CheckArguments;
use super::inputs::{self, Files, shown};
use super::output::Output;
use super::terminal::{self, complain};
use crate::report::{counted, painted};
use crate::syntax::printable;
use crate::{Certificate, Check, Validity, Verdict};

pub fn run(arguments: &CheckArguments) -> miette::Result<Status> {
    if arguments.file == *"-" && arguments.certificate == *"-" {
        return Err(miette!("only one of the two files can come from standard input"));
    }
    let files = Files::default();
    let source = files.source(&arguments.file)?;
    if source.is_empty() {
        return Err(inputs::nothing_to_prove(&source));
    }
    for warning in source.warnings() {
        terminal::warn(warning);
    }
    let mut taken = vec![arguments.file.clone(), arguments.certificate.clone()];
    taken.extend(files.used.take());
    let lean = arguments.lean.as_deref().map(|path| Output::reserve("--lean", path, &taken));
    let lean = lean.transpose()?;
    let bytes = inputs::bytes(&arguments.certificate, LARGEST_FILE)?;
    let certificate = match Certificate::from_bytes(&bytes) {
        Ok(certificate) => certificate,
        Err(error) => {
            complain(&miette!("{}: {error}", shown(&arguments.certificate)));
            return Ok(if error.is_newer() { Status::Error } else { Status::Failure });
        }
    };
    let checks = source.check(&certificate);
    let count =
        |wanted: fn(&Validity) -> bool| checks.iter().filter(|c| wanted(&c.validity)).count();
    let invalid = count(|validity| matches!(validity, Validity::Invalid(_)));
    let missing = count(|validity| matches!(validity, Validity::Missing));
    let (status, summary) = if invalid > 0 {
        (Status::Failure, "The certificate is NOT valid.".to_owned())
    } else if missing == checks.len() {
        (Status::Unknown, "The certificate is empty: it shows nothing.".to_owned())
    } else if missing > 0 {
        let rest = counted(missing, "theorem");
        (
            Status::Success,
            format!("Every entry is valid, but the certificate says nothing about {rest}."),
        )
    } else {
        (Status::Success, "The certificate is valid.".to_owned())
    };
    let colour = terminal::has_colour(&std::io::stdout());
    let lines: String = checks.iter().map(|check| line(check, colour)).collect();
    terminal::print(format!("{lines}{summary}\n"))?;
    if let Some(output) = lean {
        let is_proved = |name: &str| {
            checks.iter().any(|check| check.theorem == name && check.validity == Validity::Proved)
        };
        output.write_lean(&source.to_lean(&certificate), is_proved)?;
    }
    Ok(status)
}

fn line(Check { theorem, validity }: &Check, colour: bool) -> String {
    let (word, verdict, remark) = match validity {
        Validity::Proved => ("proved ", Verdict::Proved, "the proof is valid"),
        Validity::Refuted => ("refuted", Verdict::Refuted, "the counterexample is valid"),
        Validity::Independent => (
            "unknown",
            Verdict::Unknown,
            "the model is valid, but shows only that the axioms listed for the theory are too weak; the theorem may still hold for its matrices or operators",
        ),
        Validity::Invalid(why) => ("invalid", Verdict::Refuted, why.as_str()),
        Validity::Missing => ("missing", Verdict::Unknown, "the certificate has no entry for it"),
    };
    format!("{}  {}: {remark}\n", painted(word, verdict, colour), printable(theorem))
}
