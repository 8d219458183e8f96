//! DeleteObjects: one denial neither stops nor excuses the other keys.

use s3s::dto::{self, DeleteObjectsInput, DeleteObjectsOutput};
use s3s::{S3Request, S3Response, S3Result, s3_error};

use super::describe::delete_one;
use super::guard::{Guard, Head, find};
use super::permit::Permit;

const MOST_KEYS: usize = 1000;

impl Guard {
    pub(super) async fn delete_key_by_key(
        &self,
        mut request: S3Request<DeleteObjectsInput>,
    ) -> S3Result<S3Response<DeleteObjectsOutput>> {
        let objects = std::mem::take(&mut request.input.delete.objects);
        if objects.is_empty() || objects.len() > MOST_KEYS {
            return Err(s3_error!(MalformedXML, "a DeleteObjects takes from 1 to {MOST_KEYS} keys"));
        }
        let calls = objects.iter().map(|object| delete_one(&request.input, object)).collect::<S3Result<Vec<_>>>()?;
        let caller = self.identify(find("DeleteObjects")?, Head::of(&request)).await?;
        let targets: Vec<_> = calls.iter().map(|call| &call.target).collect();
        let _hold = self.storage.hold(caller.operation, &targets, None).await?;

        let (engine, mut errors) = (self.engine.snapshot(), Vec::new());
        self.find_bucket(&engine, &calls[0].target)?;
        let deletable = self.surely_deletable(&engine, &caller, &calls);
        for ((object, call), is_deletable) in objects.into_iter().zip(&calls).zip(deletable) {
            let judged = if is_deletable { Ok(()) } else { self.judge(&engine, &caller, call).await.map(drop) };
            self.report(&caller, call, judged.as_ref().err());
            match judged {
                Ok(()) => request.input.delete.objects.push(object),
                Err(error) => errors.push(dto::Error {
                    code: Some(error.code().as_str().to_owned()),
                    message: error.message().map(Into::into),
                    key: Some(object.key),
                    version_id: object.version_id,
                }),
            }
        }
        drop(engine);

        let mut response = if request.input.delete.objects.is_empty() {
            S3Response::new(DeleteObjectsOutput::default())
        } else {
            request.extensions.insert(Permit::new(caller.identity));
            self.storage.delete_objects(request).await?
        };
        response.output.errors.get_or_insert_default().append(&mut errors);
        Ok(response)
    }
}
