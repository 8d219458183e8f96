//! Written by scripts/pin.py. Never edit it: it stands for programs that were written against this release.
//!
//! Results are wrapped in a tuple, so that no coercion hides a changed type.

#![allow(warnings, clippy::all, reason = "a warning breaks no program")]

mod iamtable_Account {
    fn call_new() -> (iamtable::Account,) { let it = (iamtable::Account::new(),); it }
    fn call_with_canonical_id(a0: iamtable::Account, a1: &str) -> (iamtable::Account,) { let it = (iamtable::Account::with_canonical_id(a0, a1),); it }
    fn call_with_public_access_block(a0: iamtable::Account, a1: iamtable::PublicAccessBlock) -> (iamtable::Account,) { let it = (iamtable::Account::with_public_access_block(a0, a1),); it }
    fn traits_0(it: iamtable::Account) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Acl {
    fn covariant<'a>(it: iamtable::Acl<'static>) -> iamtable::Acl<'a> { it }
    fn read_Canned<'a>(it: iamtable::Acl<'a>) -> (iamtable::CannedAcl, ) { match it { iamtable::Acl::Canned { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Canned<'a>((f_0, ): (iamtable::CannedAcl, )) -> iamtable::Acl<'a> { iamtable::Acl::Canned(f_0, ) }
    fn read_Grants<'a>(it: iamtable::Acl<'a>) -> (&'a [iamtable::Grant<'a>], ) { match it { iamtable::Acl::Grants { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Grants<'a>((f_0, ): (&'a [iamtable::Grant<'a>], )) -> iamtable::Acl<'a> { iamtable::Acl::Grants(f_0, ) }
    fn call_grants<'a>(a0: iamtable::Acl<'a>, a1: &'a str) -> (impl std::iter::Iterator<Item = std::borrow::Cow<'a, iamtable::Grant<'a>>> + Send + Sync,) { let it = (iamtable::Acl::grants(a0, a1),); it }
    fn call_is_public<'a>(a0: iamtable::Acl<'a>) -> (bool,) { let it = (iamtable::Acl::is_public(a0),); it }
    fn traits_0<'a>(it: iamtable::Acl<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Assumption {
    fn build_TrustsOwnAccount((): ()) -> iamtable::Assumption { iamtable::Assumption::TrustsOwnAccount }
    fn build_ResourcePolicyDoesNotDeny((): ()) -> iamtable::Assumption { iamtable::Assumption::ResourcePolicyDoesNotDeny }
    fn build_ResourceInCallersAccount((): ()) -> iamtable::Assumption { iamtable::Assumption::ResourceInCallersAccount }
    fn build_DefaultEndpointPolicy((): ()) -> iamtable::Assumption { iamtable::Assumption::DefaultEndpointPolicy }
    #[test] fn names() { assert_eq!(iamtable::Assumption::TrustsOwnAccount.as_str(), "trustsOwnAccount"); assert_eq!(iamtable::Assumption::ResourcePolicyDoesNotDeny.as_str(), "resourcePolicyDoesNotDeny"); assert_eq!(iamtable::Assumption::ResourceInCallersAccount.as_str(), "resourceInCallersAccount"); assert_eq!(iamtable::Assumption::DefaultEndpointPolicy.as_str(), "defaultEndpointPolicy"); }
    const fn constant_ALL() -> (&'static [iamtable::Assumption],) { let it = (<iamtable::Assumption>::ALL,); it }
    fn call_as_str(a0: iamtable::Assumption) -> (&'static str,) { let it = (iamtable::Assumption::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::Assumption>,) { let it = (iamtable::Assumption::from_name(a0),); it }
    fn call_description(a0: iamtable::Assumption) -> (&'static str,) { let it = (iamtable::Assumption::description(a0),); it }
    fn traits_0(it: iamtable::Assumption) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_CannedAcl {
    fn build_Private((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::Private }
    fn build_PublicRead((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::PublicRead }
    fn build_PublicReadWrite((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::PublicReadWrite }
    fn build_AuthenticatedRead((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::AuthenticatedRead }
    fn build_AwsExecRead((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::AwsExecRead }
    fn build_BucketOwnerRead((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::BucketOwnerRead }
    fn build_BucketOwnerFullControl((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::BucketOwnerFullControl }
    fn build_LogDeliveryWrite((): ()) -> iamtable::CannedAcl { iamtable::CannedAcl::LogDeliveryWrite }
    #[test] fn names() { assert_eq!(iamtable::CannedAcl::Private.as_str(), "private"); assert_eq!(iamtable::CannedAcl::PublicRead.as_str(), "public-read"); assert_eq!(iamtable::CannedAcl::PublicReadWrite.as_str(), "public-read-write"); assert_eq!(iamtable::CannedAcl::AuthenticatedRead.as_str(), "authenticated-read"); assert_eq!(iamtable::CannedAcl::AwsExecRead.as_str(), "aws-exec-read"); assert_eq!(iamtable::CannedAcl::BucketOwnerRead.as_str(), "bucket-owner-read"); assert_eq!(iamtable::CannedAcl::BucketOwnerFullControl.as_str(), "bucket-owner-full-control"); assert_eq!(iamtable::CannedAcl::LogDeliveryWrite.as_str(), "log-delivery-write"); }
    const fn constant_ALL() -> (&'static [iamtable::CannedAcl],) { let it = (<iamtable::CannedAcl>::ALL,); it }
    fn call_as_str(a0: iamtable::CannedAcl) -> (&'static str,) { let it = (iamtable::CannedAcl::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::CannedAcl>,) { let it = (iamtable::CannedAcl::from_name(a0),); it }
    fn traits_0(it: iamtable::CannedAcl) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Compiler {
    fn call_new() -> (iamtable::Compiler,) { let it = (iamtable::Compiler::new(),); it }
    fn call_with_limits(a0: iamtable::Limits) -> (iamtable::Compiler,) { let it = (iamtable::Compiler::with_limits(a0),); it }
    fn call_limits<'this>(a0: &'this iamtable::Compiler) -> (&'this iamtable::Limits,) { let it = (iamtable::Compiler::limits(a0),); it }
    fn call_policy<'this>(a0: &'this iamtable::Compiler, a1: &str, a2: &str) -> (std::result::Result<iamtable::Policy, iamtable::Error>,) { let it = (iamtable::Compiler::policy(a0, a1, a2),); it }
    fn call_load_policy<'this>(a0: &'this iamtable::Compiler, a1: impl std::convert::AsRef<std::path::Path>) -> (std::result::Result<iamtable::Policy, iamtable::Error>,) { let it = (iamtable::Compiler::load_policy(a0, a1),); it }
    fn call_estate<'this>(a0: &'this iamtable::Compiler, a1: &str, a2: &str) -> (std::result::Result<iamtable::Estate, iamtable::Error>,) { let it = (iamtable::Compiler::estate(a0, a1, a2),); it }
    fn call_load<'this>(a0: &'this iamtable::Compiler, a1: impl std::convert::AsRef<std::path::Path>) -> (std::result::Result<iamtable::Estate, iamtable::Error>,) { let it = (iamtable::Compiler::load(a0, a1),); it }
    fn call_validate<'this>(a0: &'this iamtable::Compiler, a1: iamtable::PolicyKind, a2: &str) -> (std::vec::Vec<iamtable::Finding>,) { let it = (iamtable::Compiler::validate(a0, a1, a2),); it }
    fn call_validate_bucket_policy<'this>(a0: &'this iamtable::Compiler, a1: &str, a2: &str) -> (std::vec::Vec<iamtable::Finding>,) { let it = (iamtable::Compiler::validate_bucket_policy(a0, a1, a2),); it }
    fn call_request<'this>(a0: &'this iamtable::Compiler, a1: &str, a2: &iamtable::Engine) -> (std::result::Result<iamtable::RequestBuf, iamtable::Error>,) { let it = (iamtable::Compiler::request(a0, a1, a2),); it }
    fn call_plan<'this>(a0: &'this iamtable::Compiler, a1: &str, a2: &str) -> (std::result::Result<iamtable::Plan, iamtable::Error>,) { let it = (iamtable::Compiler::plan(a0, a1, a2),); it }
    fn call_load_plan<'this>(a0: &'this iamtable::Compiler, a1: impl std::convert::AsRef<std::path::Path>) -> (std::result::Result<iamtable::Plan, iamtable::Error>,) { let it = (iamtable::Compiler::load_plan(a0, a1),); it }
    fn traits_0(it: iamtable::Compiler) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_ContextKey {
    fn call_new(a0: &str) -> (std::option::Option<iamtable::ContextKey>,) { let it = (iamtable::ContextKey::new(a0),); it }
    fn call_name(a0: iamtable::ContextKey) -> (&'static str,) { let it = (iamtable::ContextKey::name(a0),); it }
    fn traits_0(it: iamtable::ContextKey) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_ContextValue {
    fn covariant<'a>(it: iamtable::ContextValue<'static>) -> iamtable::ContextValue<'a> { it }
    fn read_Text<'a>(it: iamtable::ContextValue<'a>) -> (&'a str, ) { match it { iamtable::ContextValue::Text { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Text<'a>((f_0, ): (&'a str, )) -> iamtable::ContextValue<'a> { iamtable::ContextValue::Text(f_0, ) }
    fn read_Address<'a>(it: iamtable::ContextValue<'a>) -> (std::net::IpAddr, ) { match it { iamtable::ContextValue::Address { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Address<'a>((f_0, ): (std::net::IpAddr, )) -> iamtable::ContextValue<'a> { iamtable::ContextValue::Address(f_0, ) }
    fn read_Time<'a>(it: iamtable::ContextValue<'a>) -> (std::time::SystemTime, ) { match it { iamtable::ContextValue::Time { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Time<'a>((f_0, ): (std::time::SystemTime, )) -> iamtable::ContextValue<'a> { iamtable::ContextValue::Time(f_0, ) }
    fn read_Flag<'a>(it: iamtable::ContextValue<'a>) -> (bool, ) { match it { iamtable::ContextValue::Flag { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Flag<'a>((f_0, ): (bool, )) -> iamtable::ContextValue<'a> { iamtable::ContextValue::Flag(f_0, ) }
    fn read_Integer<'a>(it: iamtable::ContextValue<'a>) -> (i64, ) { match it { iamtable::ContextValue::Integer { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Integer<'a>((f_0, ): (i64, )) -> iamtable::ContextValue<'a> { iamtable::ContextValue::Integer(f_0, ) }
    fn traits_0<'a>(it: iamtable::ContextValue<'a>) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Decision {
    fn call_is_allowed<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (bool,) { let it = (iamtable::Decision::is_allowed(a0),); it }
    fn call_outcome<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (iamtable::Outcome,) { let it = (iamtable::Decision::outcome(a0),); it }
    fn call_policy_type<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (std::option::Option<iamtable::PolicyType>,) { let it = (iamtable::Decision::policy_type(a0),); it }
    fn call_policy<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (std::option::Option<&'a str>,) { let it = (iamtable::Decision::policy(a0),); it }
    fn call_statement<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (std::option::Option<std::borrow::Cow<'a, str>>,) { let it = (iamtable::Decision::statement(a0),); it }
    fn call_rule<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (std::option::Option<iamtable::Rule>,) { let it = (iamtable::Decision::rule(a0),); it }
    fn call_s3_context<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (std::option::Option<iamtable::S3Context>,) { let it = (iamtable::Decision::s3_context(a0),); it }
    fn call_account<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (std::option::Option<&'a str>,) { let it = (iamtable::Decision::account(a0),); it }
    fn call_depends_on<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (impl std::iter::Iterator<Item = &'a str> + 'this + Send + Sync,) { let it = (iamtable::Decision::depends_on(a0),); it }
    fn call_assumptions<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (impl std::iter::Iterator<Item = iamtable::Assumption> + use<> + Send + Sync,) { let it = (iamtable::Decision::assumptions(a0),); it }
    fn call_error<'a, 'this>(a0: &'this iamtable::Decision<'a>) -> (std::option::Option<iamtable::RequestError>,) { let it = (iamtable::Decision::error(a0),); it }
    fn traits_0<'a>(it: iamtable::Decision<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::Decision<'own>) -> impl std::clone::Clone + std::fmt::Debug + std::fmt::Display { it }
}

mod iamtable_Engine {
    fn call_new(a0: iamtable::Estate) -> (std::result::Result<iamtable::Engine, iamtable::EstateError>,) { let it = (iamtable::Engine::new(a0),); it }
    fn call_with<'this>(a0: &'this iamtable::Engine, a1: iamtable::Estate) -> (std::result::Result<iamtable::Engine, iamtable::EstateError>,) { let it = (iamtable::Engine::with(a0, a1),); it }
    fn call_decide<'a>(a0: &'a iamtable::Engine, a1: &iamtable::Request<'a>) -> (iamtable::Decision<'a>,) { let it = (iamtable::Engine::decide(a0, a1),); it }
    fn call_decide_many<'a>(a0: &'a iamtable::Engine, a1: &[iamtable::Request<'a>]) -> (std::vec::Vec<iamtable::Decision<'a>>,) { let it = (iamtable::Engine::decide_many(a0, a1),); it }
    fn call_decide_into<'a>(a0: &'a iamtable::Engine, a1: &[iamtable::Request<'a>], a2: &mut std::vec::Vec<iamtable::Decision<'a>>) -> ((),) { let it = (iamtable::Engine::decide_into(a0, a1, a2),); it }
    fn call_prepare<'a>(a0: &'a iamtable::Engine, a1: &iamtable::Request<'a>) -> (iamtable::Prepared<'a>,) { let it = (iamtable::Engine::prepare(a0, a1),); it }
    fn call_explain<'a>(a0: &'a iamtable::Engine, a1: &iamtable::Request<'a>) -> (iamtable::Explanation<'a>,) { let it = (iamtable::Engine::explain(a0, a1),); it }
    fn call_resource_account<'this>(a0: &'this iamtable::Engine, a1: &str) -> (std::option::Option<&'this str>,) { let it = (iamtable::Engine::resource_account(a0, a1),); it }
    fn call_public_access_block<'this>(a0: &'this iamtable::Engine, a1: &str) -> (iamtable::PublicAccessBlock,) { let it = (iamtable::Engine::public_access_block(a0, a1),); it }
    fn call_object_ownership<'this>(a0: &'this iamtable::Engine, a1: &str) -> (iamtable::ObjectOwnership,) { let it = (iamtable::Engine::object_ownership(a0, a1),); it }
    fn call_bucket_acl<'this>(a0: &'this iamtable::Engine, a1: &str) -> (iamtable::Acl<'this>,) { let it = (iamtable::Engine::bucket_acl(a0, a1),); it }
    fn call_canonical_id<'this>(a0: &'this iamtable::Engine, a1: &str) -> (std::option::Option<&'this str>,) { let it = (iamtable::Engine::canonical_id(a0, a1),); it }
    fn call_policy<'this>(a0: &'this iamtable::Engine, a1: &str) -> (std::option::Option<&'this iamtable::Policy>,) { let it = (iamtable::Engine::policy(a0, a1),); it }
    fn call_memory_usage<'this>(a0: &'this iamtable::Engine) -> (usize,) { let it = (iamtable::Engine::memory_usage(a0),); it }
    fn traits_0(it: iamtable::Engine) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Error {
    fn call_file<'this>(a0: &'this iamtable::Error) -> (std::option::Option<&'this str>,) { let it = (iamtable::Error::file(a0),); it }
    fn call_line<'this>(a0: &'this iamtable::Error) -> (std::option::Option<usize>,) { let it = (iamtable::Error::line(a0),); it }
    fn call_column<'this>(a0: &'this iamtable::Error) -> (std::option::Option<usize>,) { let it = (iamtable::Error::column(a0),); it }
    fn call_message<'this>(a0: &'this iamtable::Error) -> (&'this str,) { let it = (iamtable::Error::message(a0),); it }
    fn traits_0(it: iamtable::Error) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::convert::From<iamtable::EstateError> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Estate {
    fn call_new() -> (iamtable::Estate,) { let it = (iamtable::Estate::new(),); it }
    fn call_merge<'this>(a0: &'this mut iamtable::Estate, a1: iamtable::Estate) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::merge(a0, a1),); it }
    fn call_warnings<'this>(a0: &'this iamtable::Estate) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::Estate::warnings(a0),); it }
    fn call_put_policy<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: iamtable::Policy) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::put_policy(a0, a1, a2),); it }
    fn call_remove_policy<'this>(a0: &'this mut iamtable::Estate, a1: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::remove_policy(a0, a1),); it }
    fn call_put_group<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: impl std::iter::IntoIterator<Item = iamtable::PolicyRef>) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::put_group(a0, a1, a2),); it }
    fn call_remove_group<'this>(a0: &'this mut iamtable::Estate, a1: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::remove_group(a0, a1),); it }
    fn call_put_principal<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: iamtable::Principal) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::put_principal(a0, a1, a2),); it }
    fn call_remove_principal<'this>(a0: &'this mut iamtable::Estate, a1: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::remove_principal(a0, a1),); it }
    fn call_put_resource<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: iamtable::Resource) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::put_resource(a0, a1, a2),); it }
    fn call_remove_resource<'this>(a0: &'this mut iamtable::Estate, a1: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::remove_resource(a0, a1),); it }
    fn call_set_resource_policy<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: std::option::Option<iamtable::PolicyRef>) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::set_resource_policy(a0, a1, a2),); it }
    fn call_set_acl<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: iamtable::Acl<'_>) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::set_acl(a0, a1, a2),); it }
    fn call_set_object_ownership<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: iamtable::ObjectOwnership) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::set_object_ownership(a0, a1, a2),); it }
    fn call_set_public_access_block<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: iamtable::PublicAccessBlock) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::set_public_access_block(a0, a1, a2),); it }
    fn call_put_endpoint<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: impl std::convert::Into<iamtable::PolicyRef>) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::put_endpoint(a0, a1, a2),); it }
    fn call_remove_endpoint<'this>(a0: &'this mut iamtable::Estate, a1: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::remove_endpoint(a0, a1),); it }
    fn call_put_account<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: iamtable::Account) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::put_account(a0, a1, a2),); it }
    fn call_remove_account<'this>(a0: &'this mut iamtable::Estate, a1: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::remove_account(a0, a1),); it }
    fn call_put_organization<'this>(a0: &'this mut iamtable::Estate, a1: iamtable::Organization) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::put_organization(a0, a1),); it }
    fn call_remove_organization<'this>(a0: &'this mut iamtable::Estate, a1: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::remove_organization(a0, a1),); it }
    fn call_attach_scp<'this>(a0: &'this mut iamtable::Estate, a1: std::option::Option<&str>, a2: impl std::convert::Into<iamtable::PolicyRef>) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::attach_scp(a0, a1, a2),); it }
    fn call_attach_rcp<'this>(a0: &'this mut iamtable::Estate, a1: std::option::Option<&str>, a2: impl std::convert::Into<iamtable::PolicyRef>) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::attach_rcp(a0, a1, a2),); it }
    fn call_detach_scp<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::detach_scp(a0, a1, a2),); it }
    fn call_detach_rcp<'this>(a0: &'this mut iamtable::Estate, a1: &str, a2: &str) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::detach_rcp(a0, a1, a2),); it }
    fn call_assume_one_organization<'this>(a0: &'this mut iamtable::Estate) -> (&'this mut iamtable::Estate,) { let it = (iamtable::Estate::assume_one_organization(a0),); it }
    fn traits_0(it: iamtable::Estate) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_EstateError {
    fn traits_0(it: iamtable::EstateError) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Explanation {
    fn call_decision<'a, 'this>(a0: &'this iamtable::Explanation<'a>) -> (&'this iamtable::Decision<'a>,) { let it = (iamtable::Explanation::decision(a0),); it }
    fn call_statements<'a, 'this>(a0: &'this iamtable::Explanation<'a>) -> (&'this [iamtable::StatementReview],) { let it = (iamtable::Explanation::statements(a0),); it }
    fn traits_0<'a>(it: iamtable::Explanation<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::Explanation<'own>) -> impl std::fmt::Display { it }
}

mod iamtable_Finding {
    fn call_is_error<'this>(a0: &'this iamtable::Finding) -> (bool,) { let it = (iamtable::Finding::is_error(a0),); it }
    fn call_severity<'this>(a0: &'this iamtable::Finding) -> (&'static str,) { let it = (iamtable::Finding::severity(a0),); it }
    fn call_code<'this>(a0: &'this iamtable::Finding) -> (&'static str,) { let it = (iamtable::Finding::code(a0),); it }
    fn call_message<'this>(a0: &'this iamtable::Finding) -> (&'this str,) { let it = (iamtable::Finding::message(a0),); it }
    fn call_span<'this>(a0: &'this iamtable::Finding) -> (std::ops::Range<usize>,) { let it = (iamtable::Finding::span(a0),); it }
    fn call_line<'this>(a0: &'this iamtable::Finding) -> (usize,) { let it = (iamtable::Finding::line(a0),); it }
    fn call_column<'this>(a0: &'this iamtable::Finding) -> (usize,) { let it = (iamtable::Finding::column(a0),); it }
    fn traits_0(it: iamtable::Finding) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Grant {
    fn covariant<'a>(it: iamtable::Grant<'static>) -> iamtable::Grant<'a> { it }
    fn read_Grant<'a>(it: iamtable::Grant<'a>) -> (iamtable::Grantee<'a>, iamtable::Permission, ) { match it { iamtable::Grant { grantee: f_grantee, permission: f_permission, .. } => { let it = (f_grantee, f_permission, ); it } _ => loop {} } }
    const fn call_new<'a>(a0: iamtable::Grantee<'a>, a1: iamtable::Permission) -> (iamtable::Grant<'a>,) { let it = (iamtable::Grant::new(a0, a1),); it }
    fn call_to_static<'a, 'this>(a0: &'this iamtable::Grant<'a>) -> (iamtable::Grant<'static>,) { let it = (iamtable::Grant::to_static(a0),); it }
    fn traits_0<'a>(it: iamtable::Grant<'a>) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::Grant<'own>) -> impl std::fmt::Display { it }
}

