//! Refusing a call that would write to a byte that it also reaches in another way.
//!
//! Buffers are grouped by their spans of addresses, and most are alone in their group. Strided
//! buffers can interleave without touching, as the columns of a matrix do, so a group is settled
//! exactly, with a bit for each byte of its span.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::view::View;

/// One of a call's buffers.
pub struct Use<'a, 'py> {
    view: &'a View<'py>,
    span: Range<usize>,
    access: Access,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Write,
    Read,
}

impl<'a, 'py> Use<'a, 'py> {
    pub fn new(view: &'a View<'py>, access: Access) -> Use<'a, 'py> {
        Use { view, span: view.span(), access }
    }
}

pub fn check_apart(mut uses: Vec<Use<'_, '_>>) -> PyResult<()> {
    uses.retain(|usage| !usage.span.is_empty());
    uses.sort_by_key(|usage| usage.span.start);
    let mut rest = &mut uses[..];
    while let Some(first) = rest.first() {
        let (mut span, mut len) = (first.span.clone(), 1);
        while let Some(next) = rest.get(len).filter(|next| next.span.start < span.end) {
            span.end = span.end.max(next.span.end);
            len += 1;
        }
        let (group, later) = rest.split_at_mut(len);
        check_group(group, span)?;
        rest = later;
    }
    Ok(())
}

fn check_group(group: &mut [Use<'_, '_>], span: Range<usize>) -> PyResult<()> {
    group.sort_by_key(|usage| usage.access);
    let first = &group[0];
    if first.access == Access::Read || group.len() == 1 && first.view.contiguous_start().is_some() {
        return Ok(());
    }
    let mut written = first.view.zeros::<u8>(span.len().div_ceil(8))?;
    for Use { view, access, .. } in &*group {
        let mut shared = None;
        view.for_each_run(|start, len| {
            for address in start.addr()..start.addr() + len {
                let (byte, bit) = ((address - span.start) / 8, 1 << ((address - span.start) % 8));
                if written[byte] & bit != 0 {
                    shared = Some(address);
                } else if *access == Access::Write {
                    written[byte] |= bit;
                }
            }
        });
        if let Some(address) = shared {
            let writer = group.iter().find(|usage| holds(usage.view, address));
            let (name, writer) = (view.name, writer.map_or(view.name, |usage| usage.view.name));
            return Err(PyValueError::new_err(format!(
                "{name} overlaps {writer} in memory, and the call writes there"
            )));
        }
    }
    Ok(())
}

fn holds(view: &View<'_>, address: usize) -> bool {
    let mut found = false;
    view.for_each_run(|start, len| found |= (start.addr()..start.addr() + len).contains(&address));
    found
}
