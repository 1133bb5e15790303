//! The server's side of the analyses: one worker for each grammar, stopped as soon as it is stale.
//!
//! A reply counts only if its job is still the grammar's latest, so what is published always
//! belongs to the text that the server holds.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Uri};
use serde_json::{Value, json};

use super::Event;
use super::analyse::Stage;
use super::document::Document;
use super::facts::Facts;
use super::workspace::Files;
use crate::editor::paths;
use crate::editor::worker::{Launcher, Worker};
use crate::support::id::IndexMap;

/// How long old diagnostics stay before a slow analysis replaces them with what it knows so far.
/// Replacing them at once would make every conflict flicker.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct JobId(u64);

/// Diagnostics by the URIs of their files.
type Findings = BTreeMap<String, Vec<Diagnostic>>;

pub(super) struct Jobs {
    launcher: Launcher,
    events: Sender<Event>,
    last: JobId,
    /// By the identities of their roots.
    jobs: IndexMap<PathBuf, Job>,
    /// What is still to be sent to the editor.
    pub(super) unpublished: Vec<PublishDiagnosticsParams>,
}

#[derive(Default)]
struct Job {
    id: JobId,
    files: Files,
    worker: Option<Worker>,
    /// `None` until this job has some. Until then the editor shows the job before's.
    findings: Option<Findings>,
    is_done: bool,
    /// The findings of [`Stage::Checked`].
    checked: Option<Findings>,
    /// Whether the last stage added to them, when a job of this grammar last came that far.
    has_late_warnings: bool,
    /// What an early stage found, and when to show that if no more has come.
    interim: Option<(Instant, Findings)>,
    /// The files in which the editor shows diagnostics of this grammar.
    marked: Vec<String>,
    /// They outlive their job, to serve while the text has errors.
    facts: Facts,
    awaits_facts: bool,
}

impl Jobs {
    pub(super) fn new(events: Sender<Event>) -> Self {
        let (last, jobs, unpublished) = Default::default();
        Self { launcher: Launcher::new("lsp"), events, last, jobs, unpublished }
    }

    /// Makes these the grammars under analysis. One whose files are unchanged keeps its job.
    pub(super) fn update(&mut self, grammars: IndexMap<PathBuf, Files>) {
        let mut old = std::mem::take(&mut self.jobs);
        for (root, files) in grammars {
            let is_same =
                |job: &Job| job.files.values().map(Rc::as_ptr).eq(files.values().map(Rc::as_ptr));
            let job = match old.swap_remove(&root) {
                Some(job) if is_same(&job) => job,
                stale => {
                    let Job { marked, facts, has_late_warnings, .. } = stale.unwrap_or_default();
                    Job { marked, facts, has_late_warnings, ..self.start(files) }
                }
            };
            self.jobs.insert(root, job);
        }

        for uri in old.into_values().flat_map(|job| job.marked) {
            self.publish(&uri);
        }
    }

    fn start(&mut self, files: Files) -> Job {
        self.last.0 += 1;
        let (id, events) = (self.last, self.events.clone());
        let file = |it: &Rc<Document>| json!({ "path": it.path.to_string_lossy(), "uri": it.uri, "text": it.text() });

        let deliver = move |reply| _ = events.send(Event::Reply(id, reply));
        let worker = self.launcher.start(files.values().map(file).collect(), deliver).ok();
        if worker.is_none() {
            _ = self.events.send(Event::Reply(id, None));
        }
        Job { id, files, worker, awaits_facts: true, ..Job::default() }
    }

    /// Takes a worker's reply; `None` says that the worker has ended.
    pub(super) fn receive(&mut self, id: JobId, reply: Option<Value>) {
        let Some(index) = self.jobs.values().position(|job| job.id == id) else { return };
        let job = &mut self.jobs[index];

        let Some(mut reply) = reply else {
            (job.worker, job.awaits_facts) = (None, false);
            if !job.is_done {
                let findings = job.failure();
                self.show(index, findings);
            }
            return;
        };

        if let Ok(facts) = serde_json::from_value::<Facts>(reply["facts"].take()) {
            let earlier = std::mem::replace(&mut job.facts, facts);
            if reply["is_partial"] == true {
                job.facts.extend(earlier);
            }
            job.awaits_facts = false;
        } else if let Ok(findings) = serde_json::from_value(reply["diagnostics"].take()) {
            let stages = [Stage::Read, Stage::Checked, Stage::Done];
            let stage = stages.into_iter().find(|&stage| reply["stage"] == stage as u8);
            self.advance(index, stage.unwrap_or(Stage::Done), findings);
        }
    }

