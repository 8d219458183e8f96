//! The answer to a comparison.

use iamtable_compiler::PolicyKind;
use iamtable_engine::named;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::differences::Question;
use super::witness::Witness;

named! {
    /// Whether there is new access. Of several verdicts, the greatest is that of the whole.
    #[non_exhaustive]
    Verdict {
        /// It is proved that there is none.
        NoNewAccess = "noNewAccess",
        /// None was found, and none is ruled out.
        Unknown = "unknown",
        /// A witness shows some.
        NewAccess = "newAccess",
    }
}

/// What a new policy gains and loses. It prints for a terminal, and serialises as `iamtable compare --format json`.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(super) question: Question,
    pub(super) kind: Option<PolicyKind>,
    pub(super) gained: Vec<Witness>,
    pub(super) lifted: Vec<Witness>,
    pub(super) lost: Vec<Witness>,
    /// Why there may be gains or lifted Denies that are not listed.
    pub(super) doubt: Option<String>,
    /// Why there may be losses that are not listed.
    pub(super) loss_doubt: Option<String>,
    /// The verdict on an SCP's first Allow rests on full access beside the old one.
    pub(super) assumes_full_access: bool,
}

impl Comparison {
    /// The gains, the lifted Denies and the losses, each with why there may be more.
    pub(super) fn new(question: Question, kind: PolicyKind, found: [(Vec<Witness>, Option<String>); 3]) -> Self {
        let [(gained, doubt), (lifted, lift_doubt), (lost, loss_doubt)] = found;
        Self {
            kind: Some(kind),
            gained,
            lifted,
            lost,
            doubt: doubt.or(lift_doubt),
            loss_doubt,
            ..Self::empty(question)
        }
    }

    pub(super) fn empty(question: Question) -> Self {
        Self {
            question,
            kind: None,
            gained: Vec::new(),
            lifted: Vec::new(),
            lost: Vec::new(),
            doubt: None,
            loss_doubt: None,
            assumes_full_access: false,
        }
    }

    /// Adds the findings on another policy.
    pub(super) fn absorb(&mut self, other: Self) {
        self.assumes_full_access |= other.assumes_full_access;
        self.gained.extend(other.gained);
        self.lifted.extend(other.lifted);
        self.lost.extend(other.lost);
        self.doubt = self.doubt.take().or(other.doubt);
        self.loss_doubt = self.loss_doubt.take().or(other.loss_doubt);
    }

    /// As AWS's CheckNoNewAccess gives it. A lifted Deny does not change it.
    pub fn verdict(&self) -> Verdict {
        match (self.gained.is_empty(), &self.doubt) {
            (false, _) => Verdict::NewAccess,
            (true, Some(_)) => Verdict::Unknown,
            (true, None) => Verdict::NoNewAccess,
        }
    }

    /// Why the verdict is [unknown](Verdict::Unknown).
    pub fn reason(&self) -> Option<&str> {
        self.doubt.as_deref().filter(|_| self.gained.is_empty())
    }

    /// Whether it is proved that there is no new access, and that no Deny is lifted.
    pub fn passes(&self) -> bool {
        self.verdict() == Verdict::NoNewAccess && self.lifted.is_empty()
    }

    /// A request that only the new policy allows, for each statement that is a cause of one.
    pub fn gained(&self) -> &[Witness] {
        &self.gained
    }

    /// A request that only the old policy allows, for each statement that is a cause of one.
    pub fn lost(&self) -> &[Witness] {
        &self.lost
    }

    /// A request that the old policy denied and of which the new says nothing, for each Deny. Another policy may allow it.
    pub fn lifted(&self) -> &[Witness] {
        &self.lifted
    }

    /// Why the lists may lack something, if that is not the verdict's reason already.
    pub(super) fn incomplete(&self) -> Option<&str> {
        self.doubt.as_deref().or(self.loss_doubt.as_deref()).filter(|_| self.reason().is_none())
    }

    pub(super) fn assumption(&self) -> Option<&'static str> {
        let text =
            "the old SCP, which has no Allow, stands beside FullAWSAccess. If not, the new one's Allow may open access";
        self.assumes_full_access.then_some(text)
    }

    pub(super) fn write_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("verdict", self.verdict().as_str())?;
        for (name, text) in
            [("reason", self.reason()), ("incomplete", self.incomplete()), ("type", self.kind.map(PolicyKind::as_str))]
        {
            text.map_or(Ok(()), |text| map.serialize_entry(name, text))?;
        }
        map.serialize_entry("gained", &self.gained)?;
        map.serialize_entry("lost", &self.lost)?;
        map.serialize_entry("lifted", &self.lifted)
    }
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.write_fields(&mut map)?;
        map.end()
    }
}