mod iamtable_Grantee {
    fn covariant<'a>(it: iamtable::Grantee<'static>) -> iamtable::Grantee<'a> { it }
    fn read_Account<'a>(it: iamtable::Grantee<'a>) -> (std::borrow::Cow<'a, str>, ) { match it { iamtable::Grantee::Account { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Account<'a>((f_0, ): (std::borrow::Cow<'a, str>, )) -> iamtable::Grantee<'a> { iamtable::Grantee::Account(f_0, ) }
    fn build_AllUsers<'a>((): ()) -> iamtable::Grantee<'a> { iamtable::Grantee::AllUsers }
    fn build_AuthenticatedUsers<'a>((): ()) -> iamtable::Grantee<'a> { iamtable::Grantee::AuthenticatedUsers }
    fn build_LogDelivery<'a>((): ()) -> iamtable::Grantee<'a> { iamtable::Grantee::LogDelivery }
    fn call_from_uri<'own>(a0: &str) -> (std::option::Option<iamtable::Grantee<'own>>,) { let it = (iamtable::Grantee::from_uri(a0),); it }
    fn call_uri<'this, 'own>(a0: &'this iamtable::Grantee<'own>) -> (std::option::Option<&'static str>,) { let it = (iamtable::Grantee::uri(a0),); it }
    fn traits_0<'a>(it: iamtable::Grantee<'a>) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Limit {
    fn build_PolicyBytes((): ()) -> iamtable::Limit { iamtable::Limit::PolicyBytes }
    fn build_FileBytes((): ()) -> iamtable::Limit { iamtable::Limit::FileBytes }
    fn build_RecordBytes((): ()) -> iamtable::Limit { iamtable::Limit::RecordBytes }
    fn build_LineBytes((): ()) -> iamtable::Limit { iamtable::Limit::LineBytes }
    fn build_DecompressedBytes((): ()) -> iamtable::Limit { iamtable::Limit::DecompressedBytes }
    fn build_Expansion((): ()) -> iamtable::Limit { iamtable::Limit::Expansion }
    fn build_Nesting((): ()) -> iamtable::Limit { iamtable::Limit::Nesting }
    fn build_OrganizationDepth((): ()) -> iamtable::Limit { iamtable::Limit::OrganizationDepth }
    fn build_StatementPatterns((): ()) -> iamtable::Limit { iamtable::Limit::StatementPatterns }
    fn build_ServiceWildcards((): ()) -> iamtable::Limit { iamtable::Limit::ServiceWildcards }
    fn build_ContextValues((): ()) -> iamtable::Limit { iamtable::Limit::ContextValues }
    #[test] fn names() { assert_eq!(iamtable::Limit::PolicyBytes.as_str(), "policy-bytes"); assert_eq!(iamtable::Limit::FileBytes.as_str(), "file-bytes"); assert_eq!(iamtable::Limit::RecordBytes.as_str(), "record-bytes"); assert_eq!(iamtable::Limit::LineBytes.as_str(), "line-bytes"); assert_eq!(iamtable::Limit::DecompressedBytes.as_str(), "decompressed-bytes"); assert_eq!(iamtable::Limit::Expansion.as_str(), "expansion"); assert_eq!(iamtable::Limit::Nesting.as_str(), "nesting"); assert_eq!(iamtable::Limit::OrganizationDepth.as_str(), "organization-depth"); assert_eq!(iamtable::Limit::StatementPatterns.as_str(), "statement-patterns"); assert_eq!(iamtable::Limit::ServiceWildcards.as_str(), "service-wildcards"); assert_eq!(iamtable::Limit::ContextValues.as_str(), "context-values"); }
    const fn constant_ALL() -> (&'static [iamtable::Limit],) { let it = (<iamtable::Limit>::ALL,); it }
    fn call_as_str(a0: iamtable::Limit) -> (&'static str,) { let it = (iamtable::Limit::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::Limit>,) { let it = (iamtable::Limit::from_name(a0),); it }
    fn traits_0(it: iamtable::Limit) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Limits {
    fn call_new() -> (iamtable::Limits,) { let it = (iamtable::Limits::new(),); it }
    fn call_with(a0: iamtable::Limits, a1: iamtable::Limit, a2: u64) -> (iamtable::Limits,) { let it = (iamtable::Limits::with(a0, a1, a2),); it }
    fn call_get<'this>(a0: &'this iamtable::Limits, a1: iamtable::Limit) -> (u64,) { let it = (iamtable::Limits::get(a0, a1),); it }
    fn traits_0(it: iamtable::Limits) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_LiveEngine {
    fn call_new(a0: iamtable::Engine) -> (iamtable::LiveEngine,) { let it = (iamtable::LiveEngine::new(a0),); it }
    fn call_snapshot<'this>(a0: &'this iamtable::LiveEngine) -> (iamtable::Snapshot,) { let it = (iamtable::LiveEngine::snapshot(a0),); it }
    fn call_update<'this>(a0: &'this iamtable::LiveEngine, a1: iamtable::Estate) -> (std::result::Result<(), iamtable::EstateError>,) { let it = (iamtable::LiveEngine::update(a0, a1),); it }
    fn call_update_with<'this, E>(a0: &'this iamtable::LiveEngine, a1: impl std::ops::FnOnce(&iamtable::Engine) -> std::result::Result<iamtable::Engine, E>) -> (std::result::Result<(), E>,) { let it = (iamtable::LiveEngine::update_with::<E>(a0, a1),); it }
    fn traits_0(it: iamtable::LiveEngine) -> impl std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Node {
    fn call_new(a0: &str) -> (iamtable::Node,) { let it = (iamtable::Node::new(a0),); it }
    fn call_with_scps(a0: iamtable::Node, a1: impl std::iter::IntoIterator<Item = iamtable::PolicyRef>) -> (iamtable::Node,) { let it = (iamtable::Node::with_scps(a0, a1),); it }
    fn call_with_rcps(a0: iamtable::Node, a1: impl std::iter::IntoIterator<Item = iamtable::PolicyRef>) -> (iamtable::Node,) { let it = (iamtable::Node::with_rcps(a0, a1),); it }
    fn call_with_child(a0: iamtable::Node, a1: iamtable::Node) -> (iamtable::Node,) { let it = (iamtable::Node::with_child(a0, a1),); it }
    fn traits_0(it: iamtable::Node) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Object {
    fn covariant<'a>(it: iamtable::Object<'static>) -> iamtable::Object<'a> { it }
    fn call_with_owner<'a>(a0: iamtable::Object<'a>, a1: &'a str) -> (iamtable::Object<'a>,) { let it = (iamtable::Object::with_owner(a0, a1),); it }
    fn call_with_acl<'a>(a0: iamtable::Object<'a>, a1: iamtable::Acl<'a>) -> (iamtable::Object<'a>,) { let it = (iamtable::Object::with_acl(a0, a1),); it }
    fn traits_0<'a>(it: iamtable::Object<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::Object<'own>) -> impl std::default::Default { it }
}

