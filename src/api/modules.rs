//! The modules in `OUT_DIR`: no two grammars share one, and none outlives its grammar.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use super::error::Error;
use crate::front::{Disk, Loader};
use crate::support::files::write_atomically;
use crate::support::id::HashSet;

/// The file that tells the next run of the build script which grammar each module came from.
/// It has a line for the module's name and then one for the grammar's path.
const LEDGER: &str = ".qg-modules";

/// For each module's path, the grammar that it came from.
type Origins = BTreeMap<PathBuf, PathBuf>;

/// The modules that this run of the build script has written, over all its calls.
static WRITTEN: Mutex<Origins> = Mutex::new(BTreeMap::new());

pub(super) struct Modules {
    out: PathBuf,
    written: MutexGuard<'static, Origins>,
    /// What the ledger says, with paths under `out`.
    ledger: Origins,
}

impl Modules {
    pub(super) fn open(out: PathBuf) -> Self {
        let written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
        let text = fs::read_to_string(out.join(LEDGER)).unwrap_or_default();
        let lines: Vec<_> = text.lines().collect();
        let ledger = lines.chunks_exact(2).map(|pair| (pair[0].into(), pair[1].into())).collect();
        Self { out, written, ledger }
    }

    /// Removes the modules of grammars that are gone, or are now `fragments` of others.
    pub(super) fn remove_stale(&mut self, fragments: &HashSet<PathBuf>) -> Result<(), Error> {
        for (name, grammar) in self.ledger.clone() {
            let target = self.out.join(&name);
            let is_wanted = !fragments.contains(&grammar) || self.written.contains_key(&target);
            if grammar.exists() && is_wanted {
                continue;
            }
            match fs::remove_file(&target) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(Error::at(&target, error));
                }
                _ => {}
            }
            self.written.remove(&target);
            self.ledger.remove(&name);
            self.save()?;
        }
        Ok(())
    }

    /// Makes `text` the module `name`, which comes from `grammar`.
    pub(super) fn write(&mut self, grammar: &Path, name: &Path, text: &str) -> Result<(), Error> {
        let (target, origin) = (self.out.join(name), Disk.identity(grammar));
        if let Some(other) = self.written.get(&target).filter(|&other| *other != origin) {
            let (name, other) = (name.display(), other.display());
            return Err(Error::at(
                grammar,
                format!(
                    "its module {name} would overwrite that of {other}; \
                     rename one of them, or build a folder that holds both"
                ),
            ));
        }

        // An untouched file spares the crate a rebuild.
        if !fs::read(&target).is_ok_and(|old| old == text.as_bytes()) {
            let folder = target.parent().map_or(Ok(()), fs::create_dir_all);
            folder
                .and_then(|()| write_atomically(&target, text, &[grammar]))
                .map_err(|error| Error::at(&target, error))?;
        }
        self.written.insert(target, origin.clone());
        if self.ledger.insert(name.to_owned(), origin.clone()) == Some(origin) {
            return Ok(());
        }
        self.save()
    }

    fn save(&self) -> Result<(), Error> {
        // A path that cannot be written as one line is left out, and so is never removed.
        let line =
            |path: &Path| Some(format!("{}\n", path.to_str().filter(|it| !it.contains('\n'))?));
        let entries =
            self.ledger.iter().filter_map(|(name, from)| Some(line(name)? + &line(from)?));
        let path = self.out.join(LEDGER);
        write_atomically(&path, entries.collect::<String>(), &[]).map_err(|it| Error::at(&path, it))
    }
}
