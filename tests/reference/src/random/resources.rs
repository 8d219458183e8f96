//! Resources, and the actions that each kind takes.

use super::Generator;
use super::names::{HOME, PARTNER, iam_arn};

/// Every estate has their access points: a request's bucket would be unknown otherwise.
pub const ACCESS_POINT_OWNERS: [&str; 2] = [HOME, PARTNER];
pub const BUCKETS: [&str; 3] = ["data", "data-old", "logs"];
const OBJECT_KEYS: [&str; 9] =
    ["a.txt", "A.txt", "home/ann/notes", "home/bob/x:y.log", "red/é.txt", "tmp/*", "a//b", "tmp/what?", "${1}"];

#[derive(Clone, Copy, PartialEq)]
pub enum ResourceKind {
    Object,
    Bucket,
    AccessPoint,
    Queue,
    Topic,
    Key,
    Table,
    Role,
    LogGroup,
    ManagedPolicy,
    /// One that another's policy bears on.
    Governed,
    /// The resource `*`.
    Nothing,
}

impl ResourceKind {
    pub fn actions(self) -> impl Iterator<Item = &'static str> + Clone {
        let actions = match self {
            Self::Object => {
                "s3:GetObject s3:GetObject s3:GetObject s3:PutObject s3:PutObject s3:DeleteObject s3:GetObjectVersion \
                 s3:GetObjectAcl s3:PutObjectAcl s3:GetObjectVersionAcl s3:PutObjectVersionAcl s3:GetObjectAttributes \
                 s3:GetObjectVersionAttributes s3:GetObjectTorrent s3:GetObjectVersionTorrent s3:GetObjectTagging \
                 s3:GetObjectVersionForReplication s3:DeleteObjectVersion s3:GetUnlistedThing"
            }
            Self::Bucket => {
                "s3:ListBucket s3:ListBucket s3:ListBucketVersions s3:ListBucketMultipartUploads s3:GetBucketAcl \
                 s3:PutBucketAcl s3:GetBucketPolicy s3:PutBucketPolicy s3:DeleteBucketPolicy s3:DeleteBucket"
            }
            Self::AccessPoint => "s3:ListBucket s3:ListBucket s3:GetAccessPointPolicy s3:DeleteAccessPoint",
            Self::Queue => "sqs:SendMessage sqs:ReceiveMessage sqs:GetQueueAttributes sqs:DeleteQueue",
            Self::Topic => "sns:Publish sns:GetTopicAttributes",
            Self::Key => "kms:Decrypt kms:Encrypt kms:DescribeKey kms:RetireGrant kms:PutKeyPolicy",
            Self::Table => "dynamodb:Query dynamodb:Scan dynamodb:GetItem dynamodb:UpdateTimeToLive",
            Self::Role => {
                "sts:AssumeRole sts:AssumeRole sts:AssumeRoleWithSAML sts:AssumeRoleWithWebIdentity sts:TagSession \
                 sts:SetSourceIdentity sts:SetContext iam:GetRole iam:PassRole"
            }
            Self::LogGroup => "logs:PutLogEvents logs:GetLogEvents",
            Self::Governed => "glue:GetTable glue:GetDatabase",
            Self::ManagedPolicy => "iam:GetPolicy",
            Self::Nothing => {
                "s3:ListAllMyBuckets s3:ListAllMyBuckets iam:ListRoles kms:ListKeys ec2:DescribeInstances \
                 sts:GetCallerIdentity sts:GetSessionToken unlisted:GetThing"
            }
        };
        actions.split(' ')
    }
}

pub fn bucket_arn(name: &str) -> String {
    format!("arn:aws:s3:::{name}")
}

pub fn access_point_arn(account: &str) -> String {
    format!("arn:aws:s3:us-east-1:{account}:accesspoint/front")
}

impl Generator {
    pub(super) fn resource_kind(&self) -> ResourceKind {
        use ResourceKind::{
            AccessPoint, Bucket, Governed, Key, LogGroup, ManagedPolicy, Nothing, Object, Queue, Role, Table, Topic,
        };
        match self.below(10) {
            0..4 => Object,
            4 => Bucket,
            5 => self.pick(&[Bucket, Bucket, AccessPoint]),
            6 => self.pick(&[Key, Role]),
            _ => self.pick(&[Queue, Topic, Key, Table, Role, LogGroup, ManagedPolicy, Governed, Nothing, Nothing]),
        }
    }

    pub(super) fn action(&self, kind: ResourceKind) -> &'static str {
        self.pick(&kind.actions().collect::<Vec<_>>())
    }

    pub(super) fn resource(&self, kind: ResourceKind) -> String {
        let account = self.account();
        let regional = |service: &str, name: &str| format!("arn:aws:{service}:us-east-1:{account}:{name}");
        match kind {
            ResourceKind::Object if self.percent(12) => {
                format!("{}/object/{}", self.resource(ResourceKind::AccessPoint), self.pick(&OBJECT_KEYS))
            }
            ResourceKind::Object => format!("{}/{}", self.resource(ResourceKind::Bucket), self.pick(&OBJECT_KEYS)),
            ResourceKind::Bucket => bucket_arn(self.pick(&BUCKETS)),
            ResourceKind::AccessPoint => access_point_arn(self.pick(&ACCESS_POINT_OWNERS)),
            ResourceKind::Queue => regional("sqs", self.pick(&["jobs", "jobs", "red"])),
            ResourceKind::Topic => regional("sns", "alerts"),
            ResourceKind::Key => regional("kms", "key/1234"),
            ResourceKind::Table => regional("dynamodb", self.pick(&["table/orders", "table/orders/index/red"])),
            ResourceKind::Role if self.percent(90) => self.role(account),
            ResourceKind::Role => iam_arn(account, "role/ann"),
            ResourceKind::LogGroup => regional("logs", "log-group:/app/red:log-stream:ann"),
            ResourceKind::ManagedPolicy => iam_arn(self.pick(&["aws", account]), "policy/Managed"),
            ResourceKind::Governed => regional("glue", self.pick(&["table/red/orders", "database/red"])),
            ResourceKind::Nothing => "*".to_owned(),
        }
    }
}
