//! The page's requests, and the lease that restricts them to one tab. This is not a public
//! interface.

use std::sync::Mutex;

use serde::Deserialize;
use serde_json::{Value, json};

use super::access::random_token;
use super::boundaries::BoundaryRequest;
use super::decision::Decision;
use super::refusal::ReviewRefusal;
use super::saver::Saver;
use super::state::Review;
use super::views::{self, ViewRequest};

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
enum PageAction {
    /// Asks for the lease. A tab that has been reloaded sends the lease that it held before.
    Open {
        #[serde(default)]
        take_over: bool,
    },
    Close,
    Status,
    View(ViewRequest),
    Occurrences {
        word: usize,
    },
    Lemmas {
        prefix: String,
    },
    Decide {
        decisions: Vec<Decision>,
    },
    /// Asks which XPOS each of these decisions would write.
    Xpos {
        decisions: Vec<Decision>,
    },
    Boundary(BoundaryRequest),
    Learn,
    Undo,
    /// `word` is the annotator's place, whose new number is the answer.
    Reload {
        word: Option<usize>,
    },
    RestoreMissing,
    DiscardMissing,
}

#[derive(Deserialize)]
pub(super) struct PageRequest {
    lease: Option<String>,
    #[serde(flatten)]
    action: PageAction,
}

pub(super) struct ReviewApi {
    pub saver: Saver,
    /// Only the tab that holds the lease is answered, so that no tab acts on stale data. The mutex
    /// is held for the whole of a request.
    lease: Mutex<Option<String>>,
}

impl ReviewApi {
    pub fn new(review: Review) -> Self {
        Self {
            saver: Saver::new(review),
            lease: Mutex::new(None),
        }
    }

    pub fn answer(&self, request: PageRequest) -> Result<Value, ReviewRefusal> {
        // Poisoning can be ignored here, since a panic also poisons the review's own mutex.
        let mut lease = self.lease.lock().unwrap_or_else(|lock| lock.into_inner());
        let is_holder = lease.is_some() && *lease == request.lease;
        let review = || self.saver.review();
        match request.action {
            PageAction::Open { take_over } if is_holder || take_over || lease.is_none() => {
                let new =
                    random_token().map_err(|error| ReviewRefusal::Failed(error.to_string()))?;
                let review = review()?;
                let name = review.file.disk.path().file_name().unwrap_or_default();
                Ok(json!({
                    "lease": lease.insert(new),
                    "file": name.to_string_lossy(),
                    "tagset": views::tagset(&review),
                }))
            }
            _ if !is_holder => Err(ReviewRefusal::OtherTab),
            PageAction::Open { .. } => Err(ReviewRefusal::OtherTab),
            PageAction::Close => Ok(json!(lease.take().is_some())),
            PageAction::Status => Ok(views::status(&mut *review()?)),
            PageAction::View(request) => views::view(&mut *review()?, &request),
            PageAction::Occurrences { word } => views::occurrences(&mut *review()?, word),
            PageAction::Lemmas { prefix } => Ok(views::lemmas(&*review()?, &prefix)),
            PageAction::Decide { decisions } => {
                let neighbours = self.change(|review| review.decide(&decisions))?;
                Ok(json!({ "neighbours": neighbours }))
            }
            PageAction::Xpos { decisions } => Ok(views::xpos(&mut *review()?, &decisions)),
            PageAction::Boundary(request) => Ok(json!(
                self.change(|review| review.change_boundary(&request))?
            )),
            PageAction::Learn => Ok(json!(self.change(Review::learn)?)),
            PageAction::Undo => Ok(json!(self.change(Review::undo)?)),
            PageAction::Reload { word } => {
                Ok(json!({ "word": self.change(|review| review.reload(word))? }))
            }
            PageAction::RestoreMissing => self.change(Review::restore_missing).map(Value::from),
            PageAction::DiscardMissing => self.change(Review::discard_missing).map(Value::from),
        }
    }

    fn change<T>(
        &self,
        make: impl FnOnce(&mut Review) -> Result<T, ReviewRefusal>,
    ) -> Result<T, ReviewRefusal> {
        let result = make(&mut *self.saver.review()?)?;
        self.saver.save_if_small()?;
        Ok(result)
    }
}
