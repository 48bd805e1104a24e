//! Processing one request: its texts are split into batches, which the workers convert in parallel.
//!
//! A long request queues only a few tasks at a time, so that short requests can run in between, and
//! little work is wasted if the client disconnects.

use std::collections::VecDeque;
use std::sync::Arc;

use bytes::Bytes;
use flexia_core::pipeline::conversion::{Conversion, StoredBatch, StoredBatches};
use flexia_core::tagger::TaggerPool;

use super::envelope::{EncodedBatch, Envelope, EnvelopeWriter};
use super::limits::Ticket;
use super::models::ServedModel;
use super::refusal::Refusal;
use super::reply::JsonReply;
use super::service::Service;

/// Batches are grouped into tasks with at least this many bytes of text.
const TASK_SIZE: usize = 24 << 10;
/// How many tasks of one request may be queued or running, per worker thread.
const MAX_TASKS_PER_THREAD: usize = 2;
/// The limit on a request's text after decompression and conversion to UTF-8, as a multiple of
/// `--max-body`.
const MAX_EXPANSION: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tagging {
    Off,
    Best,
    WithAlternatives,
}

pub(super) struct Job {
    pub served: Arc<ServedModel>,
    pub conversion: Conversion,
    pub tagging: Tagging,
    pub envelope: Envelope,
    /// Text to write before the first sentence of the result.
    pub heading: &'static str,
    /// A message for the user, which is returned beside the result.
    pub warning: Option<String>,
    /// A hint to append to any error message about the input.
    pub advice: Option<&'static str>,
}

/// Batches, each with the index of the input that it belongs to.
type Task = Vec<(usize, StoredBatch)>;

/// A job whose inputs have been split into tasks.
struct StartedJob {
    job: Arc<Job>,
    inputs: usize,
    /// The result of a job with a single task, which is run at once instead of being queued again.
    done: Vec<EncodedBatch>,
    tasks: Vec<Task>,
}

/// Answers a request. `prepare` runs on a worker thread, and returns the job and its inputs.
pub(super) async fn answer<F>(
    service: Arc<Service>,
    mut ticket: Ticket,
    prepare: F,
) -> Result<JsonReply, Refusal>
where
    F: FnOnce(&Service) -> Result<(Job, Vec<Bytes>), Refusal> + Send + 'static,
{
    let (deadline, shared) = (ticket.deadline(), service.clone());
    let work = async {
        let started = service.workers.run(move || {
            let (job, inputs) = prepare(&shared)?;
            job.start(&inputs, shared.limits.max_body)
        });
        finish(started.await?, &service, &mut ticket).await
    };
    let chunks = deadline.enforce(work).await?;
    Ok(JsonReply::new(chunks, ticket))
}

async fn finish(
    started: StartedJob,
    service: &Service,
    ticket: &mut Ticket,
) -> Result<Vec<Vec<u8>>, Refusal> {
    let (job, workers) = (started.job, &service.workers);
    let batches = started.tasks.iter().flatten();
    ticket.hold(batches.map(|(_, batch)| batch.size()).sum())?;
    let mut writer = EnvelopeWriter::new(
        job.envelope,
        &job.served,
        job.heading,
        job.warning.as_deref(),
    );
    let mut write = |batches: Vec<EncodedBatch>| {
        batches.iter().for_each(|batch| writer.push(batch));
        ticket.hold(batches.iter().map(EncodedBatch::size).sum())
    };
    write(started.done)?;
    if !started.tasks.is_empty() {
        let _turn = workers.long_jobs.acquire().await;
        let mut tasks = started.tasks.into_iter();
        let mut running = VecDeque::new();
        loop {
            while running.len() < MAX_TASKS_PER_THREAD * workers.threads()
                && let Some(task) = tasks.next()
            {
                let job = job.clone();
                running.push_back(workers.run(move || job.convert(&task)));
            }
            match running.pop_front() {
                Some(oldest) => write(oldest.await?)?,
                None => break,
            }
        }
    }
    Ok(writer.finish(started.inputs))
}

impl Job {
    fn start(self, inputs: &[Bytes], max_body: usize) -> Result<StartedJob, Refusal> {
        let mut tasks = self.split(inputs, max_body.saturating_mul(MAX_EXPANSION))?;
        let done = match tasks.len() {
            1 => self.convert(&tasks.remove(0))?,
            _ => Vec::new(),
        };
        Ok(StartedJob {
            job: Arc::new(self),
            inputs: inputs.len(),
            done,
            tasks,
        })
    }

    fn split(&self, inputs: &[Bytes], max_size: usize) -> Result<Vec<Task>, Refusal> {
        let (model, settings) = (&self.served.model, &self.conversion.settings);
        let (mut tasks, mut task) = (Vec::new(), Task::new());
        let (mut size, mut task_start) = (0, 0);
        for (number, input) in inputs.iter().enumerate() {
            let name = match self.envelope {
                Envelope::Udpipe => "data".into(),
                Envelope::Sentences => format!("texts[{number}]"),
            };
            let mut batches = StoredBatches::new(input, name, model, settings);
            while let Some(batch) = batches.next_batch().map_err(|error| self.refusal(error))? {
                if size - task_start >= TASK_SIZE {
                    tasks.push(std::mem::take(&mut task));
                    task_start = size;
                }
                size += batch.size();
                if size > max_size {
                    return Err(Refusal::too_large(format!(
                        "The decompressed text is larger than the limit of {} MiB. Send it in parts.",
                        max_size >> 20
                    )));
                }
                task.push((number, batch));
            }
        }
        tasks.push(task);
        Ok(tasks)
    }

    fn taggers(&self) -> Option<&TaggerPool> {
        match self.tagging {
            Tagging::Off => None,
            Tagging::Best => Some(&self.served.taggers),
            Tagging::WithAlternatives => Some(&self.served.taggers_with_alternatives),
        }
    }

    fn convert(&self, task: &Task) -> Result<Vec<EncodedBatch>, Refusal> {
        let convert = |(input, batch): &(usize, StoredBatch)| {
            let converted = match self.taggers() {
                None => self.conversion.tokenize(batch, &self.served.model),
                Some(taggers) => self.conversion.tag(batch, taggers),
            };
            let converted = converted.map_err(|error| self.refusal(error))?;
            Ok(EncodedBatch::new(&converted, *input, self.envelope))
        };
        task.iter().map(convert).collect()
    }

    fn refusal(&self, error: flexia_core::base::Error) -> Refusal {
        match self.advice {
            Some(advice) => Refusal::from(error).with_advice(advice),
            None => error.into(),
        }
    }
}
