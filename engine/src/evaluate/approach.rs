//! The look-ups of a request's caller and resource. They go in steps, between which their memory arrives.
//!
//! A decision hashes the principal and the bucket first, and resolves the action while their lines of the map arrive. A
//! batch takes these steps for later requests while it decides one.

use super::target::TargetProbe;
use crate::caller::CallerProbe;
use crate::estate::Engine;
use crate::request::Request;

#[derive(Clone, Copy)]
pub(crate) struct Approach<'a, 's> {
    /// It finds nothing for a principal that is resolved already.
    pub(super) caller: CallerProbe<'a>,
    /// `None` for a resource that is no ARN.
    pub(super) target: Option<TargetProbe<'a, 's>>,
}

impl<'a> Approach<'a, 'a> {
    pub const NONE: Self = Self { caller: CallerProbe::NONE, target: None };

    #[inline(always)]
    pub fn start(engine: &'a Engine, request: &Request<'a>) -> Self {
        match request.known_resource() {
            Some(resource) => Self::to(engine, request, resource),
            None => {
                Self { caller: caller(engine, request), target: TargetProbe::like(engine, request.resource_like()) }
            }
        }
    }
}

#[inline(always)]
fn caller<'a>(engine: &'a Engine, request: &Request<'a>) -> CallerProbe<'a> {
    match request.resolved_principal {
        Some(principal) if principal.prefetch_in(engine) => CallerProbe::NONE,
        _ => CallerProbe::start(engine, request.principal),
    }
}

impl<'a: 's, 's> Approach<'a, 's> {
    /// `resource` stands for the request's own.
    #[inline(always)]
    pub fn to(engine: &'a Engine, request: &Request<'a>, resource: &'s str) -> Self {
        Self { caller: caller(engine, request), target: TargetProbe::start(engine, resource) }
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        self.caller.record.advance();
        if let Some(target) = &mut self.target {
            target.record.advance();
        }
    }
}
