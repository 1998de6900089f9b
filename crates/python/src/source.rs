//! Sources, reports and certificates.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use opprove::{Certificate, Detail, Files, Options, Style, Validity, View};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::limits::Limits;
use crate::{errors, worker};

#[pyclass(frozen)]
pub struct Source(opprove::Source);

/// `opprove._source.Request`.
#[derive(FromPyObject)]
struct Request {
    limits: Limits,
    only: Option<String>,
    shorten: bool,
    minimise: bool,
    answers: usize,
}

#[pymethods]
impl Source {
    #[staticmethod]
    fn from_text(py: Python, text: String) -> PyResult<Self> {
        let read = move |_: &_| opprove::Source::load("text", text.as_bytes(), &Files::default());
        worker::run(py, read)?.map(Self).map_err(|error| errors::unreadable(&error))
    }

    #[staticmethod]
    fn from_file(py: Python, path: PathBuf) -> PyResult<Self> {
        let read = move |_: &_| Files::default().source(&path);
        worker::run(py, read)?.map(Self).map_err(|error| errors::unloadable(&error))
    }

    fn theorems(&self) -> Vec<&str> {
        self.0.theorems().collect()
    }

    /// Calls `take` with each report, as soon as there is one.
    fn prove(&self, py: Python, request: Request, take: &Bound<PyAny>) -> PyResult<()> {
        let (source, mut options) = (self.0.clone(), Options::default());
        options.timeout = request.limits.time();
        options.memory = Some(request.limits.process_memory());
        options.jobs = request.limits.jobs;
        options.only = request.only;
        options.shorten = request.shorten;
        options.minimise = request.minimise;
        options.answers = request.answers;
        worker::stream(
            py,
            move |cancel, send| {
                let run = source.prove(&options).cancel_on(cancel);
                for report in run.take_while(|_| !cancel.load(Ordering::Relaxed)) {
                    send(Report { json: report.to_json(), report: Arc::new(report) });
                }
            },
            |report| take.call1((report,)).map(drop),
        )
    }

    /// For each name: what the certificate shows, and why not if its entry is invalid.
    fn check(&self, py: Python, saved: Vec<u8>) -> PyResult<Vec<(String, &str, Option<String>)>> {
        let source = self.0.clone();
        let check = move |_: &_| Certificate::from_bytes(&saved).map(|saved| source.check(&saved));
        let checks = worker::run(py, check)?
            .map_err(|error| PyValueError::new_err(format!("not a certificate: {error}")))?;
        let described = checks.into_iter().map(|check| match check.validity {
            Validity::Proved => (check.theorem, "proved", None),
            Validity::Refuted => (check.theorem, "refuted", None),
            Validity::Independent => (check.theorem, "independent", None),
            Validity::Invalid(why) => (check.theorem, "invalid", Some(why)),
            _ => (check.theorem, "missing", None),
        });
        Ok(described.collect())
    }
}

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Report {
    report: Arc<opprove::Report>,
    #[pyo3(get)]
    json: String,
}

#[pymethods]
impl Report {
    fn text(&self, py: Python, full: bool) -> PyResult<String> {
        let (report, mut style) = (Arc::clone(&self.report), Style::default());
        style.detail = if full { Detail::Full } else { Detail::Normal };
        worker::run(py, move |_| report.to_text(&style))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        let report = Arc::clone(&self.report);
        worker::run(py, move |_| report.to_html())
    }
}

#[pyfunction]
pub fn certificate(py: Python, reports: Vec<Report>) -> PyResult<String> {
    worker::run(py, move |_| {
        Certificate::from_iter(reports.iter().map(|one| &*one.report)).to_string()
    })
}

#[pyfunction]
pub fn latex(py: Python, reports: Vec<Report>) -> PyResult<String> {
    worker::run(py, move |_| {
        let reports = reports.into_iter().map(|one| Arc::unwrap_or_clone(one.report));
        opprove::to_latex(&Vec::from_iter(reports), View::Auto)
    })
}
