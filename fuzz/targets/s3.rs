//! No HTTP request panics the guard or its readers of forms, tags, grants and copy sources, and none reaches an object
//! that a Deny covers.

#![no_main]

use std::sync::{Arc, LazyLock};

use iamtable::s3::s3s::{Connection, Guard, Identities, Identity, Location, ObjectAcl, Storage, call};
use iamtable::{Compiler, Engine, LiveEngine};
use s3s::dto::*;
use s3s::service::S3Service;
use s3s::{Body, S3, S3Request, S3Response, S3Result};
use tokio::runtime::{Builder, Runtime};

type Pairs = Vec<(String, String)>;

struct Blanks;

fn reach<T: Default>(bucket: &str) -> S3Result<S3Response<T>> {
    assert_eq!(bucket, "open");
    Ok(S3Response::new(T::default()))
}

#[async_trait::async_trait]
impl S3 for Blanks {
    async fn get_object(&self, request: S3Request<GetObjectInput>) -> S3Result<S3Response<GetObjectOutput>> {
        reach(&request.input.bucket)
    }

    async fn put_object(&self, request: S3Request<PutObjectInput>) -> S3Result<S3Response<PutObjectOutput>> {
        reach(&request.input.bucket)
    }

    async fn copy_object(&self, request: S3Request<CopyObjectInput>) -> S3Result<S3Response<CopyObjectOutput>> {
        assert!(matches!(&request.input.copy_source, CopySource::Bucket { bucket, .. } if &**bucket == "open"));
        reach(&request.input.bucket)
    }
}

#[async_trait::async_trait]
impl Storage for Blanks {
    async fn acl(&self, _: &Location) -> S3Result<Option<ObjectAcl>> {
        Ok(Some(ObjectAcl::new("111122223333", [])))
    }

    async fn tags(&self, _: &Location) -> S3Result<Pairs> {
        Ok(Vec::new())
    }

    async fn upload(&self, _: &Location, _: &str) -> S3Result<Option<Pairs>> {
        Ok(None)
    }
}

#[async_trait::async_trait]
impl Identities for Blanks {
    async fn identify(&self, _: &str, _: Option<&str>) -> S3Result<Arc<Identity>> {
        Ok(Arc::new(Identity::new(iamtable_fuzz::ROLE)))
    }
}

static SERVICE: LazyLock<(S3Service, Runtime)> = LazyLock::new(|| {
    let engine = Engine::new(Compiler::new().estate("locked", include_str!("../locked.json")).unwrap()).unwrap();
    let mut builder = Guard::new(Arc::new(LiveEngine::new(engine)), Blanks, Blanks).into_builder();
    builder.set_auth(s3s::auth::SimpleAuth::from_single("key", "secret"));
    (builder.build(), Builder::new_current_thread().build().unwrap())
});

/// The method and the path, a header on each line, an empty line and the body.
fn request(text: &str) -> Option<http::Request<Body>> {
    let (head, body) = text.split_once("\n\n")?;
    let mut lines = head.lines();
    let (method, path) = lines.next()?.split_once(' ')?;
    let start = http::Request::builder().method(method).uri(path).header("content-length", body.len());
    let headers = lines.filter_map(|line| line.split_once(": "));
    let request = headers.fold(start, |request, (name, value)| request.header(name, value));
    request.extension(Connection::new([192, 0, 2, 1].into())).body(body.to_owned().into()).ok()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (service, runtime) = &*SERVICE;
    request(text).into_iter().for_each(|request| _ = runtime.block_on(call(service, request)));
});
