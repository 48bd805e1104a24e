//! Cancelling a training run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flexia_core::base::{Error, Result};

/// A flag that another thread sets to cancel training. Every long-running loop checks it.
#[derive(Clone, Default)]
pub struct StopFlag(pub(super) Arc<AtomicBool>);

impl StopFlag {
    pub(super) fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.is_set() {
            Err(Error::stopped())
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use flexia_core::base::ErrorKind;

    use super::*;
    use crate::Trainer;

    const SAMPLE: &str = "../../ud-data/sample-ru.conllu";

    /// Sets the flag at the given progress report. Returns the kind of error, if any, and the total
    /// number of reports.
    fn stop_at(report: usize) -> (Option<ErrorKind>, usize) {
        let (flag, reports) = (
            Arc::new(AtomicBool::new(false)),
            Arc::new(AtomicUsize::new(0)),
        );
        let mut trainer = Trainer::new().epochs(1).stop_flag(flag.clone());
        let counted = reports.clone();
        trainer.setup.progress = Some(Arc::new(move |_, _| {
            flag.fetch_or(
                counted.fetch_add(1, Ordering::Relaxed) + 1 == report,
                Ordering::Relaxed,
            );
        }));
        let outcome = trainer.other(SAMPLE).unwrap().train(&[SAMPLE]);
        (
            outcome.err().map(|error| error.kind()),
            reports.load(Ordering::Relaxed),
        )
    }

    #[test]
    fn a_run_ends_at_whatever_stage_it_is_stopped() {
        let (outcome, reports) = stop_at(usize::MAX);
        assert_eq!(outcome, None);
        for report in (1..reports).step_by(reports / 8).chain([reports]) {
            let (outcome, made) = stop_at(report);
            assert_eq!(outcome, Some(ErrorKind::Stopped));
            assert!(
                made <= report + 1,
                "stopped at report {report}, and went on to {made}"
            );
        }
    }
}