mod iamtable_ObjectOwnership {
    fn build_BucketOwnerEnforced((): ()) -> iamtable::ObjectOwnership { iamtable::ObjectOwnership::BucketOwnerEnforced }
    fn build_BucketOwnerPreferred((): ()) -> iamtable::ObjectOwnership { iamtable::ObjectOwnership::BucketOwnerPreferred }
    fn build_ObjectWriter((): ()) -> iamtable::ObjectOwnership { iamtable::ObjectOwnership::ObjectWriter }
    #[test] fn names() { assert_eq!(iamtable::ObjectOwnership::BucketOwnerEnforced.as_str(), "BucketOwnerEnforced"); assert_eq!(iamtable::ObjectOwnership::BucketOwnerPreferred.as_str(), "BucketOwnerPreferred"); assert_eq!(iamtable::ObjectOwnership::ObjectWriter.as_str(), "ObjectWriter"); }
    const fn constant_ALL() -> (&'static [iamtable::ObjectOwnership],) { let it = (<iamtable::ObjectOwnership>::ALL,); it }
    fn call_as_str(a0: iamtable::ObjectOwnership) -> (&'static str,) { let it = (iamtable::ObjectOwnership::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::ObjectOwnership>,) { let it = (iamtable::ObjectOwnership::from_name(a0),); it }
    fn traits_0(it: iamtable::ObjectOwnership) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Organization {
    fn call_new(a0: &str, a1: iamtable::Node) -> (iamtable::Organization,) { let it = (iamtable::Organization::new(a0, a1),); it }
    fn call_with_management_account(a0: iamtable::Organization, a1: &str) -> (iamtable::Organization,) { let it = (iamtable::Organization::with_management_account(a0, a1),); it }
    fn traits_0(it: iamtable::Organization) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Outcome {
    fn build_Allowed((): ()) -> iamtable::Outcome { iamtable::Outcome::Allowed }
    fn build_ExplicitDeny((): ()) -> iamtable::Outcome { iamtable::Outcome::ExplicitDeny }
    fn build_ImplicitDeny((): ()) -> iamtable::Outcome { iamtable::Outcome::ImplicitDeny }
    fn build_Indeterminate((): ()) -> iamtable::Outcome { iamtable::Outcome::Indeterminate }
    fn exhaustive(it: iamtable::Outcome) { match it { iamtable::Outcome::Allowed { .. } | iamtable::Outcome::ExplicitDeny { .. } | iamtable::Outcome::ImplicitDeny { .. } | iamtable::Outcome::Indeterminate { .. } => {} } }
    #[test] fn names() { assert_eq!(iamtable::Outcome::Allowed.as_str(), "allowed"); assert_eq!(iamtable::Outcome::ExplicitDeny.as_str(), "explicitDeny"); assert_eq!(iamtable::Outcome::ImplicitDeny.as_str(), "implicitDeny"); assert_eq!(iamtable::Outcome::Indeterminate.as_str(), "indeterminate"); }
    const fn constant_ALL() -> (&'static [iamtable::Outcome],) { let it = (<iamtable::Outcome>::ALL,); it }
    fn call_as_str(a0: iamtable::Outcome) -> (&'static str,) { let it = (iamtable::Outcome::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::Outcome>,) { let it = (iamtable::Outcome::from_name(a0),); it }
    fn call_is_denied(a0: iamtable::Outcome) -> (bool,) { let it = (iamtable::Outcome::is_denied(a0),); it }
    fn traits_0(it: iamtable::Outcome) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Permission {
    fn build_Read((): ()) -> iamtable::Permission { iamtable::Permission::Read }
    fn build_Write((): ()) -> iamtable::Permission { iamtable::Permission::Write }
    fn build_ReadAcp((): ()) -> iamtable::Permission { iamtable::Permission::ReadAcp }
    fn build_WriteAcp((): ()) -> iamtable::Permission { iamtable::Permission::WriteAcp }
    fn build_FullControl((): ()) -> iamtable::Permission { iamtable::Permission::FullControl }
    fn exhaustive(it: iamtable::Permission) { match it { iamtable::Permission::Read { .. } | iamtable::Permission::Write { .. } | iamtable::Permission::ReadAcp { .. } | iamtable::Permission::WriteAcp { .. } | iamtable::Permission::FullControl { .. } => {} } }
    #[test] fn names() { assert_eq!(iamtable::Permission::Read.as_str(), "READ"); assert_eq!(iamtable::Permission::Write.as_str(), "WRITE"); assert_eq!(iamtable::Permission::ReadAcp.as_str(), "READ_ACP"); assert_eq!(iamtable::Permission::WriteAcp.as_str(), "WRITE_ACP"); assert_eq!(iamtable::Permission::FullControl.as_str(), "FULL_CONTROL"); }
    const fn constant_ALL() -> (&'static [iamtable::Permission],) { let it = (<iamtable::Permission>::ALL,); it }
    fn call_as_str(a0: iamtable::Permission) -> (&'static str,) { let it = (iamtable::Permission::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::Permission>,) { let it = (iamtable::Permission::from_name(a0),); it }
    fn traits_0(it: iamtable::Permission) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Plan {
    fn call_name<'this>(a0: &'this iamtable::Plan) -> (&'this str,) { let it = (iamtable::Plan::name(a0),); it }
    fn call_validate<'this>(a0: &'this iamtable::Plan) -> (std::vec::Vec<iamtable::PlanFinding>,) { let it = (iamtable::Plan::validate(a0),); it }
    fn traits_0(it: iamtable::Plan) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_PlanFinding {
    fn call_address<'this>(a0: &'this iamtable::PlanFinding) -> (&'this str,) { let it = (iamtable::PlanFinding::address(a0),); it }
    fn call_document<'this>(a0: &'this iamtable::PlanFinding) -> (std::option::Option<&'this str>,) { let it = (iamtable::PlanFinding::document(a0),); it }
    fn call_finding<'this>(a0: &'this iamtable::PlanFinding) -> (&'this iamtable::Finding,) { let it = (iamtable::PlanFinding::finding(a0),); it }
    fn call_is_unknown<'this>(a0: &'this iamtable::PlanFinding) -> (bool,) { let it = (iamtable::PlanFinding::is_unknown(a0),); it }
    fn call_severity<'this>(a0: &'this iamtable::PlanFinding) -> (&'static str,) { let it = (iamtable::PlanFinding::severity(a0),); it }
    fn traits_0(it: iamtable::PlanFinding) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Policy {
    fn call_name<'this>(a0: &'this iamtable::Policy) -> (&'this str,) { let it = (iamtable::Policy::name(a0),); it }
    fn call_is_public<'this>(a0: &'this iamtable::Policy) -> (bool,) { let it = (iamtable::Policy::is_public(a0),); it }
    fn call_public_statement<'this>(a0: &'this iamtable::Policy) -> (std::option::Option<std::borrow::Cow<'this, str>>,) { let it = (iamtable::Policy::public_statement(a0),); it }
    fn traits_0(it: iamtable::Policy) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1(it: iamtable::PolicyRef) -> impl std::convert::From<iamtable::Policy> { it }
}

mod iamtable_PolicyKind {
    fn build_Identity((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Identity }
    fn build_Session((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Session }
    fn build_Bucket((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Bucket }
    fn build_Resource((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Resource }
    fn build_Trust((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Trust }
    fn build_Scp((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Scp }
    fn build_Rcp((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Rcp }
    fn build_Endpoint((): ()) -> iamtable::PolicyKind { iamtable::PolicyKind::Endpoint }
    #[test] fn names() { assert_eq!(iamtable::PolicyKind::Identity.as_str(), "identity"); assert_eq!(iamtable::PolicyKind::Session.as_str(), "session"); assert_eq!(iamtable::PolicyKind::Bucket.as_str(), "bucket"); assert_eq!(iamtable::PolicyKind::Resource.as_str(), "resource"); assert_eq!(iamtable::PolicyKind::Trust.as_str(), "trust"); assert_eq!(iamtable::PolicyKind::Scp.as_str(), "scp"); assert_eq!(iamtable::PolicyKind::Rcp.as_str(), "rcp"); assert_eq!(iamtable::PolicyKind::Endpoint.as_str(), "endpoint"); }
    const fn constant_ALL() -> (&'static [iamtable::PolicyKind],) { let it = (<iamtable::PolicyKind>::ALL,); it }
    fn call_as_str(a0: iamtable::PolicyKind) -> (&'static str,) { let it = (iamtable::PolicyKind::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::PolicyKind>,) { let it = (iamtable::PolicyKind::from_name(a0),); it }
    fn traits_0(it: iamtable::PolicyKind) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_PolicyRef {
    fn call_named(a0: &str) -> (iamtable::PolicyRef,) { let it = (iamtable::PolicyRef::named(a0),); it }
    fn traits_0(it: iamtable::PolicyRef) -> impl std::clone::Clone + std::convert::From<iamtable::Policy> + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_PolicyType {
    fn build_Endpoint((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Endpoint }
    fn build_Rcp((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Rcp }
    fn build_Scp((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Scp }
    fn build_Resource((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Resource }
    fn build_Identity((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Identity }
    fn build_Boundary((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Boundary }
    fn build_Session((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Session }
    fn build_Acl((): ()) -> iamtable::PolicyType { iamtable::PolicyType::Acl }
    #[test] fn names() { assert_eq!(iamtable::PolicyType::Endpoint.as_str(), "endpoint"); assert_eq!(iamtable::PolicyType::Rcp.as_str(), "rcp"); assert_eq!(iamtable::PolicyType::Scp.as_str(), "scp"); assert_eq!(iamtable::PolicyType::Resource.as_str(), "resource"); assert_eq!(iamtable::PolicyType::Identity.as_str(), "identity"); assert_eq!(iamtable::PolicyType::Boundary.as_str(), "boundary"); assert_eq!(iamtable::PolicyType::Session.as_str(), "session"); assert_eq!(iamtable::PolicyType::Acl.as_str(), "acl"); }
    const fn constant_ALL() -> (&'static [iamtable::PolicyType],) { let it = (<iamtable::PolicyType>::ALL,); it }
    fn call_as_str(a0: iamtable::PolicyType) -> (&'static str,) { let it = (iamtable::PolicyType::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::PolicyType>,) { let it = (iamtable::PolicyType::from_name(a0),); it }
    fn traits_0(it: iamtable::PolicyType) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Prepared {
    fn call_decide<'a, 'this>(a0: &'this iamtable::Prepared<'a>, a1: &str) -> (iamtable::Decision<'a>,) { let it = (iamtable::Prepared::decide(a0, a1),); it }
    fn traits_0<'a>(it: iamtable::Prepared<'a>) -> impl std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::Prepared<'own>) -> impl std::fmt::Debug + std::fmt::Display { it }
}

mod iamtable_Principal {
    fn call_new() -> (iamtable::Principal,) { let it = (iamtable::Principal::new(),); it }
    fn call_with_id(a0: iamtable::Principal, a1: &str) -> (iamtable::Principal,) { let it = (iamtable::Principal::with_id(a0, a1),); it }
    fn call_with_policy(a0: iamtable::Principal, a1: impl std::convert::Into<iamtable::PolicyRef>) -> (iamtable::Principal,) { let it = (iamtable::Principal::with_policy(a0, a1),); it }
    fn call_with_group(a0: iamtable::Principal, a1: &str) -> (iamtable::Principal,) { let it = (iamtable::Principal::with_group(a0, a1),); it }
    fn call_with_boundary(a0: iamtable::Principal, a1: impl std::convert::Into<iamtable::PolicyRef>) -> (iamtable::Principal,) { let it = (iamtable::Principal::with_boundary(a0, a1),); it }
    fn call_with_tag(a0: iamtable::Principal, a1: &str, a2: &str) -> (iamtable::Principal,) { let it = (iamtable::Principal::with_tag(a0, a1, a2),); it }
    fn traits_0(it: iamtable::Principal) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_PublicAccessBlock {
    fn read_PublicAccessBlock(it: iamtable::PublicAccessBlock) -> (bool, bool, bool, bool, ) { match it { iamtable::PublicAccessBlock { block_public_acls: f_block_public_acls, ignore_public_acls: f_ignore_public_acls, block_public_policy: f_block_public_policy, restrict_public_buckets: f_restrict_public_buckets, .. } => { let it = (f_block_public_acls, f_ignore_public_acls, f_block_public_policy, f_restrict_public_buckets, ); it } _ => loop {} } }
    const fn constant_ALL() -> (iamtable::PublicAccessBlock,) { let it = (<iamtable::PublicAccessBlock>::ALL,); it }
    fn call_union(a0: iamtable::PublicAccessBlock, a1: iamtable::PublicAccessBlock) -> (iamtable::PublicAccessBlock,) { let it = (iamtable::PublicAccessBlock::union(a0, a1),); it }
    fn traits_0(it: iamtable::PublicAccessBlock) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Request {
    fn covariant<'a>(it: iamtable::Request<'static>) -> iamtable::Request<'a> { it }
    fn call_new<'a>(a0: &'a str, a1: &'a str) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::new(a0, a1),); it }
    fn call_resolved<'a>(a0: &'a iamtable::ResolvedPrincipal<'a>, a1: &'a iamtable::ResolvedAction<'a>) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::resolved(a0, a1),); it }
    fn call_with_action<'a>(a0: iamtable::Request<'a>, a1: &'a str) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_action(a0, a1),); it }
    fn call_with_resource<'a>(a0: iamtable::Request<'a>, a1: &'a str) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_resource(a0, a1),); it }
    fn call_with_resource_like<'a>(a0: iamtable::Request<'a>, a1: &'a str) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_resource_like(a0, a1),); it }
    fn call_with_context<'a>(a0: iamtable::Request<'a>, a1: &'a [(&'a str, &'a str)]) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_context(a0, a1),); it }
    fn call_with_typed_context<'a>(a0: iamtable::Request<'a>, a1: &'a [(iamtable::ContextKey, iamtable::ContextValue<'a>)]) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_typed_context(a0, a1),); it }
    fn call_with_resource_account<'a>(a0: iamtable::Request<'a>, a1: &'a str) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_resource_account(a0, a1),); it }
    fn call_with_session_policies<'a>(a0: iamtable::Request<'a>, a1: &'a [iamtable::Policy]) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_session_policies(a0, a1),); it }
    fn call_with_session_tags<'a>(a0: iamtable::Request<'a>, a1: &'a [(&'a str, &'a str)]) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_session_tags(a0, a1),); it }
    fn call_with_federated_by<'a>(a0: iamtable::Request<'a>, a1: &'a str) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_federated_by(a0, a1),); it }
    fn call_with_object<'a>(a0: iamtable::Request<'a>, a1: &'a iamtable::Object<'a>) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_object(a0, a1),); it }
    fn call_with_unknown<'a>(a0: iamtable::Request<'a>, a1: &'a [&'a str]) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_unknown(a0, a1),); it }
    fn call_with_absent<'a>(a0: iamtable::Request<'a>, a1: &'a [&'a str]) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_absent(a0, a1),); it }
    fn call_with_endpoint_passed<'a>(a0: iamtable::Request<'a>) -> (iamtable::Request<'a>,) { let it = (iamtable::Request::with_endpoint_passed(a0),); it }
    fn call_principal<'a, 'this>(a0: &'this iamtable::Request<'a>) -> (&'a str,) { let it = (iamtable::Request::principal(a0),); it }
    fn call_action<'a, 'this>(a0: &'this iamtable::Request<'a>) -> (&'a str,) { let it = (iamtable::Request::action(a0),); it }
    fn call_resource<'a, 'this>(a0: &'this iamtable::Request<'a>) -> (std::option::Option<&'a str>,) { let it = (iamtable::Request::resource(a0),); it }
    fn call_context<'a, 'this>(a0: &'this iamtable::Request<'a>) -> (&'a [(&'a str, &'a str)],) { let it = (iamtable::Request::context(a0),); it }
    fn traits_0<'a>(it: iamtable::Request<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_RequestBuf {
    fn call_with<'this, R>(a0: &'this iamtable::RequestBuf, a1: impl std::ops::FnOnce(&iamtable::Request<'_>) -> R) -> (R,) { let it = (iamtable::RequestBuf::with::<R>(a0, a1),); it }
    fn call_parts<'this>(a0: &'this iamtable::RequestBuf) -> (iamtable::RequestParts<'this>,) { let it = (iamtable::RequestBuf::parts(a0),); it }
    fn traits_0(it: iamtable::RequestBuf) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_RequestError {
    fn build_Principal((): ()) -> iamtable::RequestError { iamtable::RequestError::Principal }
    fn build_Action((): ()) -> iamtable::RequestError { iamtable::RequestError::Action }
    fn build_Resource((): ()) -> iamtable::RequestError { iamtable::RequestError::Resource }
    fn build_FederatedBy((): ()) -> iamtable::RequestError { iamtable::RequestError::FederatedBy }
    fn build_SessionPolicy((): ()) -> iamtable::RequestError { iamtable::RequestError::SessionPolicy }
    fn build_RepeatedKey((): ()) -> iamtable::RequestError { iamtable::RequestError::RepeatedKey }
    fn traits_0(it: iamtable::RequestError) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_RequestParts {
    fn covariant<'a>(it: iamtable::RequestParts<'static>) -> iamtable::RequestParts<'a> { it }
    fn call_request<'this, 'own>(a0: &'this iamtable::RequestParts<'own>) -> (iamtable::Request<'this>,) { let it = (iamtable::RequestParts::request(a0),); it }
    fn traits_0<'a>(it: iamtable::RequestParts<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_ResolvedAction {
    fn covariant<'a>(it: iamtable::ResolvedAction<'static>) -> iamtable::ResolvedAction<'a> { it }
    fn call_new<'a>(a0: &'a str) -> (iamtable::ResolvedAction<'a>,) { let it = (iamtable::ResolvedAction::new(a0),); it }
    fn traits_0<'a>(it: iamtable::ResolvedAction<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_ResolvedPrincipal {
    fn covariant<'a>(it: iamtable::ResolvedPrincipal<'static>) -> iamtable::ResolvedPrincipal<'a> { it }
    fn call_new<'a>(a0: &'a iamtable::Engine, a1: &'a str) -> (iamtable::ResolvedPrincipal<'a>,) { let it = (iamtable::ResolvedPrincipal::new(a0, a1),); it }
    fn traits_0<'a>(it: iamtable::ResolvedPrincipal<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::ResolvedPrincipal<'own>) -> impl std::fmt::Debug { it }
}

mod iamtable_Resource {
    fn call_new() -> (iamtable::Resource,) { let it = (iamtable::Resource::new(),); it }
    fn call_with_account(a0: iamtable::Resource, a1: &str) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_account(a0, a1),); it }
    fn call_with_policy(a0: iamtable::Resource, a1: impl std::convert::Into<iamtable::PolicyRef>) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_policy(a0, a1),); it }
    fn call_with_tag(a0: iamtable::Resource, a1: &str, a2: &str) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_tag(a0, a1, a2),); it }
    fn call_with_acl(a0: iamtable::Resource, a1: iamtable::Acl<'_>) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_acl(a0, a1),); it }
    fn call_with_object_ownership(a0: iamtable::Resource, a1: iamtable::ObjectOwnership) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_object_ownership(a0, a1),); it }
    fn call_with_public_access_block(a0: iamtable::Resource, a1: iamtable::PublicAccessBlock) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_public_access_block(a0, a1),); it }
    fn call_with_bucket(a0: iamtable::Resource, a1: &str) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_bucket(a0, a1),); it }
    fn call_with_vpc(a0: iamtable::Resource, a1: &str) -> (iamtable::Resource,) { let it = (iamtable::Resource::with_vpc(a0, a1),); it }
    fn traits_0(it: iamtable::Resource) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Rule {
    fn build_RootUser((): ()) -> iamtable::Rule { iamtable::Rule::RootUser }
    fn build_FixedAction((): ()) -> iamtable::Rule { iamtable::Rule::FixedAction }
    fn build_FederatedUser((): ()) -> iamtable::Rule { iamtable::Rule::FederatedUser }
    fn build_RestrictPublicBuckets((): ()) -> iamtable::Rule { iamtable::Rule::RestrictPublicBuckets }
    fn build_BucketOwnerOnly((): ()) -> iamtable::Rule { iamtable::Rule::BucketOwnerOnly }
    fn build_AccessPointOrigin((): ()) -> iamtable::Rule { iamtable::Rule::AccessPointOrigin }
    fn build_SameAccountOnly((): ()) -> iamtable::Rule { iamtable::Rule::SameAccountOnly }
    #[test] fn names() { assert_eq!(iamtable::Rule::RootUser.as_str(), "rootUser"); assert_eq!(iamtable::Rule::FixedAction.as_str(), "fixedAction"); assert_eq!(iamtable::Rule::FederatedUser.as_str(), "federatedUser"); assert_eq!(iamtable::Rule::RestrictPublicBuckets.as_str(), "restrictPublicBuckets"); assert_eq!(iamtable::Rule::BucketOwnerOnly.as_str(), "bucketOwnerOnly"); assert_eq!(iamtable::Rule::AccessPointOrigin.as_str(), "accessPointOrigin"); assert_eq!(iamtable::Rule::SameAccountOnly.as_str(), "sameAccountOnly"); }
    const fn constant_ALL() -> (&'static [iamtable::Rule],) { let it = (<iamtable::Rule>::ALL,); it }
    fn call_as_str(a0: iamtable::Rule) -> (&'static str,) { let it = (iamtable::Rule::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::Rule>,) { let it = (iamtable::Rule::from_name(a0),); it }
    fn traits_0(it: iamtable::Rule) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_S3Context {
    fn build_User((): ()) -> iamtable::S3Context { iamtable::S3Context::User }
    fn build_Bucket((): ()) -> iamtable::S3Context { iamtable::S3Context::Bucket }
    fn build_Object((): ()) -> iamtable::S3Context { iamtable::S3Context::Object }
    fn exhaustive(it: iamtable::S3Context) { match it { iamtable::S3Context::User { .. } | iamtable::S3Context::Bucket { .. } | iamtable::S3Context::Object { .. } => {} } }
    #[test] fn names() { assert_eq!(iamtable::S3Context::User.as_str(), "user"); assert_eq!(iamtable::S3Context::Bucket.as_str(), "bucket"); assert_eq!(iamtable::S3Context::Object.as_str(), "object"); }
    const fn constant_ALL() -> (&'static [iamtable::S3Context],) { let it = (<iamtable::S3Context>::ALL,); it }
    fn call_as_str(a0: iamtable::S3Context) -> (&'static str,) { let it = (iamtable::S3Context::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::S3Context>,) { let it = (iamtable::S3Context::from_name(a0),); it }
    fn traits_0(it: iamtable::S3Context) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_Snapshot {
    fn traits_0(it: iamtable::Snapshot) -> impl std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::ops::Deref<Target = iamtable::Engine> + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_StatementReview {
    fn call_policy_type<'this>(a0: &'this iamtable::StatementReview) -> (iamtable::PolicyType,) { let it = (iamtable::StatementReview::policy_type(a0),); it }
    fn call_policy<'this>(a0: &'this iamtable::StatementReview) -> (&'this str,) { let it = (iamtable::StatementReview::policy(a0),); it }
    fn call_statement<'this>(a0: &'this iamtable::StatementReview) -> (&'this str,) { let it = (iamtable::StatementReview::statement(a0),); it }
    fn call_is_deny<'this>(a0: &'this iamtable::StatementReview) -> (bool,) { let it = (iamtable::StatementReview::is_deny(a0),); it }
    fn call_elements<'this>(a0: &'this iamtable::StatementReview) -> (impl std::iter::Iterator<Item = (&'this str, std::option::Option<bool>)> + Send + Sync,) { let it = (iamtable::StatementReview::elements(a0),); it }
    fn traits_0(it: iamtable::StatementReview) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_Access {
    fn call_principal<'this>(a0: &'this iamtable::analysis::Access) -> (&'this str,) { let it = (iamtable::analysis::Access::principal(a0),); it }
    fn call_action<'this>(a0: &'this iamtable::analysis::Access) -> (&'this str,) { let it = (iamtable::analysis::Access::action(a0),); it }
    fn call_resource<'this>(a0: &'this iamtable::analysis::Access) -> (&'this str,) { let it = (iamtable::analysis::Access::resource(a0),); it }
    fn call_except<'this>(a0: &'this iamtable::analysis::Access) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::Access::except(a0),); it }
    fn call_unlisted_in<'this>(a0: &'this iamtable::analysis::Access) -> (std::option::Option<&'this str>,) { let it = (iamtable::analysis::Access::unlisted_in(a0),); it }
    fn call_outcome<'this>(a0: &'this iamtable::analysis::Access) -> (iamtable::Outcome,) { let it = (iamtable::analysis::Access::outcome(a0),); it }
    fn call_depends_on<'this>(a0: &'this iamtable::analysis::Access) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::Access::depends_on(a0),); it }
    fn call_granted_by<'this>(a0: &'this iamtable::analysis::Access) -> (impl std::iter::Iterator<Item = (&'this str, &'this str)> + Send + Sync,) { let it = (iamtable::analysis::Access::granted_by(a0),); it }
    fn call_via<'this>(a0: &'this iamtable::analysis::Access) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::Access::via(a0),); it }
    fn traits_0(it: iamtable::analysis::Access) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_AccessError {
    fn traits_0(it: iamtable::analysis::AccessError) -> impl std::clone::Clone + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_Compare {
    fn call_new(a0: iamtable::PolicyKind) -> (iamtable::analysis::Compare,) { let it = (iamtable::analysis::Compare::new(a0),); it }
    fn call_of(a0: &[&iamtable::Policy]) -> (iamtable::analysis::Compare,) { let it = (iamtable::analysis::Compare::of(a0),); it }
    fn call_with_time_limit(a0: iamtable::analysis::Compare, a1: std::time::Duration) -> (iamtable::analysis::Compare,) { let it = (iamtable::analysis::Compare::with_time_limit(a0, a1),); it }
    fn call_run(a0: iamtable::analysis::Compare, a1: &iamtable::Policy, a2: &iamtable::Policy) -> (std::result::Result<iamtable::analysis::Comparison, iamtable::analysis::CompareError>,) { let it = (iamtable::analysis::Compare::run(a0, a1, a2),); it }
    fn call_public(a0: iamtable::analysis::Compare, a1: &iamtable::Policy) -> (std::result::Result<iamtable::analysis::Comparison, iamtable::analysis::CompareError>,) { let it = (iamtable::analysis::Compare::public(a0, a1),); it }
    fn traits_0(it: iamtable::analysis::Compare) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_CompareError {
    fn traits_0(it: iamtable::analysis::CompareError) -> impl std::clone::Clone + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_Comparison {
    fn call_verdict<'this>(a0: &'this iamtable::analysis::Comparison) -> (iamtable::analysis::Verdict,) { let it = (iamtable::analysis::Comparison::verdict(a0),); it }
    fn call_reason<'this>(a0: &'this iamtable::analysis::Comparison) -> (std::option::Option<&'this str>,) { let it = (iamtable::analysis::Comparison::reason(a0),); it }
    fn call_passes<'this>(a0: &'this iamtable::analysis::Comparison) -> (bool,) { let it = (iamtable::analysis::Comparison::passes(a0),); it }
    fn call_gained<'this>(a0: &'this iamtable::analysis::Comparison) -> (&'this [iamtable::analysis::Witness],) { let it = (iamtable::analysis::Comparison::gained(a0),); it }
    fn call_lost<'this>(a0: &'this iamtable::analysis::Comparison) -> (&'this [iamtable::analysis::Witness],) { let it = (iamtable::analysis::Comparison::lost(a0),); it }
    fn call_lifted<'this>(a0: &'this iamtable::analysis::Comparison) -> (&'this [iamtable::analysis::Witness],) { let it = (iamtable::analysis::Comparison::lifted(a0),); it }
    fn call_to_markdown<'this>(a0: &'this iamtable::analysis::Comparison) -> (std::string::String,) { let it = (iamtable::analysis::Comparison::to_markdown(a0),); it }
    fn traits_0(it: iamtable::analysis::Comparison) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_PlanChange {
    fn call_address<'this>(a0: &'this iamtable::analysis::PlanChange) -> (&'this str,) { let it = (iamtable::analysis::PlanChange::address(a0),); it }
    fn call_comparison<'this>(a0: &'this iamtable::analysis::PlanChange) -> (&'this iamtable::analysis::Comparison,) { let it = (iamtable::analysis::PlanChange::comparison(a0),); it }
    fn traits_0(it: iamtable::analysis::PlanChange) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_PlanComparison {
    fn call_of(a0: &iamtable::Plan, a1: &iamtable::Engine) -> (iamtable::analysis::PlanComparison,) { let it = (iamtable::analysis::PlanComparison::of(a0, a1),); it }
    fn call_public(a0: &iamtable::Plan) -> (iamtable::analysis::PlanComparison,) { let it = (iamtable::analysis::PlanComparison::public(a0),); it }
    fn call_verdict<'this>(a0: &'this iamtable::analysis::PlanComparison) -> (iamtable::analysis::Verdict,) { let it = (iamtable::analysis::PlanComparison::verdict(a0),); it }
    fn call_passes<'this>(a0: &'this iamtable::analysis::PlanComparison) -> (bool,) { let it = (iamtable::analysis::PlanComparison::passes(a0),); it }
    fn call_changes<'this>(a0: &'this iamtable::analysis::PlanComparison) -> (&'this [iamtable::analysis::PlanChange],) { let it = (iamtable::analysis::PlanComparison::changes(a0),); it }
    fn call_to_markdown<'this>(a0: &'this iamtable::analysis::PlanComparison) -> (std::string::String,) { let it = (iamtable::analysis::PlanComparison::to_markdown(a0),); it }
    fn traits_0(it: iamtable::analysis::PlanComparison) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_Suggest {
    fn covariant<'a>(it: iamtable::analysis::Suggest<'static>) -> iamtable::analysis::Suggest<'a> { it }
    fn call_new<'a>(a0: &'a iamtable::audit::Audit, a1: &str) -> (iamtable::analysis::Suggest<'a>,) { let it = (iamtable::analysis::Suggest::new(a0, a1),); it }
    fn call_run<'a, 'this>(a0: &'this iamtable::analysis::Suggest<'a>, a1: iamtable::audit::Logs) -> (std::result::Result<iamtable::analysis::Suggestion, iamtable::analysis::SuggestError>,) { let it = (iamtable::analysis::Suggest::run(a0, a1),); it }
    fn traits_0<'a>(it: iamtable::analysis::Suggest<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_SuggestError {
    fn read_Audit(it: iamtable::analysis::SuggestError) -> (iamtable::audit::AuditError, ) { match it { iamtable::analysis::SuggestError::Audit { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Audit((f_0, ): (iamtable::audit::AuditError, )) -> iamtable::analysis::SuggestError { iamtable::analysis::SuggestError::Audit(f_0, ) }
    fn read_Principal(it: iamtable::analysis::SuggestError) -> (std::string::String, ) { match it { iamtable::analysis::SuggestError::Principal { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Principal((f_0, ): (std::string::String, )) -> iamtable::analysis::SuggestError { iamtable::analysis::SuggestError::Principal(f_0, ) }
    fn read_Estate(it: iamtable::analysis::SuggestError) -> (std::string::String, ) { match it { iamtable::analysis::SuggestError::Estate { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Estate((f_0, ): (std::string::String, )) -> iamtable::analysis::SuggestError { iamtable::analysis::SuggestError::Estate(f_0, ) }
    fn traits_0(it: iamtable::analysis::SuggestError) -> impl std::convert::From<iamtable::audit::AuditError> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_Suggestion {
    fn call_policies<'this>(a0: &'this iamtable::analysis::Suggestion) -> (impl std::iter::ExactSizeIterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::Suggestion::policies(a0),); it }
    fn call_passes<'this>(a0: &'this iamtable::analysis::Suggestion) -> (bool,) { let it = (iamtable::analysis::Suggestion::passes(a0),); it }
    fn call_problems<'this>(a0: &'this iamtable::analysis::Suggestion) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::Suggestion::problems(a0),); it }
    fn call_notes<'this>(a0: &'this iamtable::analysis::Suggestion) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::Suggestion::notes(a0),); it }
    fn traits_0(it: iamtable::analysis::Suggestion) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_Verdict {
    fn build_NoNewAccess((): ()) -> iamtable::analysis::Verdict { iamtable::analysis::Verdict::NoNewAccess }
    fn build_Unknown((): ()) -> iamtable::analysis::Verdict { iamtable::analysis::Verdict::Unknown }
    fn build_NewAccess((): ()) -> iamtable::analysis::Verdict { iamtable::analysis::Verdict::NewAccess }
    #[test] fn names() { assert_eq!(iamtable::analysis::Verdict::NoNewAccess.as_str(), "noNewAccess"); assert_eq!(iamtable::analysis::Verdict::Unknown.as_str(), "unknown"); assert_eq!(iamtable::analysis::Verdict::NewAccess.as_str(), "newAccess"); }
    const fn constant_ALL() -> (&'static [iamtable::analysis::Verdict],) { let it = (<iamtable::analysis::Verdict>::ALL,); it }
    fn call_as_str(a0: iamtable::analysis::Verdict) -> (&'static str,) { let it = (iamtable::analysis::Verdict::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::analysis::Verdict>,) { let it = (iamtable::analysis::Verdict::from_name(a0),); it }
    fn traits_0(it: iamtable::analysis::Verdict) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_WhatCan {
    fn covariant<'a>(it: iamtable::analysis::WhatCan<'static>) -> iamtable::analysis::WhatCan<'a> { it }
    fn call_new<'a>(a0: &'a iamtable::Engine, a1: &str) -> (iamtable::analysis::WhatCan<'a>,) { let it = (iamtable::analysis::WhatCan::new(a0, a1),); it }
    fn call_with_action<'a>(a0: iamtable::analysis::WhatCan<'a>, a1: &str) -> (iamtable::analysis::WhatCan<'a>,) { let it = (iamtable::analysis::WhatCan::with_action(a0, a1),); it }
    fn call_with_context<'a>(a0: iamtable::analysis::WhatCan<'a>, a1: &str, a2: &str) -> (iamtable::analysis::WhatCan<'a>,) { let it = (iamtable::analysis::WhatCan::with_context(a0, a1, a2),); it }
    fn call_with_absent<'a>(a0: iamtable::analysis::WhatCan<'a>, a1: &str) -> (iamtable::analysis::WhatCan<'a>,) { let it = (iamtable::analysis::WhatCan::with_absent(a0, a1),); it }
    fn call_run<'a, 'this>(a0: &'this iamtable::analysis::WhatCan<'a>) -> (std::result::Result<iamtable::analysis::WhatCanReport, iamtable::analysis::AccessError>,) { let it = (iamtable::analysis::WhatCan::run(a0),); it }
    fn traits_0<'a>(it: iamtable::analysis::WhatCan<'a>) -> impl std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::analysis::WhatCan<'own>) -> impl std::fmt::Debug { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_WhatCanReport {
    fn call_access<'this>(a0: &'this iamtable::analysis::WhatCanReport) -> (&'this [iamtable::analysis::Access],) { let it = (iamtable::analysis::WhatCanReport::access(a0),); it }
    fn call_taken_away<'this>(a0: &'this iamtable::analysis::WhatCanReport) -> (&'this [iamtable::analysis::Access],) { let it = (iamtable::analysis::WhatCanReport::taken_away(a0),); it }
    fn call_gaps<'this>(a0: &'this iamtable::analysis::WhatCanReport) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::WhatCanReport::gaps(a0),); it }
    fn traits_0(it: iamtable::analysis::WhatCanReport) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_WhoCan {
    fn covariant<'a>(it: iamtable::analysis::WhoCan<'static>) -> iamtable::analysis::WhoCan<'a> { it }
    fn call_new<'a>(a0: &'a iamtable::Engine) -> (iamtable::analysis::WhoCan<'a>,) { let it = (iamtable::analysis::WhoCan::new(a0),); it }
    fn call_with_action<'a>(a0: iamtable::analysis::WhoCan<'a>, a1: &str) -> (iamtable::analysis::WhoCan<'a>,) { let it = (iamtable::analysis::WhoCan::with_action(a0, a1),); it }
    fn call_with_resource<'a>(a0: iamtable::analysis::WhoCan<'a>, a1: &str) -> (iamtable::analysis::WhoCan<'a>,) { let it = (iamtable::analysis::WhoCan::with_resource(a0, a1),); it }
    fn call_with_resource_account<'a>(a0: iamtable::analysis::WhoCan<'a>, a1: &str) -> (iamtable::analysis::WhoCan<'a>,) { let it = (iamtable::analysis::WhoCan::with_resource_account(a0, a1),); it }
    fn call_with_context<'a>(a0: iamtable::analysis::WhoCan<'a>, a1: &str, a2: &str) -> (iamtable::analysis::WhoCan<'a>,) { let it = (iamtable::analysis::WhoCan::with_context(a0, a1, a2),); it }
    fn call_with_absent<'a>(a0: iamtable::analysis::WhoCan<'a>, a1: &str) -> (iamtable::analysis::WhoCan<'a>,) { let it = (iamtable::analysis::WhoCan::with_absent(a0, a1),); it }
    fn call_through_roles<'a>(a0: iamtable::analysis::WhoCan<'a>) -> (iamtable::analysis::WhoCan<'a>,) { let it = (iamtable::analysis::WhoCan::through_roles(a0),); it }
    fn call_run<'a, 'this>(a0: &'this iamtable::analysis::WhoCan<'a>) -> (std::result::Result<iamtable::analysis::WhoCanReport, iamtable::analysis::AccessError>,) { let it = (iamtable::analysis::WhoCan::run(a0),); it }
    fn traits_0<'a>(it: iamtable::analysis::WhoCan<'a>) -> impl std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::analysis::WhoCan<'own>) -> impl std::fmt::Debug { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_WhoCanReport {
    fn call_access<'this>(a0: &'this iamtable::analysis::WhoCanReport) -> (&'this [iamtable::analysis::Access],) { let it = (iamtable::analysis::WhoCanReport::access(a0),); it }
    fn call_gaps<'this>(a0: &'this iamtable::analysis::WhoCanReport) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::analysis::WhoCanReport::gaps(a0),); it }
    fn traits_0(it: iamtable::analysis::WhoCanReport) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "analysis")]
