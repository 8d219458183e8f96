//! Splits AWS's actions into the classes that the same statements cover.

use std::ops::Range;

use hashbrown::HashMap;
use iamtable_engine::catalogue::{Catalogue, Entry};

use crate::solver::{Budget, Spent};

/// Sorted ranges of the catalogue's ids, and whether the set is all the others.
pub type Actions<'a> = (&'a [Range<u16>], bool);

#[derive(Debug)]
pub struct Class {
    /// The positions of the sets that have its actions, in order.
    pub sets: Vec<usize>,
    ranges: Vec<Range<usize>>,
}

impl Class {
    pub fn actions(&self) -> impl Iterator<Item = &'static Entry> {
        self.ranges.iter().flat_map(|range| &Catalogue::get().entries()[range.clone()])
    }

    pub fn has(&self, action: &Entry) -> bool {
        self.ranges.iter().any(|range| range.contains(&action.id.into()))
    }
}

/// In the order of each class's first action.
pub fn split(sets: &[Actions<'_>], budget: Budget) -> Result<Vec<Class>, Spent> {
    let mut members = vec![0u64; sets.len().div_ceil(64)];
    let flip = |members: &mut [u64], set: usize| members[set / 64] ^= 1 << (set % 64);
    let mut bounds = Vec::new();
    for (set, (ranges, is_negated)) in sets.iter().enumerate() {
        bounds.extend(ranges.iter().flat_map(|range| [range.start, range.end]).map(|id| (id, set as u32)));
        if *is_negated {
            flip(&mut members, set);
        }
    }
    bounds.sort_unstable();
    let (mut classes, mut positions, mut start, mut size) = (Vec::<Class>::new(), HashMap::<Vec<u64>, _>::new(), 0, 0);
    let mut groups = bounds.chunk_by(|one, other| one.0 == other.0);
    while start < Catalogue::get().entries().len() {
        let group = groups.next().unwrap_or_default();
        let end = group.first().map_or(Catalogue::get().entries().len(), |(id, _)| usize::from(*id));
        if start < end {
            if !positions.contains_key(&members) {
                let sets: Vec<_> = (0..sets.len()).filter(|set| members[set / 64] >> (set % 64) & 1 == 1).collect();
                size += sets.len() + members.len();
                budget.check()?;
                if size > 1 << 23 {
                    return Err(Spent::Memory);
                }
                positions.insert(members.clone(), classes.len());
                classes.push(Class { sets, ranges: Vec::new() });
            }
            classes[positions[&members]].ranges.push(start..end);
        }
        group.iter().for_each(|(_, set)| flip(&mut members, *set as usize));
        start = end;
    }
    Ok(classes)
}
