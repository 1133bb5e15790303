//! Replacing a file so that a failure leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many symbolic links as Linux follows.
const LINK_LIMIT: usize = 40;

/// Makes `text` the content of `path`, unless that is one of `inputs` under any name.
pub(crate) fn write_atomically(
    path: &Path,
    text: impl AsRef<[u8]>,
    inputs: &[&Path],
) -> io::Result<()> {
    let text = text.as_ref();
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe cannot be replaced, only written to.
        return File::options().write(true).open(path)?.write_all(text);
    }
    if let Some(input) = inputs.iter().find(|input| is_same_file(path, input)) {
        let input = input.display();
        return Err(io::Error::other(format!("that would overwrite the input {input}")));
    }
    let target = match follow_links(path)? {
        Target::File(target) => target,
        Target::Descriptor => {
            return File::options().append(true).open(path)?.write_all(text);
        }
    };
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }

    let (temporary, mut file) = create_beside(&target)?;
    let filled = file
        .write_all(text)
        .and_then(|()| old.map_or(Ok(()), |old| file.set_permissions(old.permissions())))
        .and_then(|()| file.sync_all());
    drop(file);
    let replaced = filled.and_then(|()| fs::rename(&temporary, target));
    replaced.inspect_err(|_| _ = fs::remove_file(&temporary))
}

/// A new file in the folder of `target`, from where renaming it cannot fail half-way.
fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let path = folder(target).join(format!(".qg-{}-{attempt}", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((path, created?)),
        }
    }
}

enum Target {
    File(PathBuf),
    /// A file that is already open, as `/dev/stdout` is when the shell redirects it.
    Descriptor,
}

/// Where `path` leads, whether or not a file is there yet.
fn follow_links(path: &Path) -> io::Result<Target> {
    let mut path = path.to_owned();
    for _ in 0..LINK_LIMIT {
        let folder = fs::canonicalize(folder(&path))?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(Target::Descriptor);
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Target::File(path)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).map(|metadata| (metadata.dev(), metadata.ino()))
    };
    #[cfg(not(unix))]
    let identity = fs::canonicalize::<&Path>;
    matches!((identity(one), identity(other)), (Ok(one), Ok(other)) if one == other)
}
