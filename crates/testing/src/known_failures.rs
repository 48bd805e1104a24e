//! Test cases whose expected value is right, but which Flexia does not pass yet.
//!
//! Such a case stays in its test and is marked as a known failure. The test fails when a marked case
//! starts to pass, so that the mark is removed and the case guards against regressions from then on.

use std::fmt::Display;
use std::io::Write;

/// The outcomes of the cases of one test.
#[derive(Default)]
#[must_use = "call `finish`, which makes the assertions"]
pub struct Outcomes {
    cases: usize,
    known_failures: usize,
    unexpected: Vec<String>,
}

impl Outcomes {
    /// Records a case that must pass.
    pub fn expect_pass(&mut self, passes: bool, case: impl Display) {
        self.cases += 1;
        if !passes {
            self.unexpected.push(format!("fails: {case}"));
        }
    }

    /// Records a case that is marked as a known failure.
    pub fn expect_failure(&mut self, passes: bool, case: impl Display) {
        self.cases += 1;
        if passes {
            let advice = "now passes, so remove its known-failure mark";
            self.unexpected.push(format!("{advice}: {case}"));
        } else {
            self.known_failures += 1;
        }
    }

    /// Prints the number of known failures.
    ///
    /// # Panics
    ///
    /// If an outcome was not the expected one, or if there were no cases.
    #[track_caller]
    pub fn finish(self, name: &str) {
        let (known, cases) = (self.known_failures, self.cases);
        assert!(cases > 0, "{name} has no cases");
        assert!(self.unexpected.is_empty(), "{}", self.unexpected.join("\n"));
        // The test harness captures `eprintln!` in a test that passes, but not a direct write.
        let line = format!("known failures: {known} of {cases} in {name}\n");
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
}
