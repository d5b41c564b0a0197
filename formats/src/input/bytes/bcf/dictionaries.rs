//! The names that a BCF's records give by number.

use std::collections::{HashMap, HashSet};

pub(super) struct Dictionaries {
    pub(super) chromosomes: Dictionary,
    /// Of FILTER, INFO and FORMAT, which share one numbering.
    pub(super) keys: Dictionary,
    pub(super) samples: usize,
}

impl Dictionaries {
    pub(super) fn of(header: &[u8]) -> Self {
        let (mut chromosomes, mut keys) = (Dictionary::default(), Dictionary::default());
        keys.add(b"ID=PASS");
        let mut samples = 0;
        for line in header.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end) {
            let attributes = |start: &str| line.strip_prefix(start.as_bytes())?.strip_suffix(b">");
            if let Some(attributes) = attributes("##contig=<") {
                chromosomes.add(attributes);
            } else if let Some(attributes) =
                ["##FILTER=<", "##INFO=<", "##FORMAT=<"].into_iter().find_map(attributes)
            {
                keys.add(attributes);
            } else if line.starts_with(b"#CHROM") {
                samples = line.split(|&byte| byte == b'\t').skip(9).count();
            }
        }
        Self { chromosomes, keys, samples }
    }
}

#[derive(Default)]
pub(super) struct Dictionary {
    names: HashMap<i32, Vec<u8>>,
    known: HashSet<Vec<u8>>,
}

impl Dictionary {
    pub(super) fn name(&self, number: i32) -> Option<&[u8]> {
        self.names.get(&number).map(Vec::as_slice)
    }

    /// Names are numbered as they first appear, unless `IDX` says otherwise.
    fn add(&mut self, attributes: &[u8]) {
        let Some(name) = attribute(attributes, b"ID") else { return };
        let stated = attribute(attributes, b"IDX")
            .and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
        if self.known.insert(name.to_owned()) {
            self.names.insert(stated.unwrap_or(self.names.len() as i32), name.to_owned());
        }
    }
}

/// A description in quotes may hold anything, such as `,IDX=3`.
fn attribute<'a>(attributes: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let mut pairs = attributes.split(|&byte| {
        is_quoted ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        byte == b',' && !is_quoted
    });
    pairs.find_map(|pair| pair.trim_ascii().strip_prefix(key)?.strip_prefix(b"="))
}
