//! A file that takes its name only once it is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// Dropping it without [`Self::finish`] leaves nothing behind, and any older file as it was.
pub struct Draft {
    draft: TempPath,
    path: PathBuf,
}

impl Draft {
    /// Begins what will become `path`, and gives the file to write to.
    pub fn create(path: &Path) -> io::Result<(File, Self)> {
        // Follows a link, so that the file it points to is the one replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut builder = tempfile::Builder::new();
        match fs::metadata(&path) {
            Ok(old) if !old.is_file() => return Err(io::Error::other("it is a folder or a device, not a file")),
            Ok(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
            Ok(old) => _ = builder.permissions(old.permissions()),
            #[cfg(unix)]
            Err(_) => _ = builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666)),
            #[cfg(not(unix))]
            Err(_) => {}
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let (file, draft) = builder.prefix(".strd-").tempfile_in(folder)?.into_parts();
        Ok((file, Self { draft, path }))
    }

    /// Gives it its name. Whatever was buffered must have been flushed.
    pub fn finish(self) -> io::Result<()> {
        File::options().write(true).open(&self.draft)?.sync_all()?;
        Ok(self.draft.persist(self.path)?)
    }
}
