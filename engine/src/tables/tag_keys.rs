//! The keys under which services give a resource's tags, beside `aws:ResourceTag/`.

use std::sync::LazyLock;

use crate::catalogue::data_lines;

/// Whose tags a family gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bearer {
    /// Nearly any resource of the service.
    Resource,
    /// A resource of one type, as with `rds:db-tag/`.
    ResourceOfType,
    Bucket,
    AccessPoint,
    /// A directory, table or vector bucket, whose ARN begins those of its contents.
    OtherBucket,
}

pub struct TagFamily {
    /// With its final slash.
    pub name: &'static str,
    pub bearer: Bearer,
    /// For each service whose actions have the key, the service and the start of the sixth part of each ARN that has it.
    types: Vec<(&'static str, Vec<(&'static str, &'static str)>)>,
}

impl TagFamily {
    pub fn all() -> &'static [Self] {
        static FAMILIES: LazyLock<Vec<TagFamily>> = LazyLock::new(TagFamily::read);
        &FAMILIES
    }

    fn read() -> Vec<Self> {
        let mut families = Vec::<Self>::new();
        for mut words in data_lines(include_str!("../../data/tag-keys.txt")).map(|line| line.split(' ')) {
            let Some((name, service)) = words.next().zip(words.next()) else { continue };
            let types = (service, words.filter_map(|word| word.split_once(':')).collect());
            let bearer = match name {
                "s3:BucketTag/" => Bearer::Bucket,
                "s3:AccessPointTag/" => Bearer::AccessPoint,
                _ if name.ends_with("BucketTag/") => Bearer::OtherBucket,
                _ if name.to_ascii_lowercase().ends_with(":resourcetag/") => Bearer::Resource,
                _ => Bearer::ResourceOfType,
            };
            match families.last_mut().filter(|family| family.name == name) {
                Some(family) => family.types.push(types),
                None => families.push(Self { name, bearer, types: vec![types] }),
            }
        }
        families
    }

    /// The kinds of ARN that have the key under an action of this service. `None` if its actions lack the key.
    pub fn types(&self, service: &str) -> Option<&[(&'static str, &'static str)]> {
        self.types.iter().find(|(listed, _)| listed.eq_ignore_ascii_case(service)).map(|(_, types)| &types[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_numbers_the_families() {
        assert!((40..=256).contains(&TagFamily::all().len()));
    }
}
