//! One thread's share of an audit.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use iamtable_engine::views::Survey;

use crate::audit::Audit;
use crate::findings::{Grants, Problem, Recorder, Report, Scorer, Usage};
use crate::format::access_log::Words;
use crate::format::csv::Cells;
use crate::format::export::{self, Content};
use crate::format::{Batch, Fields, Frame, Piece, Unreadable};
use crate::judge::Judgement;
use crate::render::{Event, Kind};
use crate::replay::{Call, Entry, access_log, cloudtrail};
use crate::values::text::from_bytes;

/// How many records go through each step together.
const RUN: usize = 16;

type Emit<'e> = &'e mut dyn FnMut(&Event<'_>);

pub struct Worker<'a> {
    audit: &'a Audit,
    recorder: Recorder,
    scorer: Option<Scorer<'a>>,
    words: Words,
    cells: Option<Cells>,
    usage: Option<Usage<'a>>,
}

impl<'a> Worker<'a> {
    pub fn new(audit: &'a Audit, grants: Option<&'a Grants<'a>>) -> Self {
        let recorder = Recorder::new(Report::new(audit.max_groups, audit.proposal.is_some()), &audit.supplied);
        let scorer = audit.proposal.as_ref().map(Scorer::new);
        Self { audit, recorder, scorer, words: Default::default(), cells: None, usage: grants.map(Usage::new) }
    }

    pub fn audit_batch(&mut self, batch: &Batch, arena: &mut Bump, emit: Emit<'_>) {
        self.recorder.report.files += u64::from(batch.is_first);
        for frames in batch.frames.chunks(RUN) {
            arena.reset();
            let mut entries = Vec::with_capacity_in(frames.len(), arena);
            frames.iter().for_each(|frame| entries.push(self.read(batch, frame, arena)));
            // In a loop of their own, the look-ups wait for memory at the same time.
            for entry in &entries {
                if let Ok(Entry::Call(call)) = entry {
                    call.prefetch(&self.audit.current);
                }
            }
            for (frame, entry) in frames.iter().zip(entries.into_bump_slice_mut()) {
                if let Ok(Entry::Call(call)) = entry {
                    call.look_up(&self.audit.current);
                }
                let audited =
                    entry.as_ref().map_err(|cause| *cause).and_then(|entry| self.audit_entry(entry, arena, emit));
                audited.unwrap_or_else(|cause| self.add_unreadable(batch, frame, cause, emit));
            }
        }
        if let Some((at, cause)) = &batch.failure {
            let (file, line) = (batch.file.to_string(), at.lines_before + 1);
            self.recorder.report.unreadable_files += 1;
            self.recorder.report.problems.add(Problem { file, byte: at.byte, line, cause: cause.clone() });
        }
    }

    #[inline]
    fn read<'r>(&mut self, batch: &'r Batch, frame: &Frame, arena: &'r Bump) -> Result<Entry<'r>, Unreadable>
    where
        'a: 'r,
    {
        let (audit, text) = (self.audit, || from_bytes(batch.bytes(frame), arena));
        let content = match frame.piece {
            Piece::Record => export::of_json(text(), arena)?,
            Piece::Line => Content::Line(text()),
            Piece::Row | Piece::Cells | Piece::Datums => self.read_row(batch, frame, arena)?,
            Piece::Digest | Piece::Marker | Piece::Page => return Ok(Entry::Other(frame.piece)),
            Piece::Damaged(cause) => return Err(Unreadable::Damaged(cause)),
            Piece::Over(limit) => return Err(Unreadable::Over(limit, audit.limits.get(limit))),
        };
        match content {
            Content::Record(record) => {
                let wants_possible = audit.wants_possible || audit.proposal.is_some() || self.usage.is_some();
                cloudtrail::read(record, &audit.current, wants_possible, arena)
            }
            Content::Line(line) => access_log::read(line, &mut self.words, &audit.canonical_ids, &audit.current, arena),
            Content::Marker => Ok(Entry::Other(Piece::Marker)),
        }
    }

