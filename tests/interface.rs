//! A program that uses every public item of each release. It may grow, and must never change.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use opprove::{
    Certificate, CertificateError, Check, Detail, Introduced, Loader, Necessity, Need, Options,
    Progress, ReadError, Reason, Report, Run, Source, Style, Validity, Verdict, View, Witness,
    ideal, to_latex,
};

struct Definitions;

impl Loader for Definitions {
    fn load(&self, _from: &str, path: &str) -> Result<(String, Vec<u8>), String> {
        Ok((path.to_owned(), b"def le(A, B) := range_le(A, B);".to_vec()))
    }
}

const TEXT: &str = r#"use "definitions.op";
    theorem order: forall A, B, C. le(A, B) and le(B, C) and A = A -> le(A, C);
    theorem swap: forall A, B. A B = B A;
    given P; assume P P = P; simplify P P P;"#;

fn options() -> Options {
    let mut options = Options::default();
    assert_eq!(options.timeout, Some(Duration::from_secs(10)));
    options.timeout = None;
    options.work = Some(100_000_000_u64);
    options.memory = None::<usize>;
    options.jobs = 1_usize;
    options.only = None::<String>;
    options.shorten = true;
    options.minimise = true;
    options.answers = 1_usize;
    options
}

#[test]
fn the_types_keep_their_traits() {
    fn shared<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    fn plain<T: Copy + Eq + std::fmt::Debug>() {}
    fn data<T: Clone + Eq + std::fmt::Debug>() {}
    fn saved<T: serde::Serialize>() {}
    fn error<T: std::error::Error + Send + Sync + 'static>() {}
    fn diagnostic<T: miette::Diagnostic>() {}
    shared::<(Source, Report, Certificate, Options, Style, Necessity)>();
    shared::<(ideal::Ideal, ideal::Basis, ideal::Options, ideal::Progress)>();
    plain::<(Verdict, Reason, Need, View, Detail)>();
    plain::<(ideal::Coefficients, ideal::Limit, ideal::Member)>();
    data::<(Witness, Introduced, Check, Validity, ideal::Error)>();
    data::<(ideal::Number, ideal::Polynomial, ideal::Identity)>();
    saved::<(Verdict, Reason, Need, Witness, Introduced)>();
    error::<CertificateError>();
    diagnostic::<ReadError>();
    diagnostic::<ideal::Error>();

    // These two have no other variants, so a `match` needs no last arm.
    let verdicts = [Verdict::Proved, Verdict::Refuted, Verdict::Unknown];
    let name = |verdict| match verdict {
        Verdict::Proved => "proved",
        Verdict::Refuted => "refuted",
        Verdict::Unknown => "unknown",
    };
    assert_eq!(verdicts.map(name), verdicts.map(|one| one.to_string()));
    assert_eq!(HashSet::from(verdicts).len(), 3);
    let _ = |need| match need {
        Need::NotNeeded | Need::Needed | Need::Undecided => (),
    };
    let reasons = [
        Reason::Time,
        Reason::Work,
        Reason::Memory,
        Reason::Cancelled,
        Reason::Exhausted,
        Reason::Rejected,
    ];
    assert_eq!(
        serde_json::to_string(&reasons).unwrap(),
        r#"["time","work","memory","cancelled","exhausted","rejected"]"#
    );
}

