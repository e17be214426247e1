//! A file that is written beside its target, and takes the target's place together with the others, or not at all.

use crate::process::abort;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub struct Replacement {
    temporary: NamedTempFile,
    target: PathBuf,
    replaces: bool,
}

impl Replacement {
    pub fn new(target: PathBuf) -> io::Result<Self> {
        let existing = fs::metadata(&target).ok();
        if existing.is_some() {
            // Renaming would get round a file's write protection.
            File::options().write(true).open(&target)?;
        }
        let temporary = abort::deferred(|| beside(&target).inspect(|file| abort::remove_on_abort(file.path())))?;
        if let Some(metadata) = &existing {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only root may give a file away, and others only to a group of their own.
                let give = |owner| fchown(temporary.as_file(), owner, Some(metadata.gid()));
                drop(give(Some(metadata.uid())).or_else(|_| give(None)));
            }
            temporary.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self { temporary, target, replaces: existing.is_some() })
    }

    pub fn file(&self) -> &File {
        self.temporary.as_file()
    }

    /// Puts the new content in place. Any old content is then under the temporary name.
    fn advance(&self) -> io::Result<()> {
        match self.replaces {
            true => exchange(self.temporary.path(), &self.target),
            false => fs::rename(self.temporary.path(), &self.target),
        }
    }

    fn undo(&self) -> io::Result<()> {
        if self.replaces { self.advance() } else { fs::remove_file(&self.target) }
    }
}

/// Puts the files in place, the last first. If one fails, puts back what was there, and says which it was.
pub fn commit(files: &mut [&mut Replacement]) -> Result<(), (usize, io::Error)> {
    // Where old content goes, all that stands in for it must have reached the disk.
    let is_synced = files.iter().any(|file| file.replaces);
    for (index, file) in files.iter().enumerate().filter(|_| is_synced) {
        file.file().sync_all().map_err(|error| (index, error))?;
    }
    abort::deferred(|| {
        let advance = |index: usize| files[index].advance().map_err(|error| (index, error));
        (0..files.len()).rev().try_for_each(advance).inspect_err(|&(failed, _)| {
            for file in &mut files[failed + 1..] {
                // What cannot be put back stays under its temporary name.
                let is_lost = file.undo().is_err();
                file.temporary.disable_cleanup(is_lost);
            }
        })
    })?;
    for folder in files.iter().filter(|_| is_synced).filter_map(|file| file.target.parent()) {
        // Not every system can sync a folder, and the files are in place either way.
        drop(File::open(folder).and_then(|folder| folder.sync_all()));
    }
    Ok(())
}

/// Unlike tempfile's default, `create_new` gives the permissions that any new file would get.
fn beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".bwreorder-").suffix(".tmp").make_in(folder, |path| File::create_new(path))
}

/// Swaps two files' names: at one stroke where the file system can, and else by way of a third name.
fn exchange(first: &Path, second: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    if rustix::fs::renameat_with(rustix::fs::CWD, first, rustix::fs::CWD, second, rustix::fs::RenameFlags::EXCHANGE)
        .is_ok()
    {
        return Ok(());
    }
    let mut third = beside(second)?.into_temp_path();
    match fs::rename(second, &third) {
        // Somebody has removed it meanwhile.
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => third.disable_cleanup(true),
    }
    fs::rename(first, second).inspect_err(|_| drop(fs::rename(&third, second)))?;
    fs::rename(&third, first)
}
