//! An engine whose estate changes while requests are being decided.

use std::ops::Deref;
use std::sync::{Arc, Mutex, PoisonError};

use arc_swap::{ArcSwap, Guard};

use crate::estate::Engine;
use crate::estate::{Estate, EstateError};

/// The current [`Engine`] of a running server. Any number of threads read it without a lock while others update it.
///
/// A reader sees all of an update or none of it. Writers take turns, so none loses another's change.
///
/// ```
/// use iamtable::{Compiler, Estate, LiveEngine, Request, Resource};
///
/// let live = LiveEngine::default();
/// let request = Request::new("anonymous", "s3:GetObject").with_resource("arn:aws:s3:::site/index.html");
/// let before = live.snapshot();
///
/// let text = r#"{"Statement": {"Effect": "Allow", "Principal": "*", "Action": "s3:GetObject", "Resource": "*"}}"#;
/// let mut change = Estate::new();
/// change.put_resource("arn:aws:s3:::site", Resource::new().with_policy(Compiler::new().policy("site", text)?));
/// live.update(change)?;
/// assert!(live.snapshot().decide(&request).is_allowed() && !before.decide(&request).is_allowed());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct LiveEngine {
    current: ArcSwap<Engine>,
    turn: Mutex<()>,
}

/// The engine as it was at one moment. Take one for each request, so that all of its checks see the same policies.
#[derive(Debug)]
pub struct Snapshot(Guard<Arc<Engine>>);

impl Deref for Snapshot {
    type Target = Engine;

    #[inline]
    fn deref(&self) -> &Engine {
        &self.0
    }
}

impl LiveEngine {
    /// Starts with this engine.
    pub fn new(engine: Engine) -> Self {
        Self { current: ArcSwap::from_pointee(engine), turn: Mutex::default() }
    }

    /// The engine with every update that has returned so far.
    #[inline]
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.current.load())
    }

    /// Lays `changes` over the estate, all at once. After an error nothing has changed.
    pub fn update(&self, changes: Estate) -> Result<(), EstateError> {
        self.update_with(|engine| engine.with(changes))
    }

    /// Replaces the engine with what `next` makes of it, unless that fails.
    ///
    /// No other update runs in between, so `next` can check a change against the current estate and store it durably
    /// before it takes effect. It must not update this same handle, which would wait for ever.
    ///
    /// ```
    /// use iamtable::{Compiler, Estate, LiveEngine};
    ///
    /// type Error = Box<dyn std::error::Error>;
    ///
    /// fn put_policy(live: &LiveEngine, bucket: &str, text: &str, store: impl FnOnce(&str) -> Result<(), Error>) -> Result<(), Error> {
    ///     let (compiler, arn) = (Compiler::new(), format!("arn:aws:s3:::{bucket}"));
    ///     if let Some(error) = compiler.validate_bucket_policy(bucket, text).iter().find(|finding| finding.is_error()) {
    ///         return Err(format!("MalformedPolicy: {}", error.message()).into());
    ///     }
    ///     let mut changes = Estate::new();
    ///     changes.set_resource_policy(&arn, Some(compiler.policy(&arn, text)?.into()));
    ///     live.update_with(|engine| {
    ///         let next = engine.with(changes)?;
    ///         store(text)?;
    ///         Ok(next)
    ///     })
    /// }
    ///
    /// let live = LiveEngine::default();
    /// let list = iamtable::Request::new("anonymous", "s3:ListBucket").with_resource("arn:aws:s3:::photos");
    /// let text = r#"{"Statement": {"Effect": "Allow", "Principal": "*", "Action": "s3:ListBucket", "Resource": "arn:aws:s3:::photos"}}"#;
    /// assert!(put_policy(&live, "photos", text, |_| Err("the disk is full".into())).is_err());
    /// assert!(!live.snapshot().decide(&list).is_allowed());
    /// put_policy(&live, "photos", text, |_| Ok(()))?;
    /// assert!(live.snapshot().decide(&list).is_allowed());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn update_with<E>(&self, next: impl FnOnce(&Engine) -> Result<Engine, E>) -> Result<(), E> {
        // A writer that panicked has changed nothing, so its turn can safely pass on.
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        let engine = next(&self.current.load_full())?;
        self.current.store(Arc::new(engine));
        Ok(())
    }
}