    /// Shows a stage's findings now, unless a later stage is likely to bring back what they lack.
    fn advance(&mut self, index: usize, stage: Stage, findings: Findings) {
        let job = &mut self.jobs[index];
        let is_early = match stage {
            Stage::Read => true,
            Stage::Checked => {
                job.checked = Some(findings.clone());
                job.has_late_warnings
            }
            Stage::Done => {
                if let Some(checked) = job.checked.take() {
                    job.has_late_warnings = checked != findings;
                }
                (job.is_done, job.interim) = (true, None);
                false
            }
        };

        if is_early && !job.marked.is_empty() {
            job.interim = Some((Instant::now() + PATIENCE, findings));
        } else if stage != Stage::Read && job.findings.as_ref() != Some(&findings) {
            self.show(index, findings);
        } else {
            job.interim = None;
        }
    }

    /// When [`Self::show_overdue`] next has something to do.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.jobs.values().filter_map(|job| Some(job.interim.as_ref()?.0)).min()
    }

    pub(super) fn show_overdue(&mut self) {
        for index in 0..self.jobs.len() {
            let overdue = self.jobs[index].interim.take_if(|(due, _)| *due <= Instant::now());
            if let Some((_, findings)) = overdue {
                self.show(index, findings);
            }
        }
    }

    fn show(&mut self, index: usize, findings: Findings) {
        let job = &mut self.jobs[index];
        let mut uris = std::mem::replace(&mut job.marked, findings.keys().cloned().collect());
        uris.extend(job.files.values().map(|file| file.uri.as_str().to_owned()));
        uris.sort();
        uris.dedup();

        (job.findings, job.interim) = (Some(findings), None);
        uris.iter().for_each(|uri| self.publish(uri));
    }

    fn publish(&mut self, uri: &str) {
        let Ok(uri) = uri.parse::<Uri>() else { return };
        let mut files = self.jobs.values().flat_map(|job| job.files.values());
        let version = files.find(|file| file.uri == uri).and_then(|file| file.version);
        let diagnostics = self.diagnostics(&uri);
        self.unpublished.push(PublishDiagnosticsParams { uri, diagnostics, version });
    }

    /// What the grammars that hold a file have found in its present text, each once.
    pub(super) fn diagnostics(&self, uri: &Uri) -> Vec<Diagnostic> {
        let found = self.jobs.values().filter_map(|job| job.findings.as_ref()?.get(uri.as_str()));
        let mut diagnostics = Vec::new();
        for diagnostic in found.flatten() {
            if !diagnostics.contains(diagnostic) {
                diagnostics.push(diagnostic.clone());
            }
        }
        diagnostics
    }

    fn job_of(&self, path: &Path) -> Option<&Job> {
        let identity = paths::identity(path);
        self.jobs.values().find(|job| job.files.contains_key(&identity))
    }

    pub(super) fn facts(&self, path: &Path) -> Option<&Facts> {
        self.job_of(path).map(|job| &job.facts)
    }

    /// Whether a worker is still reading the grammar that holds this file.
    pub(super) fn awaits_facts(&self, path: &Path) -> bool {
        self.job_of(path).is_some_and(|job| job.awaits_facts)
    }
}

impl Job {
    /// What to show when the worker crashed or never started.
    fn failure(&self) -> Findings {
        let diagnostic = Diagnostic {
            severity: Some(DiagnosticSeverity::ERROR),
            source: Some("qg".to_owned()),
            message: "the analysis stopped without a result; try `qg check` on this file"
                .to_owned(),
            ..Diagnostic::default()
        };
        let root = self.files.first().map(|(_, root)| root.uri.as_str().to_owned());
        Findings::from_iter(root.map(|uri| (uri, vec![diagnostic])))
    }
}
