//! The dictionaries of a tagger, as the segmenter sees them.

use std::sync::Arc;

use super::options::Options;
use super::user::UserDictionary;
use crate::dictionary::Dictionary;
use crate::model::Model;
use crate::segment::KnownWords;

/// A model's dictionary, and the user's if there is one.
#[derive(Clone)]
pub(crate) struct TaggerDictionaries {
    model: Model,
    user: Option<Arc<UserDictionary>>,
}

impl TaggerDictionaries {
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn new(model: &Model, options: &Options) -> Self {
        Self {
            model: model.clone(),
            user: options.user.clone(),
        }
    }
}

impl KnownWords for TaggerDictionaries {
    fn dictionary(&self) -> Option<&Dictionary> {
        self.model.dictionary()
    }

    fn has_user_dictionary(&self) -> bool {
        self.user.is_some()
    }

    fn is_user_word(&self, form: &str) -> bool {
        let user = self.user.as_ref();
        user.is_some_and(|user| user.get(form, &self.model).is_some())
    }
}
