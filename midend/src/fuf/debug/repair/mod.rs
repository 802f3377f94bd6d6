//! The changes that might mend one feature of an input. None has been tried yet.

mod places;
mod shapes;
mod spellings;
mod values;

use super::case::{Case, Edit};
use super::report::Account;
use super::vocabulary::Vocabulary;

/// The most values, or attributes, that are offered for one feature.
const MOST_CHOICES: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The same thing, written as the grammar knows it.
    Respell,
    /// An FD for a word, or a word for an FD.
    Reshape,
    /// The value goes to another attribute, or the pair to another FD.
    Relocate,
    /// Another value, or one more.
    Choose,
    AddWord,
    Remove,
}

#[derive(Clone)]
pub struct Repair {
    pub kind: Kind,
    /// The features that it changes.
    pub features: Vec<usize>,
    pub edits: Vec<Edit>,
    /// What is done, as it reads after "with". A removal has the path, and a new word its attribute.
    pub wording: String,
    /// The value that sets it apart from the others of its list.
    pub choice: Option<String>,
    /// A word that the sentence must have, or the change has only hidden the feature.
    pub word: Option<String>,
    /// The FD that it gives a new attribute, and that attribute.
    pub supplies: Option<(usize, String)>,
}

impl Repair {
    fn new(kind: Kind, feature: usize, edit: Edit, wording: String) -> Self {
        let (features, edits) = (vec![feature], vec![edit]);
        Self { kind, features, edits, wording, choice: None, word: None, supplies: None }
    }

    fn supplying(self, fd: usize, attribute: &str) -> Self {
        Self { supplies: Some((fd, attribute.to_owned())), ..self }
    }

    /// Both changes at once.
    pub fn and(mut self, other: &Self) -> Self {
        self.features.extend(&other.features);
        self.edits.extend_from_slice(&other.edits);
        Self { wording: format!("{} and {}", self.wording, other.wording), ..self }
    }
}

pub struct Repairs<'r> {
    pub case: &'r Case<'r>,
    pub vocabulary: &'r Vocabulary<'r>,
    /// The dead ends, the likeliest first.
    pub accounts: &'r [&'r Account],
}

impl<'r> Repairs<'r> {
    fn name(&self, feature: usize) -> &'r str {
        &self.case.outline.features[feature].name
    }

    fn parent(&self, feature: usize) -> usize {
        self.case.outline.features[feature].parent
    }

    fn has_key(&self, feature: usize) -> bool {
        !self.case.outline.features[feature].key.is_empty()
    }

    fn blaming(&self, feature: usize) -> impl Iterator<Item = &'r Account> {
        self.accounts.iter().copied().filter(move |account| account.culprits.contains(&feature))
    }

    /// The attributes that the dead ends miss in this FD.
    fn lacks(&self, fd: usize) -> impl Iterator<Item = (&'r str, &'r Account)> {
        self.accounts.iter().filter_map(move |&account| {
            let lack = account.lack.as_ref().filter(|it| it.fd == fd && it.path.len() == 1)?;
            Some((&*lack.path[0], account))
        })
    }

    /// The value, as advice quotes it.
    fn shown(&self, feature: usize) -> &'r str {
        let bare = self.case.leaf(feature).filter(|_| self.case.outline.is_json);
        bare.unwrap_or(self.case.value(feature))
    }

    fn set(&self, kind: Kind, feature: usize, value: String, wording: String) -> Repair {
        Repair::new(
            kind,
            feature,
            (self.case.outline.features[feature].value.clone(), value),
            wording,
        )
    }

    pub fn removal(&self, at: usize) -> Option<Repair> {
        let case = self.case;
        (self.has_key(at) && case.outline.owns_value(at))
            .then(|| Repair::new(Kind::Remove, at, case.removal(at), case.outline.path(at)))
    }
}
