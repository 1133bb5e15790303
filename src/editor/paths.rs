//! The names of files: paths, and the URIs that editors use.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;

/// The path of a `file:` URI. Any other, such as a new buffer's, stands for itself.
pub(crate) fn from_uri(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return uri.as_str().into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    let host = uri.authority().map_or("", |authority| authority.as_str());
    match (host, path.as_bytes()) {
        ("" | "localhost", [b'/', _, b':', ..]) if cfg!(windows) => path[1..].into(),
        ("" | "localhost", _) => path.into_owned().into(),
        _ => format!("//{host}{path}").into(),
    }
}

pub(crate) fn to_uri(path: &Path) -> Option<Uri> {
    let path = path.to_str()?;
    let mut uri = String::from(if path.starts_with('/') { "file://" } else { "file:///" });
    for byte in path.trim_start_matches(r"\\?\").bytes() {
        match byte {
            b'\\' if cfg!(windows) => uri.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) => uri.push(byte.into()),
            _ => write!(uri, "%{byte:02X}").ok()?,
        }
    }
    uri.parse().ok()
}

/// One name for all the paths to a file, which need not be saved yet.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| {
        let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
        folder.zip(path.file_name()).map_or_else(|| tidy(path), |(folder, name)| folder.join(name))
    })
}

/// The path without its `.` and `..`.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match (component, tidy.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(component),
        }
    }
    tidy
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_survives_the_round_trip() {
        let path = Path::new("/a b/größe #1%.qg");
        let uri = to_uri(path).unwrap();
        assert_eq!(uri.as_str(), "file:///a%20b/gr%C3%B6%C3%9Fe%20%231%25.qg");
        assert_eq!(from_uri(&uri), path);
    }
}
