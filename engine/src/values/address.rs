//! IP addresses and CIDR ranges.

use std::net::IpAddr;

/// An address as a number. IPv4 sorts before IPv6, and the two never meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    pub is_v6: bool,
    /// The address in the highest bits.
    pub bits: u128,
}

/// Reads an IPv4 address as the standard library does, in a third of the time.
fn dotted(mut text: &[u8]) -> Option<u32> {
    let digit = |byte: &u8| u32::from(byte - b'0');
    let mut bits = 0;
    for separator in [&b""[..], b".", b".", b"."] {
        let octet;
        (octet, text) = match text.strip_prefix(separator)? {
            [a @ b'1'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', rest @ ..] => {
                (100 * digit(a) + 10 * digit(b) + digit(c), rest)
            }
            [a @ b'1'..=b'9', b @ b'0'..=b'9', rest @ ..] => (10 * digit(a) + digit(b), rest),
            [a @ b'0'..=b'9', rest @ ..] => (digit(a), rest),
            _ => return None,
        };
        bits = bits << 8 | u32::from(u8::try_from(octet).ok()?);
    }
    text.is_empty().then_some(bits)
}

impl Address {
    pub fn parse(text: &[u8]) -> Option<Self> {
        if let Some(bits) = dotted(text) {
            return Some(Self { is_v6: false, bits: u128::from(bits) << 96 });
        }
        str::from_utf8(text).ok()?.parse().ok().map(Self::of)
    }

    pub fn of(address: IpAddr) -> Self {
        match address {
            IpAddr::V4(address) => Self { is_v6: false, bits: u128::from(address.to_bits()) << 96 },
            IpAddr::V6(address) => Self { is_v6: true, bits: address.to_bits() },
        }
    }

    /// The family, then one byte for each four bits: text in which a network is a prefix.
    pub fn nibbles(self) -> [u8; 33] {
        std::array::from_fn(|at| if at == 0 { self.is_v6.into() } else { (self.bits >> (128 - 4 * at)) as u8 & 15 })
    }
}

/// A CIDR range, without its host bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Network {
    pub first: Address,
    pub prefix_length: u8,
}

impl Network {
    pub fn parse(text: &str) -> Option<Self> {
        let (address, length) = text.split_once('/').map_or((text, None), |(address, length)| (address, Some(length)));
        let address = Address::parse(address.as_bytes())?;
        let longest = if address.is_v6 { 128 } else { 32 };
        let prefix_length = match length {
            Some(digits) if digits.starts_with('+') => return None,
            Some(digits) => digits.parse().ok().filter(|length| *length <= longest)?,
            None => longest,
        };
        Some(Self { first: Address { bits: address.bits & network_mask(prefix_length), ..address }, prefix_length })
    }

    pub fn contains(&self, address: Address) -> bool {
        self.first == Address { bits: address.bits & network_mask(self.prefix_length), ..address }
    }

    /// The prefixes of [`Address::nibbles`] that together cover exactly this range.
    pub fn nibble_prefixes(self) -> impl Iterator<Item = Vec<u8>> {
        let count = self.prefix_length.div_ceil(4);
        (0..1 << (4 * count - self.prefix_length)).map(move |free_bits| {
            let mut prefix = self.first.nibbles()[..=usize::from(count)].to_vec();
            prefix[usize::from(count)] |= free_bits;
            prefix
        })
    }
}

fn network_mask(prefix_length: u8) -> u128 {
    !u128::MAX.checked_shr(prefix_length.into()).unwrap_or(0)
}

/// Sorts networks and drops those that lie inside another, so that at most one can hold an address.
pub fn merge(mut networks: Vec<Network>) -> Vec<Network> {
    networks.sort_unstable();
    networks.dedup_by(|later, earlier| earlier.contains(later.first));
    networks
}

/// Searches networks that [`merge`] has prepared.
pub fn any_contains(networks: &[Network], address: Address) -> bool {
    let after = networks.partition_point(|network| network.first <= address);
    networks[..after].last().is_some_and(|network| network.contains(address))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn within(networks: &[&str], address: &str) -> bool {
        let networks = merge(networks.iter().map(|text| Network::parse(text).unwrap()).collect());
        any_contains(&networks, Address::parse(address.as_bytes()).unwrap())
    }

    #[test]
    fn a_narrow_range_does_not_hide_the_wide_one_around_it() {
        assert!(within(&["10.1.0.0/16", "10.0.0.0/8", "10.0.0.0/24"], "10.200.0.1"));
        assert!(!within(&["10.1.0.0/16", "10.0.0.0/8"], "11.0.0.0"));
    }

    #[test]
    fn dotted_addresses_read_as_in_the_standard_library() {
        let parts = ["", "0", "00", "01", "7", "10", "99", "100", "255", "256", "1000", "1a", "1.2"];
        for text in
            parts.iter().flat_map(|a| parts.iter().flat_map(move |b| [format!("{a}.1.2.{b}"), format!("1.{a}.{b}")]))
        {
            assert_eq!(dotted(text.as_bytes()), text.parse().ok().map(std::net::Ipv4Addr::to_bits), "{text}");
        }
    }

    #[test]
    fn families_never_match_each_other() {
        assert!(!within(&["::/0"], "192.0.2.1"));
        assert!(!within(&["0.0.0.0/0"], "::ffff:192.0.2.1"));
        assert!(within(&["0.0.0.0/0"], "255.255.255.255"));
        assert!(!within(&["2001:db8::1"], "2001:db8::2"));
    }

    #[test]
    fn malformed_ranges_are_refused() {
        for text in ["10.0.0.0/33", "10.0.0.0/", "10.0.0/8", "::/129", "10.0.0.0/+8", ""] {
            assert_eq!(Network::parse(text), None, "{text}");
        }
    }
}
