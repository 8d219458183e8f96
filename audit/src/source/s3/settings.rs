//! The AWS CLI's settings: its environment variables, and its two files of profiles.
//!
//! | Setting | Taken from, as by the AWS CLI |
//! |---|---|
//! | Credentials | The environment, a web identity, the profile (keys, `role_arn`, SSO, `credential_process`), a container, then the instance |
//! | Profile | `AWS_PROFILE`, `AWS_CONFIG_FILE`, `AWS_SHARED_CREDENTIALS_FILE` |
//! | Region | `AWS_REGION`, `AWS_DEFAULT_REGION` or the profile. A bucket elsewhere is followed |
//! | Endpoint | `AWS_ENDPOINT_URL_S3`, `AWS_ENDPOINT_URL` or the profile, with `addressing_style`, FIPS and dual stack |
//! | Network | `HTTPS_PROXY`, `NO_PROXY`, `AWS_CA_BUNDLE` |

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs, io};

/// A setting nested under a service is named as `s3.endpoint_url`.
pub type Section = BTreeMap<String, String>;

#[derive(Default)]
pub struct Settings {
    /// By their names in the `config` file, such as `profile dev` and `sso-session work`.
    sections: BTreeMap<String, Section>,
    pub profile: String,
}

pub fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

pub fn aws_folder() -> PathBuf {
    env::home_dir().unwrap_or_default().join(".aws")
}

impl Settings {
    pub fn load() -> io::Result<Self> {
        let named = variable("AWS_PROFILE").or_else(|| variable("AWS_DEFAULT_PROFILE"));
        let mut settings = Self { sections: BTreeMap::new(), profile: named.clone().unwrap_or("default".into()) };
        for (name, file) in [("AWS_CONFIG_FILE", "config"), ("AWS_SHARED_CREDENTIALS_FILE", "credentials")] {
            let path = match variable(name) {
                Some(path) => {
                    path.strip_prefix("~/").map_or(PathBuf::from(&path), |rest| aws_folder().with_file_name(rest))
                }
                None => aws_folder().join(file),
            };
            match fs::read(&path) {
                Ok(bytes) => settings.add(&String::from_utf8_lossy(&bytes), file == "credentials"),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(io::Error::other(format!("{}: {error}", path.display()))),
            }
        }
        named.iter().try_for_each(|name| settings.section("profile", name).map(drop))?;
        Ok(settings)
    }

    /// Adds the text of `config`, or of `credentials`, which has only profiles.
    pub fn add(&mut self, text: &str, has_only_profiles: bool) {
        let (mut section, mut parent) = (String::new(), None);
        for raw in text.trim_start_matches('\u{feff}').lines() {
            let line = raw.trim();
            if let Some((name, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                let name = name.split_whitespace().collect::<Vec<_>>().join(" ").replace(['"', '\''], "");
                (section, parent) =
                    (if has_only_profiles || name == "default" { format!("profile {name}") } else { name }, None);
                self.sections.entry(section.clone()).or_default();
            } else if let Some((key, value)) = line.split_once('=').filter(|_| !line.starts_with(['#', ';'])) {
                let (mut key, value) = (key.trim().to_ascii_lowercase(), value.trim());
                match &parent {
                    Some(parent) if raw.starts_with([' ', '\t']) => key = format!("{parent}.{key}"),
                    _ => parent = value.is_empty().then(|| key.clone()),
                }
                if !value.is_empty() {
                    self.sections.entry(section.clone()).or_default().insert(key, value.into());
                }
            }
        }
    }

    pub fn section(&self, kind: &str, name: &str) -> io::Result<&Section> {
        let section = self.sections.get(&format!("{kind} {name}"));
        section.ok_or_else(|| io::Error::other(format!("the AWS CLI's files have no {kind} named {name}")))
    }

    /// Of the chosen profile.
    pub fn get(&self, key: &str) -> Option<String> {
        self.section("profile", &self.profile).ok()?.get(key).cloned()
    }

    /// The variable that goes with a setting wins over the profile.
    pub fn chosen(&self, key: &str) -> Option<String> {
        variable(&format!("AWS_{}", key.to_ascii_uppercase())).or_else(|| self.get(key))
    }

    fn is_on(&self, key: &str) -> bool {
        self.chosen(key).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    pub fn region(&self) -> String {
        let region = variable("AWS_REGION").or_else(|| variable("AWS_DEFAULT_REGION")).or_else(|| self.get("region"));
        region.unwrap_or("us-east-1".into())
    }

    /// The endpoint that stands in for a service's own, without a slash at its end.
    pub fn endpoint(&self, service: &str) -> Option<String> {
        let of_services =
            || self.section("services", &self.get("services")?).ok()?.get(&format!("{service}.endpoint_url")).cloned();
        let url = variable(&format!("AWS_ENDPOINT_URL_{}", service.to_ascii_uppercase()))
            .or_else(|| variable("AWS_ENDPOINT_URL"))
            .or_else(of_services)
            .or_else(|| self.get("endpoint_url"));
        url.filter(|_| !self.is_on("ignore_configured_endpoint_urls")).map(|url| url.trim_end_matches('/').into())
    }

    /// S3's or STS's own host in a Region.
    pub fn host(&self, service: &str, region: &str) -> String {
        let fips = if self.is_on("use_fips_endpoint") { "-fips" } else { "" };
        let stack = if service == "s3" && self.is_on("use_dualstack_endpoint") { ".dualstack" } else { "" };
        format!("{service}{fips}{stack}.{region}.{}", domain(region))
    }
}

pub fn domain(region: &str) -> &'static str {
    match region.split('-').next() {
        Some("cn") => "amazonaws.com.cn",
        Some("eusc") => "amazonaws.eu",
        _ => "amazonaws.com",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_files_add_to_a_profile_and_settings_nest() {
        let mut settings = Settings { sections: BTreeMap::new(), profile: "dev".into() };
        settings.add("[profile  dev] # note\r\n# a = b\r\ns3 =\r\n  Addressing_Style = path\r\nregion=eu-west-1\r\n[dev]\r\nc = d", false);
        settings.add("\u{feff}[dev]\n  aws_access_key_id = a=b\n", true);
        let found: Vec<_> =
            settings.section("profile", "dev").unwrap().iter().map(|(key, it)| format!("{key}:{it}")).collect();
        assert_eq!(found, ["aws_access_key_id:a=b", "region:eu-west-1", "s3.addressing_style:path"]);
    }
}