    #[inline(never)]
    fn read_row<'r>(&mut self, batch: &'r Batch, frame: &Frame, arena: &'r Bump) -> Result<Content<'r>, Unreadable> {
        let bytes = batch.bytes(frame);
        if frame.piece == Piece::Row {
            return export::of_row(export::members(from_bytes(bytes, arena), arena)?, arena);
        }
        let columns = batch.columns.as_ref().ok_or(Unreadable::Damaged("no row before this one names the columns"))?;
        let cells = if frame.piece == Piece::Cells {
            self.cells.take_if(|cells| cells.separator != columns.separator);
            self.cells.get_or_insert_with(|| Cells::new(columns.separator)).of(bytes, arena)
        } else {
            export::datums(from_bytes(bytes, arena), arena)?
        };
        columns.name(cells, arena)?.map_or(Ok(Content::Marker), |row| export::of_row(row, arena))
    }

    #[cold]
    fn add_unreadable(&mut self, batch: &Batch, frame: &Frame, cause: Unreadable, emit: Emit<'_>) {
        let (report, file, cause) = (&mut self.recorder.report, &*batch.file, cause.to_string());
        let byte = batch.start.byte + frame.span.start as u64;
        report.records += 1;
        report.unreadable += 1;
        emit(&Kind::Unreadable { file, byte, cause: &cause }.event());
        if report.problems.has_room_for(file, byte) {
            let line = batch.position(frame).lines_before + 1;
            report.problems.add(Problem { file: file.into(), byte, line, cause });
        }
    }

    fn audit_entry(&mut self, entry: &Entry<'_>, arena: &Bump, emit: Emit<'_>) -> Result<(), Unreadable> {
        let (filter, report) = (&self.audit.filter, &mut self.recorder.report);
        match *entry {
            Entry::Call(ref call) if filter.admits_time(call.time) => return self.audit_call(call, arena, emit),
            Entry::Skipped { id, time, reason }
                if !filter.names_calls() && time.is_none_or(|time| filter.admits_time(time)) =>
            {
                report.records += 1;
                report.skipped += 1;
                report.skip_reasons.add(reason.as_str(), 1);
                emit(&Kind::Skipped { id, time, reason }.event());
            }
            Entry::Other(Piece::Digest) => report.digests += 1,
            Entry::Other(Piece::Page) => report.exports.pages += 1,
            Entry::Other(_) => report.exports.markers += 1,
            _ => report.filtered += 1,
        }
        Ok(())
    }

    fn audit_call(&mut self, call: &Call<'_>, arena: &Bump, emit: Emit<'_>) -> Result<(), Unreadable> {
        let Audit { current, proposal, filter, supplied, .. } = self.audit;
        let mut judgement = Judgement::new(call, current, supplied, arena);
        let is_kept = !filter.names_calls() || filter.admits_call(call, judgement.caller_name(), arena);
        // A grant that a call relied on is not unused because the report leaves that call out.
        if is_kept || self.usage.is_some() {
            judgement.decide(proposal.as_ref().filter(|_| is_kept))?;
            self.usage.iter_mut().for_each(|usage| usage.add(&judgement));
        }
        if is_kept {
            self.recorder.add(&judgement);
            if call.dropped != Fields::NONE {
                self.recorder.report.exports.add_dropped(call.dropped);
            }
            self.scorer.iter_mut().for_each(|scorer| scorer.add(&judgement));
            emit(&Kind::Replayed(&judgement).event());
        } else {
            self.recorder.report.filtered += 1;
        }
        Ok(())
    }

    pub fn merge(&mut self, other: Self) {
        self.recorder.report.merge(other.recorder.finish());
        self.scorer.iter_mut().zip(other.scorer).for_each(|(scorer, more)| scorer.merge(more));
        self.usage.iter_mut().zip(other.usage).for_each(|(usage, more)| usage.merge(more));
    }

    pub fn finish(self) -> Report {
        let mut report = self.recorder.finish();
        report.set_unused(self.usage.map(|usage| usage.unused(&self.audit.filter)));
        let Audit { current, supplied, .. } = self.audit;
        report.results = self.scorer.map(|scorer| scorer.finish(current, supplied)).unwrap_or_default();
        report.has_estate = !Survey(current).is_empty();
        report.conclude();
        report
    }
}