#[test]
fn theorems_are_read_proved_shown_and_checked() {
    let error: ReadError = Source::read("bad.op", "A* = A").unwrap_err();
    assert_eq!((error.file(), error.position()), ("bad.op", (1, 2)));
    let source = Source::load("t.op", TEXT.as_bytes(), &Definitions).unwrap();
    assert_eq!((source.name(), source.is_empty()), ("t.op", false));
    assert!(source.theorems().eq(["order", "swap"]));

    let (cancel, seen) = (AtomicBool::new(false), AtomicBool::new(false));
    let observer = |progress: Progress| {
        let _: (&str, Option<&str>, u64) = (progress.theorem, progress.without, progress.work);
        seen.store(progress.settled <= progress.parts, Ordering::Relaxed);
    };
    let run: Run = source.prove(&options());
    let reports: Vec<Report> = run.cancel_on(&cancel).observe(&observer).collect();
    assert!(seen.load(Ordering::Relaxed));
    let [order, swap, question] = &reports[..] else {
        panic!("{reports:?}");
    };

    assert_eq!((order.theorem(), order.reason()), ("order", None));
    assert!(order.elapsed() > Duration::ZERO);
    let [Witness { variable, term, claim, .. }] = order.witnesses() else {
        panic!("{order:?}");
    };
    assert_eq!([variable, term, claim], ["X", "X_2 X_1", "le(A, C)"]);
    let Introduced { name, such_that, .. } = &order.introduced()[0];
    assert_eq!((&**name, such_that.as_deref()), ("X_1", Some("A = B X_1")));
    assert_eq!(order.unused(), ["A = A".to_owned()]);
    assert_eq!(order.warnings(), [] as [String; 0]);
    let spare: &Necessity = order.necessities().last().unwrap();
    assert_eq!((spare.hypothesis(), spare.inside(), spare.member()), ("A = A", None, None));
    assert_eq!((spare.need(), spare.dropped()), (Need::NotNeeded, true));
    assert_eq!(swap.verdict(), Verdict::Refuted);
    assert_eq!(
        (question.question(), question.answer()),
        (Some("simplify P P P"), Some("P P P = P"))
    );

    let mut style = Style::default();
    (style.width, style.colour) = (80, false);
    for detail in [Detail::Verdict, Detail::Normal, Detail::Full] {
        for view in [View::Auto, View::Chains, View::Cofactors] {
            (style.detail, style.view) = (detail, view);
            assert!(order.to_text(&style).starts_with("proved  order"));
        }
    }
    assert!(order.to_json().contains(r#""verdict":"proved""#));
    assert!(to_latex(&reports, View::default()).contains(r"\begin{proof}"));

    let mut certificate = Certificate::default();
    certificate.add(order);
    certificate.add(swap);
    let saved = certificate.to_string();
    let checks = source.check(&Certificate::from_bytes(saved.as_bytes()).unwrap());
    let found = checks.iter().map(|Check { theorem, validity, .. }| (&**theorem, validity));
    assert!(found.eq([
        ("order", &Validity::Proved),
        ("swap", &Validity::Refuted),
        ("question_1", &Validity::Missing)
    ]));
    let renamed: Certificate = saved.replace("\"swap\"", "\"other\"").parse().unwrap();
    assert!(
        matches!(&source.check(&renamed)[1].validity, Validity::Invalid(why) if !why.is_empty())
    );
    let error: CertificateError = "{}".parse::<Certificate>().unwrap_err();
    assert!(!error.is_newer());
}

#[test]
fn ideals_are_built_and_completed() -> Result<(), ideal::Error> {
    use ideal::{Coefficients, Error, Ideal, Identity, Limit, Member, Number, Polynomial, Summand};

    let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
    let half: Number = "1/2".parse()?;
    assert_eq!(half.to_string(), "1/2");
    let product = Polynomial::from_terms([(Number::from(1), [0, 1])]);
    assert!((&product - &x * &y + Polynomial::constant(0)).is_zero());
    assert!((-&x).terms().eq((-x.clone()).terms()));

    let mut ideal = Ideal::new(["x", "y"], Coefficients::Modulo(7))?;
    ideal.set_coefficients(Coefficients::Integers)?;
    ideal.set_coefficients(Coefficients::Rationals)?;
    ideal.set_order(&[vec!["x", "y"]])?;
    ideal.set_weight("x", 1)?;
    ideal.add_generator(&product - &y)?;
    assert_eq!(ideal.show(&product)?, "x*y");
    let read: Result<Ideal, ideal::ReadError> = Ideal::read("i.ms", &ideal.to_string());
    let read = read.unwrap();
    assert!(read.variables().eq(["x", "y"]) && read.generators().eq(ideal.generators()));
    assert_eq!(read.coefficients(), Coefficients::Rationals);

    let mut options = ideal::Options::default();
    (options.max_degree, options.time, options.memory) = (Some(9), None, None);
    (options.threads, options.cofactors, options.exact) = (Some(1), true, true);
    let basis: ideal::Basis = ideal.basis_observed(&options, |progress: ideal::Progress| {
        let _: (u64, usize, usize) = (progress.degree, progress.elements, progress.memory);
        ControlFlow::Continue(())
    });
    assert_eq!(basis.to_string(), ideal.basis(&options).to_string());
    assert!(basis.is_complete() && !basis.is_probable());
    let limits = [Limit::Degree, Limit::Time, Limit::Memory, Limit::Stopped];
    assert!(!limits.map(Some).contains(&basis.limit()));
    assert_eq!((basis.elements().len(), basis.term_count()), (1, 2));
    assert_eq!(basis.normal_form(&product)?, y);
    let Identity { subject, summands } = basis.cofactors().unwrap().remove(0);
    let Summand { coefficient, left, member, right } = &summands[0];
    assert_eq!((subject, *member), (Member::Element(0), Member::Generator(0)));
    assert_eq!((coefficient, left.len(), right.len()), (&1.into(), 0, 0));
    assert!(Member::Element(0) < Member::Intermediate(0));

    let errors = [
        Error::BadName(String::new()),
        Error::RepeatedVariable(String::new()),
        Error::UnknownVariable("z".to_owned()),
        Error::MissingVariable(String::new()),
        Error::VariableCount,
        Error::BadWeight,
        Error::LongWord,
        Error::NotPrime(4),
        Error::BadNumber(String::new()),
        Error::BadDenominator(half),
        Error::TooLarge,
    ];
    assert!(errors.contains(&ideal.set_weight("z", 1).unwrap_err()));
    Ok(())
}
