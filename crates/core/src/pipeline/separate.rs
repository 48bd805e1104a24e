//! Tagging many files, each into a result of its own, with the same taggers.

use std::path::{Path, PathBuf};

use super::input::feed::Input;
use super::options::StreamOptions;
use super::tagging::{Pipeline, Report};
use super::threads::{BYTES_PER_THREAD, run_in_order};
use crate::base::{Error, Result};
use crate::io::{TableGuard, write_to};
use crate::tagger::TaggerPool;

/// A file to tag, and where its result goes.
pub struct FileTask {
    pub input: PathBuf,
    pub output: PathBuf,
    pub guard: Option<TableGuard>,
}

#[derive(Default)]
struct FileJob {
    task: Option<FileTask>,
    failure: Option<Error>,
}

impl<'a> Pipeline<'a> {
    /// Tags each file into its output, whose folder is created if needed. A file that fails gets no
    /// result, and its error goes to `failed`, in the order of the tasks.
    pub fn run_separately(
        &self,
        tasks: Vec<FileTask>,
        open: &(dyn Fn(&Path) -> Result<Input<'a>> + Sync),
        report: &(dyn Fn(Report) + Sync),
        failed: &mut (dyn FnMut(Error) + Send),
    ) -> Result<()> {
        let threads = self.settings.threads.max(1);
        let size = |task: &FileTask| task.input.metadata().map_or(0, |file| file.len());
        let sizes = Vec::from_iter(tasks.iter().map(size));
        // A short file cannot keep several threads busy, so each thread takes whole files, unless
        // one file would then take longer than the rest.
        let share = sizes.iter().sum::<u64>() / threads as u64;
        let is_by_file = sizes.iter().all(|&size| size <= share);
        let settings = StreamOptions {
            threads: if is_by_file { 1 } else { threads },
            ..self.settings.clone()
        };
        let pipeline = Pipeline {
            settings: &settings,
            ..*self
        };
        let taggers = TaggerPool::new(self.model, self.options, threads);
        let tag = |task: FileTask| {
            let input = open(&task.input)?;
            if let Some(folder) = task.output.parent() {
                let created = std::fs::create_dir_all(folder);
                created.map_err(|error| Error::io(folder.display(), &error))?;
            }
            write_to(&task.output, task.guard, |output, name| {
                let inputs = std::iter::once(Ok(input));
                pipeline.run_on(&taggers, inputs, (output, name), &mut |done| report(done))
            })
        };
        let mut tasks = tasks.into_iter();
        let read = |job: &mut FileJob| {
            job.task = tasks.next();
            Ok(job.task.is_some().then_some(BYTES_PER_THREAD))
        };
        let new_worker =
            || |job: &mut FileJob| job.failure = job.task.take().and_then(|task| tag(task).err());
        let write = |job: &mut FileJob| {
            job.failure.take().into_iter().for_each(&mut *failed);
            Ok(())
        };
        run_in_order(
            if is_by_file { threads } else { 1 },
            read,
            new_worker,
            write,
        )
    }
}
