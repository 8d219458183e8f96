//! The fields of a form, as S3 reads them.

use s3s::{S3Result, s3_error};

use crate::s3s::Pairs;

pub(super) const FILE_NAME: &str = "${filename}";

/// A long file name in many places must not make a small form large.
const LONGEST_EXPANDED: usize = 64 * 1024;

/// Each name is in lower case and is there once. `${filename}` has been replaced.
#[derive(Clone)]
pub(in crate::s3s) struct Fields(Pairs);

impl Fields {
    /// `path` is the file's name as the browser gives it, which may have folders in it.
    pub(super) fn new(sent: Pairs, path: &str) -> S3Result<Self> {
        let file_name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        let (mut fields, mut length) = (Pairs::new(), 0);
        for (name, value) in sent {
            length += value.len() + value.matches(FILE_NAME).count() * file_name.len();
            if length > LONGEST_EXPANDED {
                return Err(s3_error!(
                    MaxPostPreDataLengthExceededError,
                    "the fields are too long with the file's name"
                ));
            }
            let (name, value) = (name.to_ascii_lowercase(), value.replace(FILE_NAME, file_name));
            match fields.iter_mut().find(|(earlier, _)| *earlier == name) {
                None => fields.push((name, value)),
                Some((_, list)) if name.starts_with("x-amz-meta-") || name.starts_with("x-ignore-") => {
                    list.extend([",", &value]);
                }
                Some(_) => return Err(s3_error!(InvalidArgument, "the form has the field {name} more than once")),
            }
        }
        Ok(Self(fields))
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}
