//! What must hold for any bytes that are read as a `.ms` file. Tests and the fuzzer run it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use miette::{GraphicalReportHandler, GraphicalTheme};

use super::{Ideal, Options};
use crate::syntax::decode;

/// Asserts that the bytes give either a printable error, or an ideal that is unchanged by writing and
/// reading it back. A partial basis of that ideal must read back unchanged too.
pub fn check_bytes(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else {
        return;
    };
    let ideal = match Ideal::read("any.ms", &text) {
        Ok(ideal) => ideal,
        Err(error) => {
            let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor());
            let mut shown = String::new();
            handler.render_report(&mut shown, &error).unwrap();
            return assert!(!shown.contains(|c: char| c.is_control() && c != '\n'));
        }
    };
    let written = ideal.to_string();
    assert_eq!(Ideal::read("written.ms", &written).unwrap().to_string(), written);

    let options = Options { max_degree: Some(4), threads: Some(1), ..Options::default() };
    let started = AtomicBool::new(false);
    let basis = ideal.basis_observed(&options, |_| match started.swap(true, Ordering::Relaxed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    let read = Ideal::read("basis.ms", &basis.to_string()).unwrap();
    assert!(basis.elements().eq(read.generators().filter(|p| !p.is_zero()).cloned()));
}
