//! A principal or an action that has been looked up once, for many requests.

use std::fmt;

use crate::action::Action;
use crate::caller::{Caller, CallerProbe};
use crate::catalogue::Catalogue;
use crate::estate::Engine;
use crate::estate::map::Keyed;
use crate::estate::records::PrincipalRecord;
use crate::prefetch::Address;
use crate::tables::TableAddresses;

/// A principal that an engine has looked up, such as for the length of a connection or a batch.
///
/// It only saves time: any other engine, and so any later snapshot, looks the name up again.
///
/// ```
/// use iamtable::{Engine, Request, ResolvedAction, ResolvedPrincipal};
///
/// let engine = Engine::default();
/// let root = ResolvedPrincipal::new(&engine, "arn:aws:iam::111122223333:root");
/// let get = ResolvedAction::new("s3:GetObject");
/// for object in ["arn:aws:s3:::reports/a.csv", "arn:aws:s3:::reports/b.csv"] {
///     assert!(engine.decide(&Request::resolved(&root, &get).with_resource(object)).is_allowed());
/// }
/// ```
#[repr(C)] // What every decision reads comes first.
pub struct ResolvedPrincipal<'a> {
    engine: &'a Engine,
    table: TableAddresses,
    /// What a caller that the estate does not list is, depends on the rest of the request.
    listed: Option<Caller<'a>>,
    pub(crate) name: &'a str,
}

impl<'a> ResolvedPrincipal<'a> {
    /// `name` has any form that [`Request::new`](crate::Request::new) takes.
    pub fn new(engine: &'a Engine, name: &'a str) -> Self {
        let mut probe = CallerProbe::start(engine, name);
        probe.record.advance();
        let listed = probe.finish(engine, name).map(|caller| probe.with_account_of_record(caller));
        let record = listed.as_ref().and_then(|caller| caller.record);
        let table = record.and_then(|record| Some(record.own_table()?.addresses(Address::of(record))));
        Self { engine, table: table.unwrap_or_default(), listed, name }
    }

    /// Starts to fetch the caller's record and table. Gives false if this engine must look the name up.
    #[inline(always)]
    pub(crate) fn prefetch_in(&self, engine: &Engine) -> bool {
        if let Some(record) = self.listed.as_ref().and_then(|caller| caller.record) {
            Address::of(record).lines_on(1).prefetch(PrincipalRecord::HOT_LINES - 1);
            self.table.prefetch(Address::of(record));
        }
        std::ptr::eq(self.engine, engine)
    }

    #[inline(always)]
    pub(crate) fn caller_in(&self, engine: &Engine) -> Option<&Caller<'a>> {
        self.listed.as_ref().filter(|_| std::ptr::eq(self.engine, engine))
    }
}

impl fmt::Debug for ResolvedPrincipal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ResolvedPrincipal").field(&self.name).finish()
    }
}

/// An action that has been looked up. It serves in any engine. [`ResolvedPrincipal`] has an example.
#[derive(Clone, Copy, Debug)]
pub struct ResolvedAction<'a> {
    pub(crate) name: &'a str,
    pub(crate) action: Option<Action<'a>>,
}

impl<'a> ResolvedAction<'a> {
    /// A request with a malformed name is denied, as it would be without this.
    pub fn new(name: &'a str) -> Self {
        Self { name, action: Action::resolve(Catalogue::get(), name) }
    }
}
