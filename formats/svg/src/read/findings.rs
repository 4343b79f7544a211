//! What the reader has to say, once for each cause however often it comes up.

use fairline_model::{Diagnostic, DiagnosticKind, Log};
use roxmltree::Node;

use super::xml;

struct Finding<'a> {
    first: Node<'a, 'a>,
    cause: &'static str,
    make: fn(String) -> Diagnostic,
    count: usize,
}

#[derive(Default)]
pub(super) struct Findings<'a>(Vec<Finding<'a>>);

impl<'a> Findings<'a> {
    /// Warns that one reading was taken of several.
    pub fn assumed(&mut self, node: Node<'a, 'a>, cause: &'static str) {
        self.add(node, cause, |cause| Diagnostic::warning(DiagnosticKind::Assumed, cause));
    }

    /// Warns of a fault in the file.
    pub fn invalid(&mut self, node: Node<'a, 'a>, cause: &'static str) {
        self.add(node, cause, |cause| Diagnostic::warning(DiagnosticKind::Invalid, cause));
    }

    /// Notes something that is in order, but gives no curve.
    pub fn skipped(&mut self, node: Node<'a, 'a>, cause: &'static str) {
        self.add(node, cause, |cause| Diagnostic::note(DiagnosticKind::Skipped, cause));
    }

    fn add(&mut self, first: Node<'a, 'a>, cause: &'static str, make: fn(String) -> Diagnostic) {
        match self.0.iter_mut().find(|finding| finding.cause == cause) {
            Some(finding) => finding.count += 1,
            None => self.0.push(Finding { first, cause, make, count: 1 }),
        }
    }

    pub fn report(self, log: &mut Log) {
        log.extend(self.0.into_iter().map(|Finding { first, cause, make, count }| {
            let cause =
                if count > 1 { format!("{cause} (and {} more like it)", count - 1) } else { cause.into() };
            xml::blame(make(cause), first)
        }));
    }
}