mod iamtable_analysis_Witness {
    fn call_principal<'this>(a0: &'this iamtable::analysis::Witness) -> (&'this str,) { let it = (iamtable::analysis::Witness::principal(a0),); it }
    fn call_action<'this>(a0: &'this iamtable::analysis::Witness) -> (&'this str,) { let it = (iamtable::analysis::Witness::action(a0),); it }
    fn call_resource<'this>(a0: &'this iamtable::analysis::Witness) -> (&'this str,) { let it = (iamtable::analysis::Witness::resource(a0),); it }
    fn call_request_json<'this>(a0: &'this iamtable::analysis::Witness) -> (std::string::String,) { let it = (iamtable::analysis::Witness::request_json(a0),); it }
    fn call_statement<'this>(a0: &'this iamtable::analysis::Witness) -> (&'this str,) { let it = (iamtable::analysis::Witness::statement(a0),); it }
    fn call_is_realistic<'this>(a0: &'this iamtable::analysis::Witness) -> (bool,) { let it = (iamtable::analysis::Witness::is_realistic(a0),); it }
    fn traits_0(it: iamtable::analysis::Witness) -> impl serde::Serialize + std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Audit {
    fn call_new(a0: &iamtable::Engine) -> (iamtable::audit::Audit,) { let it = (iamtable::audit::Audit::new(a0),); it }
    fn call_with_proposal(a0: iamtable::audit::Audit, a1: iamtable::audit::Proposal) -> (std::result::Result<iamtable::audit::Audit, iamtable::EstateError>,) { let it = (iamtable::audit::Audit::with_proposal(a0, a1),); it }
    fn call_with_organization(a0: iamtable::audit::Audit, a1: &str, a2: &[&str]) -> (std::result::Result<iamtable::audit::Audit, iamtable::audit::AuditError>,) { let it = (iamtable::audit::Audit::with_organization(a0, a1, a2),); it }
    fn call_with_assumption(a0: iamtable::audit::Audit, a1: &str, a2: std::option::Option<&str>) -> (std::result::Result<iamtable::audit::Audit, iamtable::audit::AuditError>,) { let it = (iamtable::audit::Audit::with_assumption(a0, a1, a2),); it }
    fn call_with_filter(a0: iamtable::audit::Audit, a1: iamtable::audit::Filter) -> (iamtable::audit::Audit,) { let it = (iamtable::audit::Audit::with_filter(a0, a1),); it }
    fn call_with_unused_grants(a0: iamtable::audit::Audit) -> (iamtable::audit::Audit,) { let it = (iamtable::audit::Audit::with_unused_grants(a0),); it }
    fn call_with_limits(a0: iamtable::audit::Audit, a1: iamtable::Limits) -> (iamtable::audit::Audit,) { let it = (iamtable::audit::Audit::with_limits(a0, a1),); it }
    fn call_with_threads(a0: iamtable::audit::Audit, a1: std::num::NonZeroUsize) -> (iamtable::audit::Audit,) { let it = (iamtable::audit::Audit::with_threads(a0, a1),); it }
    fn call_with_max_groups(a0: iamtable::audit::Audit, a1: usize) -> (iamtable::audit::Audit,) { let it = (iamtable::audit::Audit::with_max_groups(a0, a1),); it }
    fn call_with_progress(a0: iamtable::audit::Audit, a1: impl std::ops::Fn(u64) -> std::ops::ControlFlow<()> + std::marker::Send + std::marker::Sync + 'static) -> (iamtable::audit::Audit,) { let it = (iamtable::audit::Audit::with_progress(a0, a1),); it }
    fn call_run<'this>(a0: &'this iamtable::audit::Audit, a1: iamtable::audit::Logs) -> (std::result::Result<iamtable::audit::Report, iamtable::audit::AuditError>,) { let it = (iamtable::audit::Audit::run(a0, a1),); it }
    fn call_run_with<'this, S>(a0: &'this iamtable::audit::Audit, a1: iamtable::audit::Logs, a2: &mut S) -> (std::result::Result<iamtable::audit::Report, iamtable::audit::AuditError>,) where S: iamtable::audit::Sink { let it = (iamtable::audit::Audit::run_with::<S>(a0, a1, a2),); it }
    fn traits_0(it: iamtable::audit::Audit) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_AuditError {
    fn read_Path(it: iamtable::audit::AuditError) -> (std::path::PathBuf, std::io::Error, ) { match it { iamtable::audit::AuditError::Path { path: f_path, cause: f_cause, .. } => { let it = (f_path, f_cause, ); it } _ => loop {} } }
    fn build_NoFiles((): ()) -> iamtable::audit::AuditError { iamtable::audit::AuditError::NoFiles }
    fn read_Time(it: iamtable::audit::AuditError) -> (std::string::String, ) { match it { iamtable::audit::AuditError::Time { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Time((f_0, ): (std::string::String, )) -> iamtable::audit::AuditError { iamtable::audit::AuditError::Time(f_0, ) }
    fn build_EmptyPeriod((): ()) -> iamtable::audit::AuditError { iamtable::audit::AuditError::EmptyPeriod }
    fn read_Assumption(it: iamtable::audit::AuditError) -> (std::string::String, ) { match it { iamtable::audit::AuditError::Assumption { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Assumption((f_0, ): (std::string::String, )) -> iamtable::audit::AuditError { iamtable::audit::AuditError::Assumption(f_0, ) }
    fn read_Events(it: iamtable::audit::AuditError) -> (std::io::Error, ) { match it { iamtable::audit::AuditError::Events { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Events((f_0, ): (std::io::Error, )) -> iamtable::audit::AuditError { iamtable::audit::AuditError::Events(f_0, ) }
    fn read_Thread(it: iamtable::audit::AuditError) -> (std::io::Error, ) { match it { iamtable::audit::AuditError::Thread { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Thread((f_0, ): (std::io::Error, )) -> iamtable::audit::AuditError { iamtable::audit::AuditError::Thread(f_0, ) }
    fn build_Stopped((): ()) -> iamtable::audit::AuditError { iamtable::audit::AuditError::Stopped }
    fn traits_0(it: iamtable::audit::AuditError) -> impl std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Column {
    fn build_Id((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Id }
    fn build_Outcome((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Outcome }
    fn build_Time((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Time }
    fn build_Event((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Event }
    fn build_Logged((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Logged }
    fn build_Principal((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Principal }
    fn build_Action((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Action }
    fn build_Resource((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Resource }
    fn build_Decision((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Decision }
    fn build_PolicyType((): ()) -> iamtable::audit::Column { iamtable::audit::Column::PolicyType }
    fn build_Policy((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Policy }
    fn build_Statement((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Statement }
    fn build_Rule((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Rule }
    fn build_DependsOn((): ()) -> iamtable::audit::Column { iamtable::audit::Column::DependsOn }
    fn build_Change((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Change }
    fn build_ProposedDecision((): ()) -> iamtable::audit::Column { iamtable::audit::Column::ProposedDecision }
    fn build_ProposedPolicyType((): ()) -> iamtable::audit::Column { iamtable::audit::Column::ProposedPolicyType }
    fn build_ProposedPolicy((): ()) -> iamtable::audit::Column { iamtable::audit::Column::ProposedPolicy }
    fn build_ProposedStatement((): ()) -> iamtable::audit::Column { iamtable::audit::Column::ProposedStatement }
    fn build_ProposedDependsOn((): ()) -> iamtable::audit::Column { iamtable::audit::Column::ProposedDependsOn }
    fn build_Reason((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Reason }
    fn build_File((): ()) -> iamtable::audit::Column { iamtable::audit::Column::File }
    fn build_Byte((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Byte }
    fn build_Error((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Error }
    fn build_Request((): ()) -> iamtable::audit::Column { iamtable::audit::Column::Request }
    fn build_LoggedPolicy((): ()) -> iamtable::audit::Column { iamtable::audit::Column::LoggedPolicy }
    fn build_ProposedRequest((): ()) -> iamtable::audit::Column { iamtable::audit::Column::ProposedRequest }
    #[test] fn names() { assert_eq!(iamtable::audit::Column::Id.as_str(), "id"); assert_eq!(iamtable::audit::Column::Outcome.as_str(), "outcome"); assert_eq!(iamtable::audit::Column::Time.as_str(), "time"); assert_eq!(iamtable::audit::Column::Event.as_str(), "event"); assert_eq!(iamtable::audit::Column::Logged.as_str(), "logged"); assert_eq!(iamtable::audit::Column::Principal.as_str(), "principal"); assert_eq!(iamtable::audit::Column::Action.as_str(), "action"); assert_eq!(iamtable::audit::Column::Resource.as_str(), "resource"); assert_eq!(iamtable::audit::Column::Decision.as_str(), "decision"); assert_eq!(iamtable::audit::Column::PolicyType.as_str(), "policyType"); assert_eq!(iamtable::audit::Column::Policy.as_str(), "policy"); assert_eq!(iamtable::audit::Column::Statement.as_str(), "statement"); assert_eq!(iamtable::audit::Column::Rule.as_str(), "rule"); assert_eq!(iamtable::audit::Column::DependsOn.as_str(), "dependsOn"); assert_eq!(iamtable::audit::Column::Change.as_str(), "change"); assert_eq!(iamtable::audit::Column::ProposedDecision.as_str(), "proposedDecision"); assert_eq!(iamtable::audit::Column::ProposedPolicyType.as_str(), "proposedPolicyType"); assert_eq!(iamtable::audit::Column::ProposedPolicy.as_str(), "proposedPolicy"); assert_eq!(iamtable::audit::Column::ProposedStatement.as_str(), "proposedStatement"); assert_eq!(iamtable::audit::Column::ProposedDependsOn.as_str(), "proposedDependsOn"); assert_eq!(iamtable::audit::Column::Reason.as_str(), "reason"); assert_eq!(iamtable::audit::Column::File.as_str(), "file"); assert_eq!(iamtable::audit::Column::Byte.as_str(), "byte"); assert_eq!(iamtable::audit::Column::Error.as_str(), "error"); assert_eq!(iamtable::audit::Column::Request.as_str(), "request"); assert_eq!(iamtable::audit::Column::LoggedPolicy.as_str(), "loggedPolicy"); assert_eq!(iamtable::audit::Column::ProposedRequest.as_str(), "proposedRequest"); }
    const fn constant_ALL() -> (&'static [iamtable::audit::Column],) { let it = (<iamtable::audit::Column>::ALL,); it }
    fn call_as_str(a0: iamtable::audit::Column) -> (&'static str,) { let it = (iamtable::audit::Column::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::audit::Column>,) { let it = (iamtable::audit::Column::from_name(a0),); it }
    fn traits_0(it: iamtable::audit::Column) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Count {
    fn build_Records((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Records }
    fn build_Unreadable((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Unreadable }
    fn build_Skipped((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Skipped }
    fn build_NoVerdict((): ()) -> iamtable::audit::Count { iamtable::audit::Count::NoVerdict }
    fn build_Agree((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Agree }
    fn build_Disagree((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Disagree }
    fn build_Indeterminate((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Indeterminate }
    fn build_Denied((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Denied }
    fn build_Filtered((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Filtered }
    fn build_Files((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Files }
    fn build_UnreadableFiles((): ()) -> iamtable::audit::Count { iamtable::audit::Count::UnreadableFiles }
    fn build_NewlyDenied((): ()) -> iamtable::audit::Count { iamtable::audit::Count::NewlyDenied }
    fn build_NewlyAllowed((): ()) -> iamtable::audit::Count { iamtable::audit::Count::NewlyAllowed }
    fn build_NewlyIndeterminate((): ()) -> iamtable::audit::Count { iamtable::audit::Count::NewlyIndeterminate }
    fn build_UnusedGrants((): ()) -> iamtable::audit::Count { iamtable::audit::Count::UnusedGrants }
    fn build_Untested((): ()) -> iamtable::audit::Count { iamtable::audit::Count::Untested }
    #[test] fn names() { assert_eq!(iamtable::audit::Count::Records.as_str(), "records"); assert_eq!(iamtable::audit::Count::Unreadable.as_str(), "unreadable"); assert_eq!(iamtable::audit::Count::Skipped.as_str(), "skipped"); assert_eq!(iamtable::audit::Count::NoVerdict.as_str(), "noVerdict"); assert_eq!(iamtable::audit::Count::Agree.as_str(), "agree"); assert_eq!(iamtable::audit::Count::Disagree.as_str(), "disagree"); assert_eq!(iamtable::audit::Count::Indeterminate.as_str(), "indeterminate"); assert_eq!(iamtable::audit::Count::Denied.as_str(), "denied"); assert_eq!(iamtable::audit::Count::Filtered.as_str(), "filtered"); assert_eq!(iamtable::audit::Count::Files.as_str(), "files"); assert_eq!(iamtable::audit::Count::UnreadableFiles.as_str(), "unreadableFiles"); assert_eq!(iamtable::audit::Count::NewlyDenied.as_str(), "newlyDenied"); assert_eq!(iamtable::audit::Count::NewlyAllowed.as_str(), "newlyAllowed"); assert_eq!(iamtable::audit::Count::NewlyIndeterminate.as_str(), "newlyIndeterminate"); assert_eq!(iamtable::audit::Count::UnusedGrants.as_str(), "unusedGrants"); assert_eq!(iamtable::audit::Count::Untested.as_str(), "untested"); }
    const fn constant_ALL() -> (&'static [iamtable::audit::Count],) { let it = (<iamtable::audit::Count>::ALL,); it }
    fn call_as_str(a0: iamtable::audit::Count) -> (&'static str,) { let it = (iamtable::audit::Count::as_str(a0),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::audit::Count>,) { let it = (iamtable::audit::Count::from_name(a0),); it }
    fn traits_0(it: iamtable::audit::Count) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Csv {
    fn call_new<W>(a0: W) -> (iamtable::audit::Csv<W>,) { let it = (iamtable::audit::Csv::new(a0),); it }
    fn traits_0<W>(it: iamtable::audit::Csv<W>) -> impl std::fmt::Debug where W: std::fmt::Debug { it }
    fn traits_1<W>(it: iamtable::audit::Csv<W>) -> impl iamtable::audit::Sink<Chunk = std::string::String> where W: std::io::Write + std::marker::Send { it }
    fn traits_2<W>(it: iamtable::audit::Csv<W>) -> impl std::marker::Send where W: std::marker::Send { it }
    fn traits_3<W>(it: iamtable::audit::Csv<W>) -> impl std::marker::Sync where W: std::marker::Sync { it }
    fn traits_4<W>(it: iamtable::audit::Csv<W>) -> impl std::marker::Unpin where W: std::marker::Unpin { it }
    fn traits_5<W>(it: iamtable::audit::Csv<W>) -> impl std::panic::RefUnwindSafe where W: std::panic::RefUnwindSafe { it }
    fn traits_6<W>(it: iamtable::audit::Csv<W>) -> impl std::panic::UnwindSafe where W: std::panic::UnwindSafe { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Event {
    fn covariant<'a>(it: iamtable::audit::Event<'static>) -> iamtable::audit::Event<'a> { it }
    fn call_outcome<'a, 'this>(a0: &'this iamtable::audit::Event<'a>) -> (iamtable::audit::Count,) { let it = (iamtable::audit::Event::outcome(a0),); it }
    fn call_time<'a, 'this>(a0: &'this iamtable::audit::Event<'a>) -> (std::option::Option<i64>,) { let it = (iamtable::audit::Event::time(a0),); it }
    fn call_get<'a, 'this>(a0: &'this iamtable::audit::Event<'a>, a1: iamtable::audit::Column) -> (std::option::Option<std::borrow::Cow<'a, str>>,) { let it = (iamtable::audit::Event::get(a0, a1),); it }
    fn call_write_json<'a, 'this>(a0: &'this iamtable::audit::Event<'a>, a1: &mut std::vec::Vec<u8>) -> ((),) { let it = (iamtable::audit::Event::write_json(a0, a1),); it }
    fn traits_0<'a>(it: iamtable::audit::Event<'a>) -> impl std::clone::Clone + std::marker::Copy + std::marker::Unpin { it }
    fn traits_1<'own>(it: iamtable::audit::Event<'own>) -> impl std::fmt::Debug { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Filter {
    fn call_new() -> (iamtable::audit::Filter,) { let it = (iamtable::audit::Filter::new(),); it }
    fn call_with_since(a0: iamtable::audit::Filter, a1: &str) -> (std::result::Result<iamtable::audit::Filter, iamtable::audit::AuditError>,) { let it = (iamtable::audit::Filter::with_since(a0, a1),); it }
    fn call_with_until(a0: iamtable::audit::Filter, a1: &str) -> (std::result::Result<iamtable::audit::Filter, iamtable::audit::AuditError>,) { let it = (iamtable::audit::Filter::with_until(a0, a1),); it }
    fn call_with_principal(a0: iamtable::audit::Filter, a1: &str) -> (iamtable::audit::Filter,) { let it = (iamtable::audit::Filter::with_principal(a0, a1),); it }
    fn call_with_action(a0: iamtable::audit::Filter, a1: &str) -> (iamtable::audit::Filter,) { let it = (iamtable::audit::Filter::with_action(a0, a1),); it }
    fn traits_0(it: iamtable::audit::Filter) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_JsonLines {
    fn call_new<W>(a0: W) -> (iamtable::audit::JsonLines<W>,) { let it = (iamtable::audit::JsonLines::new(a0),); it }
    fn traits_0<W>(it: iamtable::audit::JsonLines<W>) -> impl std::fmt::Debug where W: std::fmt::Debug { it }
    fn traits_1<W>(it: iamtable::audit::JsonLines<W>) -> impl iamtable::audit::Sink<Chunk = std::vec::Vec<u8>> where W: std::io::Write + std::marker::Send { it }
    fn traits_2<W>(it: iamtable::audit::JsonLines<W>) -> impl std::marker::Send where W: std::marker::Send { it }
    fn traits_3<W>(it: iamtable::audit::JsonLines<W>) -> impl std::marker::Sync where W: std::marker::Sync { it }
    fn traits_4<W>(it: iamtable::audit::JsonLines<W>) -> impl std::marker::Unpin where W: std::marker::Unpin { it }
    fn traits_5<W>(it: iamtable::audit::JsonLines<W>) -> impl std::panic::RefUnwindSafe where W: std::panic::RefUnwindSafe { it }
    fn traits_6<W>(it: iamtable::audit::JsonLines<W>) -> impl std::panic::UnwindSafe where W: std::panic::UnwindSafe { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Logs {
    fn call_new() -> (iamtable::audit::Logs,) { let it = (iamtable::audit::Logs::new(),); it }
    fn call_find(a0: impl std::iter::IntoIterator<Item = impl std::convert::AsRef<std::path::Path>>) -> (std::result::Result<iamtable::audit::Logs, iamtable::audit::AuditError>,) { let it = (iamtable::audit::Logs::find(a0),); it }
    fn call_with_reader(a0: iamtable::audit::Logs, a1: &str, a2: impl std::io::Read + std::marker::Send + 'static) -> (iamtable::audit::Logs,) { let it = (iamtable::audit::Logs::with_reader(a0, a1, a2),); it }
    fn call_without_file(a0: iamtable::audit::Logs, a1: impl std::convert::AsRef<std::path::Path>) -> (iamtable::audit::Logs,) { let it = (iamtable::audit::Logs::without_file(a0, a1),); it }
    fn call_paths<'this>(a0: &'this iamtable::audit::Logs) -> (impl std::iter::Iterator<Item = &'this std::path::Path>,) { let it = (iamtable::audit::Logs::paths(a0),); it }
    fn call_warnings<'this>(a0: &'this iamtable::audit::Logs) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::audit::Logs::warnings(a0),); it }
    fn call_size<'this>(a0: &'this iamtable::audit::Logs) -> (std::option::Option<u64>,) { let it = (iamtable::audit::Logs::size(a0),); it }
    fn traits_0(it: iamtable::audit::Logs) -> impl std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Unpin { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Proposal {
    fn call_new() -> (iamtable::audit::Proposal,) { let it = (iamtable::audit::Proposal::new(),); it }
    fn call_with_estate(a0: iamtable::audit::Proposal, a1: iamtable::Estate) -> (iamtable::audit::Proposal,) { let it = (iamtable::audit::Proposal::with_estate(a0, a1),); it }
    fn call_with_scp(a0: iamtable::audit::Proposal, a1: std::option::Option<&str>, a2: iamtable::Policy) -> (iamtable::audit::Proposal,) { let it = (iamtable::audit::Proposal::with_scp(a0, a1, a2),); it }
    fn call_with_rcp(a0: iamtable::audit::Proposal, a1: std::option::Option<&str>, a2: iamtable::Policy) -> (iamtable::audit::Proposal,) { let it = (iamtable::audit::Proposal::with_rcp(a0, a1, a2),); it }
    fn call_with_bucket_policy(a0: iamtable::audit::Proposal, a1: &str, a2: iamtable::Policy) -> (iamtable::audit::Proposal,) { let it = (iamtable::audit::Proposal::with_bucket_policy(a0, a1, a2),); it }
    fn call_with_plan(a0: iamtable::audit::Proposal, a1: iamtable::Plan) -> (iamtable::audit::Proposal,) { let it = (iamtable::audit::Proposal::with_plan(a0, a1),); it }
    fn traits_0(it: iamtable::audit::Proposal) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Report {
    fn call_unknown_changes<'this>(a0: &'this iamtable::audit::Report) -> (impl std::iter::Iterator<Item = (&'this str, &'this str)> + Send + Sync,) { let it = (iamtable::audit::Report::unknown_changes(a0),); it }
    fn call_count<'this>(a0: &'this iamtable::audit::Report, a1: iamtable::audit::Count) -> (u64,) { let it = (iamtable::audit::Report::count(a0, a1),); it }
    fn call_merge<'this>(a0: &'this mut iamtable::audit::Report, a1: iamtable::audit::Report) -> ((),) { let it = (iamtable::audit::Report::merge(a0, a1),); it }
    fn call_html<'this>(a0: &'this iamtable::audit::Report) -> (std::string::String,) { let it = (iamtable::audit::Report::html(a0),); it }
    fn traits_0(it: iamtable::audit::Report) -> impl serde::Serialize + std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'de>(it: iamtable::audit::Report) -> impl serde::Deserialize<'de> { it }
}

#[cfg(feature = "audit")]
mod iamtable_audit_Sink {
    struct Least<T, Chunk>(T, Chunk);
    impl<T, Chunk> iamtable::audit::Sink for Least<T, Chunk> where Self: std::marker::Send, Chunk: std::default::Default {
        type Chunk = Chunk;
        fn add(_: &mut <Self as iamtable::audit::Sink>::Chunk, _: &iamtable::audit::Event<'_>) -> () { loop {} }
        fn take(self: &mut Self, _: <Self as iamtable::audit::Sink>::Chunk) -> std::io::Result<()> { loop {} }
    }
    struct Most<T, Chunk>(T, Chunk);
    impl<T, Chunk> iamtable::audit::Sink for Most<T, Chunk> where Self: std::marker::Send, Chunk: std::default::Default {
        type Chunk = Chunk;
        fn add(_: &mut <Self as iamtable::audit::Sink>::Chunk, _: &iamtable::audit::Event<'_>) -> () { loop {} }
        fn take(self: &mut Self, _: <Self as iamtable::audit::Sink>::Chunk) -> std::io::Result<()> { loop {} }
        fn finish(self: &mut Self) -> std::io::Result<()> { loop {} }
    }
    fn call_add<User>(a0: &mut <User as iamtable::audit::Sink>::Chunk, a1: &iamtable::audit::Event<'_>) -> ((),) where User: iamtable::audit::Sink { let it = (<User as iamtable::audit::Sink>::add(a0, a1),); it }
    fn call_take<'this, User>(a0: &'this mut User, a1: <User as iamtable::audit::Sink>::Chunk) -> (std::io::Result<()>,) where User: iamtable::audit::Sink { let it = (<User as iamtable::audit::Sink>::take(a0, a1),); it }
    fn call_finish<'this, User>(a0: &'this mut User) -> (std::io::Result<()>,) where User: iamtable::audit::Sink { let it = (<User as iamtable::audit::Sink>::finish(a0),); it }
    fn supertraits<User>(it: User) -> impl std::marker::Send where User: iamtable::audit::Sink { it }
    fn type_Chunk<User>(it: User::Chunk) -> impl std::default::Default where User: iamtable::audit::Sink { it }
}

mod iamtable_s3_Authorizer {
    fn covariant<'a>(it: iamtable::s3::Authorizer<'static>) -> iamtable::s3::Authorizer<'a> { it }
    fn call_admit_object<'a, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: iamtable::s3::Target<'a>, a2: std::option::Option<iamtable::Acl<'_>>) -> (std::result::Result<&'a str, iamtable::s3::Refusal>,) { let it = (iamtable::s3::Authorizer::admit_object(a0, a1, a2),); it }
    fn call_admit_acl<'a, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: iamtable::s3::Target<'_>, a2: iamtable::Acl<'_>) -> (std::result::Result<(), iamtable::s3::Refusal>,) { let it = (iamtable::s3::Authorizer::admit_acl(a0, a1, a2),); it }
    fn call_admit_policy<'a, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: iamtable::s3::Target<'_>, a2: &iamtable::Policy) -> (std::result::Result<(), iamtable::s3::Refusal>,) { let it = (iamtable::s3::Authorizer::admit_policy(a0, a1, a2),); it }
    fn call_admit_ownership<'a, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: iamtable::s3::Target<'_>, a2: iamtable::ObjectOwnership) -> (std::result::Result<(), iamtable::s3::Refusal>,) { let it = (iamtable::s3::Authorizer::admit_ownership(a0, a1, a2),); it }
    fn call_admit_bucket<'a, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: iamtable::Acl<'_>, a2: iamtable::ObjectOwnership, a3: iamtable::PublicAccessBlock) -> (std::result::Result<&'a str, iamtable::s3::Refusal>,) { let it = (iamtable::s3::Authorizer::admit_bucket(a0, a1, a2, a3),); it }
    fn call_new<'a>(a0: &'a iamtable::Engine, a1: iamtable::Request<'a>) -> (iamtable::s3::Authorizer<'a>,) { let it = (iamtable::s3::Authorizer::new(a0, a1),); it }
    fn call_authorize<'a, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: &iamtable::s3::Call<'_>) -> (std::result::Result<(), iamtable::s3::Refusal>,) { let it = (iamtable::s3::Authorizer::authorize(a0, a1),); it }
    fn call_authorize_each<'a, 'c, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: &iamtable::s3::Call<'c>, a2: impl std::iter::IntoIterator<Item = iamtable::s3::Target<'c>>) -> (impl std::iter::Iterator<Item = std::result::Result<(), iamtable::s3::Refusal>>,) { let it = (iamtable::s3::Authorizer::authorize_each(a0, a1, a2),); it }
    fn call_missing_key<'a, 'this>(a0: &'this iamtable::s3::Authorizer<'a>, a1: iamtable::s3::Target<'_>) -> (iamtable::s3::Refusal,) { let it = (iamtable::s3::Authorizer::missing_key(a0, a1),); it }
    fn traits_0<'a>(it: iamtable::s3::Authorizer<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_Call {
    fn covariant<'a>(it: iamtable::s3::Call<'static>) -> iamtable::s3::Call<'a> { it }
    fn call_new<'a>(a0: iamtable::s3::Operation, a1: iamtable::s3::Target<'a>) -> (iamtable::s3::Call<'a>,) { let it = (iamtable::s3::Call::new(a0, a1),); it }
    fn call_with_parameters<'a>(a0: iamtable::s3::Call<'a>, a1: &'a [(iamtable::s3::Parameter, &'a str)]) -> (iamtable::s3::Call<'a>,) { let it = (iamtable::s3::Call::with_parameters(a0, a1),); it }
    fn call_with_copy_source<'a>(a0: iamtable::s3::Call<'a>, a1: iamtable::s3::Target<'a>) -> (iamtable::s3::Call<'a>,) { let it = (iamtable::s3::Call::with_copy_source(a0, a1),); it }
    fn call_with_tags<'a>(a0: iamtable::s3::Call<'a>, a1: &'a [(&'a str, &'a str)]) -> (iamtable::s3::Call<'a>,) { let it = (iamtable::s3::Call::with_tags(a0, a1),); it }
    fn call_checks<'a, 'this>(a0: &'this iamtable::s3::Call<'a>) -> (std::result::Result<iamtable::s3::Checks<'a>, iamtable::s3::CallError>,) { let it = (iamtable::s3::Call::checks(a0),); it }
    fn call_possible_checks<'a, 'this>(a0: &'this iamtable::s3::Call<'a>) -> (std::result::Result<iamtable::s3::Checks<'a>, iamtable::s3::CallError>,) { let it = (iamtable::s3::Call::possible_checks(a0),); it }
    fn traits_0<'a>(it: iamtable::s3::Call<'a>) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_CallError {
    fn build_InvalidBucket((): ()) -> iamtable::s3::CallError { iamtable::s3::CallError::InvalidBucket }
    fn build_MissingKey((): ()) -> iamtable::s3::CallError { iamtable::s3::CallError::MissingKey }
    fn build_EmptyVersionId((): ()) -> iamtable::s3::CallError { iamtable::s3::CallError::EmptyVersionId }
    fn build_MissingCopySource((): ()) -> iamtable::s3::CallError { iamtable::s3::CallError::MissingCopySource }
    fn read_Malformed(it: iamtable::s3::CallError) -> (iamtable::s3::Parameter, ) { match it { iamtable::s3::CallError::Malformed { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Malformed((f_0, ): (iamtable::s3::Parameter, )) -> iamtable::s3::CallError { iamtable::s3::CallError::Malformed(f_0, ) }
    fn read_Repeated(it: iamtable::s3::CallError) -> (iamtable::s3::Parameter, ) { match it { iamtable::s3::CallError::Repeated { 0: f_0, .. } => { let it = (f_0, ); it } _ => loop {} } }
    fn build_Repeated((f_0, ): (iamtable::s3::Parameter, )) -> iamtable::s3::CallError { iamtable::s3::CallError::Repeated(f_0, ) }
    fn build_RepeatedTag((): ()) -> iamtable::s3::CallError { iamtable::s3::CallError::RepeatedTag }
    fn traits_0(it: iamtable::s3::CallError) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1(it: iamtable::s3::Refusal) -> impl std::convert::From<iamtable::s3::CallError> { it }
}

mod iamtable_s3_Check {
    fn covariant<'a>(it: iamtable::s3::Check<'static>) -> iamtable::s3::Check<'a> { it }
    fn call_action<'a, 'this>(a0: &'this iamtable::s3::Check<'a>) -> (&'static str,) { let it = (iamtable::s3::Check::action(a0),); it }
    fn call_resource<'a, 'this>(a0: &'this iamtable::s3::Check<'a>) -> (&'a str,) { let it = (iamtable::s3::Check::resource(a0),); it }
    fn call_context<'a, 'this>(a0: &'this iamtable::s3::Check<'a>) -> (impl std::iter::Iterator<Item = (&'a str, &'a str)> + use<'a> + Send + Sync,) { let it = (iamtable::s3::Check::context(a0),); it }
    fn call_operation<'a, 'this>(a0: &'this iamtable::s3::Check<'a>) -> (iamtable::s3::Operation,) { let it = (iamtable::s3::Check::operation(a0),); it }
    fn call_is_on_source<'a, 'this>(a0: &'this iamtable::s3::Check<'a>) -> (bool,) { let it = (iamtable::s3::Check::is_on_source(a0),); it }
    fn call_is_certain<'a, 'this>(a0: &'this iamtable::s3::Check<'a>) -> (bool,) { let it = (iamtable::s3::Check::is_certain(a0),); it }
    fn call_with_request<'a, 'this, T>(a0: &'this iamtable::s3::Check<'a>, a1: &iamtable::Engine, a2: iamtable::Request<'_>, a3: impl std::ops::FnOnce(&iamtable::Request<'_>) -> T) -> (T,) { let it = (iamtable::s3::Check::with_request::<T>(a0, a1, a2, a3),); it }
    fn traits_0<'a>(it: iamtable::s3::Check<'a>) -> impl std::clone::Clone + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::s3::Check<'own>) -> impl std::fmt::Debug { it }
}

mod iamtable_s3_Checks {
    fn covariant<'a>(it: iamtable::s3::Checks<'static>) -> iamtable::s3::Checks<'a> { it }
    fn call_iter<'this, 'own>(a0: &'this iamtable::s3::Checks<'own>) -> (impl std::iter::Iterator<Item = iamtable::s3::Check<'this>> + Send + Sync,) { let it = (iamtable::s3::Checks::iter(a0),); it }
    fn traits_0<'a>(it: iamtable::s3::Checks<'a>) -> impl std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1<'own>(it: iamtable::s3::Checks<'own>) -> impl std::fmt::Debug { it }
}

mod iamtable_s3_ErrorCode {
    fn build_AccessDenied((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::AccessDenied }
    fn build_MethodNotAllowed((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::MethodNotAllowed }
    fn build_NoSuchKey((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::NoSuchKey }
    fn build_NoSuchVersion((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::NoSuchVersion }
    fn build_AccessControlListNotSupported((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::AccessControlListNotSupported }
    fn build_InvalidBucketAclWithObjectOwnership((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::InvalidBucketAclWithObjectOwnership }
    fn build_InvalidBucketAclWithBlockPublicAccessError((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::InvalidBucketAclWithBlockPublicAccessError }
    fn build_InvalidBucketName((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::InvalidBucketName }
    fn build_InvalidTag((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::InvalidTag }
    fn build_InvalidArgument((): ()) -> iamtable::s3::ErrorCode { iamtable::s3::ErrorCode::InvalidArgument }
    fn call_as_str(a0: iamtable::s3::ErrorCode) -> (&'static str,) { let it = (iamtable::s3::ErrorCode::as_str(a0),); it }
    fn call_status(a0: iamtable::s3::ErrorCode) -> (u16,) { let it = (iamtable::s3::ErrorCode::status(a0),); it }
    fn traits_0(it: iamtable::s3::ErrorCode) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_Fact {
    fn build_Acl((): ()) -> iamtable::s3::Fact { iamtable::s3::Fact::Acl }
    fn build_Tags((): ()) -> iamtable::s3::Fact { iamtable::s3::Fact::Tags }
    fn build_SourceAcl((): ()) -> iamtable::s3::Fact { iamtable::s3::Fact::SourceAcl }
    fn build_SourceTags((): ()) -> iamtable::s3::Fact { iamtable::s3::Fact::SourceTags }
    fn traits_0(it: iamtable::s3::Fact) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_Operation {
    fn call_all() -> (impl std::iter::Iterator<Item = iamtable::s3::Operation> + Send + Sync,) { let it = (iamtable::s3::Operation::all(),); it }
    fn call_from_name(a0: &str) -> (std::option::Option<iamtable::s3::Operation>,) { let it = (iamtable::s3::Operation::from_name(a0),); it }
    fn call_from_event_name(a0: &str) -> (std::option::Option<iamtable::s3::Operation>,) { let it = (iamtable::s3::Operation::from_event_name(a0),); it }
    fn call_from_log_name(a0: &str, a1: bool) -> (std::option::Option<iamtable::s3::Operation>,) { let it = (iamtable::s3::Operation::from_log_name(a0, a1),); it }
    fn call_name(a0: iamtable::s3::Operation) -> (&'static str,) { let it = (iamtable::s3::Operation::name(a0),); it }
    fn call_log_name(a0: iamtable::s3::Operation) -> (std::option::Option<&'static str>,) { let it = (iamtable::s3::Operation::log_name(a0),); it }
    fn call_scope(a0: iamtable::s3::Operation) -> (iamtable::s3::Scope,) { let it = (iamtable::s3::Operation::scope(a0),); it }
    fn call_action(a0: iamtable::s3::Operation) -> (&'static str,) { let it = (iamtable::s3::Operation::action(a0),); it }
    fn call_version_action(a0: iamtable::s3::Operation) -> (std::option::Option<&'static str>,) { let it = (iamtable::s3::Operation::version_action(a0),); it }
    fn call_context_keys(a0: iamtable::s3::Operation) -> (&'static [&'static str],) { let it = (iamtable::s3::Operation::context_keys(a0),); it }
    fn call_absent_keys(a0: iamtable::s3::Operation) -> (&'static [&'static str],) { let it = (iamtable::s3::Operation::absent_keys(a0),); it }
    fn traits_0(it: iamtable::s3::Operation) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_Parameter {
    fn build_Prefix((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::Prefix }
    fn build_Delimiter((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::Delimiter }
    fn build_MaxKeys((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::MaxKeys }
    fn build_AnnotationPrefix((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::AnnotationPrefix }
    fn build_MaxAnnotationResults((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::MaxAnnotationResults }
    fn build_Acl((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::Acl }
    fn build_GrantRead((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::GrantRead }
    fn build_GrantWrite((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::GrantWrite }
    fn build_GrantReadAcp((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::GrantReadAcp }
    fn build_GrantWriteAcp((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::GrantWriteAcp }
    fn build_GrantFullControl((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::GrantFullControl }
    fn build_Tagging((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::Tagging }
    fn build_TaggingDirective((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::TaggingDirective }
    fn build_CopySource((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::CopySource }
    fn build_MetadataDirective((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::MetadataDirective }
    fn build_AnnotationDirective((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::AnnotationDirective }
    fn build_Encryption((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::Encryption }
    fn build_KmsKeyId((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::KmsKeyId }
    fn build_CustomerAlgorithm((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::CustomerAlgorithm }
    fn build_StorageClass((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::StorageClass }
    fn build_WebsiteRedirectLocation((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::WebsiteRedirectLocation }
    fn build_IfMatch((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::IfMatch }
    fn build_IfNoneMatch((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::IfNoneMatch }
    fn build_ObjectIfMatch((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::ObjectIfMatch }
    fn build_LockMode((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::LockMode }
    fn build_RetainUntilDate((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::RetainUntilDate }
    fn build_RemainingRetentionDays((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::RemainingRetentionDays }
    fn build_EventHold((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::EventHold }
    fn build_EventHoldDays((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::EventHoldDays }
    fn build_EventHoldYears((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::EventHoldYears }
    fn build_LegalHold((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::LegalHold }
    fn build_BypassGovernanceRetention((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::BypassGovernanceRetention }
    fn build_BucketLockEnabled((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::BucketLockEnabled }
    fn build_ObjectOwnership((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::ObjectOwnership }
    fn build_BucketNamespace((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::BucketNamespace }
    fn build_LocationConstraint((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::LocationConstraint }
    fn build_InventoryField((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::InventoryField }
    fn build_ReplicationPause((): ()) -> iamtable::s3::Parameter { iamtable::s3::Parameter::ReplicationPause }
    fn call_context_key(a0: iamtable::s3::Parameter) -> (std::option::Option<&'static str>,) { let it = (iamtable::s3::Parameter::context_key(a0),); it }
    fn call_from_header(a0: &str) -> (std::option::Option<iamtable::s3::Parameter>,) { let it = (iamtable::s3::Parameter::from_header(a0),); it }
    fn call_from_query(a0: &str) -> (std::option::Option<iamtable::s3::Parameter>,) { let it = (iamtable::s3::Parameter::from_query(a0),); it }
    fn traits_0(it: iamtable::s3::Parameter) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_Refusal {
    fn call_code<'this>(a0: &'this iamtable::s3::Refusal) -> (iamtable::s3::ErrorCode,) { let it = (iamtable::s3::Refusal::code(a0),); it }
    fn call_action<'this>(a0: &'this iamtable::s3::Refusal) -> (std::option::Option<&'static str>,) { let it = (iamtable::s3::Refusal::action(a0),); it }
    fn call_is_on_source<'this>(a0: &'this iamtable::s3::Refusal) -> (bool,) { let it = (iamtable::s3::Refusal::is_on_source(a0),); it }
    fn call_needs<'this>(a0: &'this iamtable::s3::Refusal, a1: iamtable::s3::Fact) -> (bool,) { let it = (iamtable::s3::Refusal::needs(a0, a1),); it }
    fn call_depends_on<'this>(a0: &'this iamtable::s3::Refusal) -> (impl std::iter::Iterator<Item = &'this str> + Send + Sync,) { let it = (iamtable::s3::Refusal::depends_on(a0),); it }
    fn traits_0(it: iamtable::s3::Refusal) -> impl std::clone::Clone + std::convert::From<iamtable::s3::CallError> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
    fn traits_1(it: s3s::S3Error) -> impl std::convert::From<iamtable::s3::Refusal> { it }
}

mod iamtable_s3_Scope {
    fn build_Account((): ()) -> iamtable::s3::Scope { iamtable::s3::Scope::Account }
    fn build_Bucket((): ()) -> iamtable::s3::Scope { iamtable::s3::Scope::Bucket }
    fn build_Object((): ()) -> iamtable::s3::Scope { iamtable::s3::Scope::Object }
    fn traits_0(it: iamtable::s3::Scope) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_Target {
    fn covariant<'a>(it: iamtable::s3::Target<'static>) -> iamtable::s3::Target<'a> { it }
    fn call_bucket<'a>(a0: &'a str) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::bucket(a0),); it }
    fn call_object<'a>(a0: &'a str, a1: &'a str) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::object(a0, a1),); it }
    fn call_with_version_id<'a>(a0: iamtable::s3::Target<'a>, a1: &'a str) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_version_id(a0, a1),); it }
    fn call_with_partition<'a>(a0: iamtable::s3::Target<'a>, a1: &'a str) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_partition(a0, a1),); it }
    fn call_with_access_point<'a>(a0: iamtable::s3::Target<'a>, a1: &'a str) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_access_point(a0, a1),); it }
    fn call_with_account<'a>(a0: iamtable::s3::Target<'a>, a1: &'a str) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_account(a0, a1),); it }
    fn call_with_object<'a>(a0: iamtable::s3::Target<'a>, a1: &'a iamtable::Object<'a>) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_object(a0, a1),); it }
    fn call_with_existing_tags<'a>(a0: iamtable::s3::Target<'a>, a1: &'a [(&'a str, &'a str)]) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_existing_tags(a0, a1),); it }
    fn call_with_unknown_acl<'a>(a0: iamtable::s3::Target<'a>) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_unknown_acl(a0),); it }
    fn call_with_unknown_tags<'a>(a0: iamtable::s3::Target<'a>) -> (iamtable::s3::Target<'a>,) { let it = (iamtable::s3::Target::with_unknown_tags(a0),); it }
    fn traits_0<'a>(it: iamtable::s3::Target<'a>) -> impl std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_s3s_Connection {
    fn call_new(a0: std::net::IpAddr) -> (iamtable::s3::s3s::Connection,) { let it = (iamtable::s3::s3s::Connection::new(a0),); it }
    fn call_with_tls(a0: iamtable::s3::s3s::Connection, a1: &str) -> (iamtable::s3::s3s::Connection,) { let it = (iamtable::s3::s3s::Connection::with_tls(a0, a1),); it }
    fn call_with_key(a0: iamtable::s3::s3s::Connection, a1: &str, a2: &str) -> (iamtable::s3::s3s::Connection,) { let it = (iamtable::s3::s3s::Connection::with_key(a0, a1, a2),); it }
    fn traits_0(it: iamtable::s3::s3s::Connection) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_s3s_Guard {
    fn call_new(a0: std::sync::Arc<iamtable::LiveEngine>, a1: impl iamtable::s3::s3s::Identities, a2: impl iamtable::s3::s3s::Storage) -> (iamtable::s3::s3s::Guard,) { let it = (iamtable::s3::s3s::Guard::new(a0, a1, a2),); it }
    fn call_with_partition(a0: iamtable::s3::s3s::Guard, a1: &str) -> (iamtable::s3::s3s::Guard,) { let it = (iamtable::s3::s3s::Guard::with_partition(a0, a1),); it }
    fn call_with_region(a0: iamtable::s3::s3s::Guard, a1: &str) -> (iamtable::s3::s3s::Guard,) { let it = (iamtable::s3::s3s::Guard::with_region(a0, a1),); it }
    fn call_with_trusted_proxies(a0: iamtable::s3::s3s::Guard, a1: impl std::ops::Fn(std::net::IpAddr) -> bool + std::marker::Send + std::marker::Sync + 'static) -> (iamtable::s3::s3s::Guard,) { let it = (iamtable::s3::s3s::Guard::with_trusted_proxies(a0, a1),); it }
    fn call_with_observer(a0: iamtable::s3::s3s::Guard, a1: impl std::ops::Fn(&iamtable::s3::s3s::Verdict<'_>) + std::marker::Send + std::marker::Sync + 'static) -> (iamtable::s3::s3s::Guard,) { let it = (iamtable::s3::s3s::Guard::with_observer(a0, a1),); it }
    fn call_into_builder(a0: iamtable::s3::s3s::Guard) -> (s3s::service::S3ServiceBuilder,) { let it = (iamtable::s3::s3s::Guard::into_builder(a0),); it }
    fn traits_0(it: iamtable::s3::s3s::Guard) -> impl s3s::S3 + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin { it }
}

mod iamtable_s3_s3s_Identities {
    struct Least<T>(T);
    impl<T> iamtable::s3::s3s::Identities for Least<T> where Self: std::marker::Send + std::marker::Sync + 'static {
        fn identify<'life0, 'life1, 'life2, 'async_trait>(self: &'life0 Self, _: &'life1 str, _: std::option::Option<&'life2 str>) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::sync::Arc<iamtable::s3::s3s::Identity>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { loop {} }
    }
    struct Most<T>(T);
    impl<T> iamtable::s3::s3s::Identities for Most<T> where Self: std::marker::Send + std::marker::Sync + 'static {
        fn identify<'life0, 'life1, 'life2, 'async_trait>(self: &'life0 Self, _: &'life1 str, _: std::option::Option<&'life2 str>) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::sync::Arc<iamtable::s3::s3s::Identity>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { loop {} }
    }
    fn call_identify<'life0, 'life1, 'life2, 'async_trait, User>(a0: &'life0 User, a1: &'life1 str, a2: std::option::Option<&'life2 str>) -> (std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::sync::Arc<iamtable::s3::s3s::Identity>>> + std::marker::Send + 'async_trait>>,) where User: iamtable::s3::s3s::Identities, User: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { let it = (<User as iamtable::s3::s3s::Identities>::identify(a0, a1, a2),); it }
    fn supertraits<User>(it: User) -> impl std::marker::Send + std::marker::Sync + 'static where User: iamtable::s3::s3s::Identities { it }
    fn as_object(_: &dyn iamtable::s3::s3s::Identities) {}
}

mod iamtable_s3_s3s_Identity {
    fn call_new(a0: &str) -> (iamtable::s3::s3s::Identity,) { let it = (iamtable::s3::s3s::Identity::new(a0),); it }
    fn call_with_session_policy(a0: iamtable::s3::s3s::Identity, a1: iamtable::Policy) -> (iamtable::s3::s3s::Identity,) { let it = (iamtable::s3::s3s::Identity::with_session_policy(a0, a1),); it }
    fn call_with_session_tag(a0: iamtable::s3::s3s::Identity, a1: &str, a2: &str) -> (iamtable::s3::s3s::Identity,) { let it = (iamtable::s3::s3s::Identity::with_session_tag(a0, a1, a2),); it }
    fn call_with_federated_by(a0: iamtable::s3::s3s::Identity, a1: &str) -> (iamtable::s3::s3s::Identity,) { let it = (iamtable::s3::s3s::Identity::with_federated_by(a0, a1),); it }
    fn call_with_key(a0: iamtable::s3::s3s::Identity, a1: &str, a2: &str) -> (iamtable::s3::s3s::Identity,) { let it = (iamtable::s3::s3s::Identity::with_key(a0, a1, a2),); it }
    fn traits_0(it: iamtable::s3::s3s::Identity) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_s3s_Location {
    fn call_bucket<'this>(a0: &'this iamtable::s3::s3s::Location) -> (&'this str,) { let it = (iamtable::s3::s3s::Location::bucket(a0),); it }
    fn call_key<'this>(a0: &'this iamtable::s3::s3s::Location) -> (&'this str,) { let it = (iamtable::s3::s3s::Location::key(a0),); it }
    fn call_version_id<'this>(a0: &'this iamtable::s3::s3s::Location) -> (std::option::Option<&'this str>,) { let it = (iamtable::s3::s3s::Location::version_id(a0),); it }
    fn traits_0(it: iamtable::s3::s3s::Location) -> impl std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::hash::Hash + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_s3s_ObjectAcl {
    fn call_new(a0: &str, a1: impl std::iter::IntoIterator<Item = iamtable::Grant<'static>>) -> (iamtable::s3::s3s::ObjectAcl,) { let it = (iamtable::s3::s3s::ObjectAcl::new(a0, a1),); it }
    fn traits_0(it: iamtable::s3::s3s::ObjectAcl) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_s3s_Permit {
    fn call_of<T>(a0: &s3s::S3Request<T>) -> (s3s::S3Result<&iamtable::s3::s3s::Permit>,) { let it = (iamtable::s3::s3s::Permit::of::<T>(a0),); it }
    fn call_principal<'this>(a0: &'this iamtable::s3::s3s::Permit) -> (&'this str,) { let it = (iamtable::s3::s3s::Permit::principal(a0),); it }
    fn call_owner<'this>(a0: &'this iamtable::s3::s3s::Permit) -> (&'this str,) { let it = (iamtable::s3::s3s::Permit::owner(a0),); it }
    fn call_acl<'this>(a0: &'this iamtable::s3::s3s::Permit) -> (std::option::Option<iamtable::Acl<'this>>,) { let it = (iamtable::s3::s3s::Permit::acl(a0),); it }
    fn call_tags<'this>(a0: &'this iamtable::s3::s3s::Permit) -> (&'this [(std::string::String, std::string::String)],) { let it = (iamtable::s3::s3s::Permit::tags(a0),); it }
    fn call_upload_headers<'this>(a0: &'this iamtable::s3::s3s::Permit) -> (&'this [(std::string::String, std::string::String)],) { let it = (iamtable::s3::s3s::Permit::upload_headers(a0),); it }
    fn call_policy<'this>(a0: &'this iamtable::s3::s3s::Permit) -> (std::option::Option<&'this iamtable::Policy>,) { let it = (iamtable::s3::s3s::Permit::policy(a0),); it }
    fn call_ownership<'this>(a0: &'this iamtable::s3::s3s::Permit) -> (std::option::Option<iamtable::ObjectOwnership>,) { let it = (iamtable::s3::s3s::Permit::ownership(a0),); it }
    fn traits_0(it: iamtable::s3::s3s::Permit) -> impl std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
}

mod iamtable_s3_s3s_Storage {
    struct Least<T>(T);
    impl<T> iamtable::s3::s3s::Storage for Least<T> where Self: s3s::S3 {
        fn acl<'life0, 'life1, 'async_trait>(self: &'life0 Self, _: &'life1 iamtable::s3::s3s::Location) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::option::Option<iamtable::s3::s3s::ObjectAcl>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn tags<'life0, 'life1, 'async_trait>(self: &'life0 Self, _: &'life1 iamtable::s3::s3s::Location) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::vec::Vec<(std::string::String, std::string::String)>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn upload<'life0, 'life1, 'life2, 'async_trait>(self: &'life0 Self, _: &'life1 iamtable::s3::s3s::Location, _: &'life2 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::option::Option<std::vec::Vec<(std::string::String, std::string::String)>>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { loop {} }
    }
    struct Most<T>(T);
    impl<T> iamtable::s3::s3s::Storage for Most<T> where Self: s3s::S3 {
        fn acl<'life0, 'life1, 'async_trait>(self: &'life0 Self, _: &'life1 iamtable::s3::s3s::Location) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::option::Option<iamtable::s3::s3s::ObjectAcl>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn tags<'life0, 'life1, 'async_trait>(self: &'life0 Self, _: &'life1 iamtable::s3::s3s::Location) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::vec::Vec<(std::string::String, std::string::String)>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { loop {} }
        fn upload<'life0, 'life1, 'life2, 'async_trait>(self: &'life0 Self, _: &'life1 iamtable::s3::s3s::Location, _: &'life2 str) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::option::Option<std::vec::Vec<(std::string::String, std::string::String)>>>> + std::marker::Send + 'async_trait>> where Self: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { loop {} }
        fn hold<'life0, 'life1, 'life2, 'life3, 'async_trait>(self: &'life0 Self, _: iamtable::s3::Operation, _: &'life1 [&'life2 iamtable::s3::s3s::Location], _: std::option::Option<&'life3 iamtable::s3::s3s::Location>) -> std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::boxed::Box<dyn std::marker::Send>>> + std::marker::Send + 'async_trait>> where Self: std::marker::Sync + 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait, 'life3: 'async_trait { loop {} }
    }
    fn call_acl<'life0, 'life1, 'async_trait, User>(a0: &'life0 User, a1: &'life1 iamtable::s3::s3s::Location) -> (std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::option::Option<iamtable::s3::s3s::ObjectAcl>>> + std::marker::Send + 'async_trait>>,) where User: iamtable::s3::s3s::Storage, User: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { let it = (<User as iamtable::s3::s3s::Storage>::acl(a0, a1),); it }
    fn call_tags<'life0, 'life1, 'async_trait, User>(a0: &'life0 User, a1: &'life1 iamtable::s3::s3s::Location) -> (std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::vec::Vec<(std::string::String, std::string::String)>>> + std::marker::Send + 'async_trait>>,) where User: iamtable::s3::s3s::Storage, User: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait { let it = (<User as iamtable::s3::s3s::Storage>::tags(a0, a1),); it }
    fn call_upload<'life0, 'life1, 'life2, 'async_trait, User>(a0: &'life0 User, a1: &'life1 iamtable::s3::s3s::Location, a2: &'life2 str) -> (std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::option::Option<std::vec::Vec<(std::string::String, std::string::String)>>>> + std::marker::Send + 'async_trait>>,) where User: iamtable::s3::s3s::Storage, User: 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait { let it = (<User as iamtable::s3::s3s::Storage>::upload(a0, a1, a2),); it }
    fn call_hold<'life0, 'life1, 'life2, 'life3, 'async_trait, User>(a0: &'life0 User, a1: iamtable::s3::Operation, a2: &'life1 [&'life2 iamtable::s3::s3s::Location], a3: std::option::Option<&'life3 iamtable::s3::s3s::Location>) -> (std::pin::Pin<std::boxed::Box<dyn std::future::Future<Output = s3s::S3Result<std::boxed::Box<dyn std::marker::Send>>> + std::marker::Send + 'async_trait>>,) where User: iamtable::s3::s3s::Storage, User: std::marker::Sync + 'async_trait, 'life0: 'async_trait, 'life1: 'async_trait, 'life2: 'async_trait, 'life3: 'async_trait { let it = (<User as iamtable::s3::s3s::Storage>::hold(a0, a1, a2, a3),); it }
    fn supertraits<User>(it: User) -> impl s3s::S3 where User: iamtable::s3::s3s::Storage { it }
    fn as_object(_: &dyn iamtable::s3::s3s::Storage) {}
}

mod iamtable_s3_s3s_Verdict {
    fn covariant<'a>(it: iamtable::s3::s3s::Verdict<'static>) -> iamtable::s3::s3s::Verdict<'a> { it }
    fn call_operation<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>) -> (iamtable::s3::Operation,) { let it = (iamtable::s3::s3s::Verdict::operation(a0),); it }
    fn call_principal<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>) -> (&'a str,) { let it = (iamtable::s3::s3s::Verdict::principal(a0),); it }
    fn call_target<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>) -> (&'a iamtable::s3::s3s::Location,) { let it = (iamtable::s3::s3s::Verdict::target(a0),); it }
    fn call_source<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>) -> (std::option::Option<&'a iamtable::s3::s3s::Location>,) { let it = (iamtable::s3::s3s::Verdict::source(a0),); it }
    fn call_key<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>, a1: &str) -> (std::option::Option<&'a str>,) { let it = (iamtable::s3::s3s::Verdict::key(a0, a1),); it }
    fn call_error<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>) -> (std::option::Option<&'a s3s::S3Error>,) { let it = (iamtable::s3::s3s::Verdict::error(a0),); it }
    fn call_refusal<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>) -> (std::option::Option<&'a iamtable::s3::Refusal>,) { let it = (iamtable::s3::s3s::Verdict::refusal(a0),); it }
    fn call_extensions<'a, 'this>(a0: &'this iamtable::s3::s3s::Verdict<'a>) -> (&'a http::Extensions,) { let it = (iamtable::s3::s3s::Verdict::extensions(a0),); it }
    fn traits_0<'a>(it: iamtable::s3::s3s::Verdict<'a>) -> impl std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin { it }
}

mod iamtable_s3_s3s_call {
    async fn call_call(a0: &s3s::service::S3Service, a1: s3s::HttpRequest) -> (std::result::Result<s3s::HttpResponse, s3s::HttpError>,) { let it = (iamtable::s3::s3s::call(a0, a1).await,); it }
}
