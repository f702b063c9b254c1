//! The findings as JUnit XML, which CI servers show as tests.

use super::finding::{Finding, Status};
use crate::base::error::printable;
use crate::write::Sink;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use std::io;
use std::time::Duration;

const SUITE: &str = "ratchet";

pub fn write(findings: &[Finding], took: Duration, out: Sink) -> io::Result<()> {
    let mut suite = TestSuite::new(SUITE);
    suite.set_time(took).add_test_cases(findings.iter().map(test_case));
    let mut report = Report::new(SUITE);
    report.set_time(took).add_test_suite(suite);
    out.write_all(report.to_string().map_err(io::Error::other)?.as_bytes())
}

fn test_case(finding: &Finding) -> TestCase {
    let mut status = match finding.status {
        Status::Verified => TestCaseStatus::success(),
        Status::WrongAnswer | Status::WrongProof | Status::WrongModel => {
            TestCaseStatus::non_success(NonSuccessKind::Failure)
        }
        _ => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    if let Some(message) = &finding.message {
        let lines = Vec::from_iter(message.lines().map(as_xml_allows));
        let summary = format!("{}: {}", finding.status.words(), lines.first().map_or("", |it| it));
        status
            .set_type(finding.status.key())
            .set_message(summary)
            .set_description(lines.join("\n"));
    }
    let mut case = TestCase::new(as_xml_allows(&finding.name), status);
    case.set_classname(SUITE);
    case.set_time(Duration::try_from_secs_f64(finding.seconds).unwrap_or_default());
    case
}

/// No escape can bring a control character into XML, or these two.
fn as_xml_allows(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "?")
}
