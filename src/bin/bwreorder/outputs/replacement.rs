//! A file that is written beside its target, and takes the target's place together with the others, or not at all.

use super::access;
use super::system::{exchange, sync};
use crate::process::abort;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};

pub struct Replacement {
    temporary: TempPath,
    /// The file is closed before anything is renamed, as Windows may refuse to replace an open file.
    file: Option<File>,
    target: PathBuf,
    replaces: bool,
    /// The old content, once it is replaced, where names cannot be exchanged.
    backup: Option<TempPath>,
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
            access::copy(&target, metadata, temporary.as_file())?;
        }
        let (file, temporary) = temporary.into_parts();
        Ok(Self { temporary, file: Some(file), target, replaces: existing.is_some(), backup: None })
    }

    pub fn file(&self) -> io::Result<&File> {
        self.file.as_ref().ok_or_else(|| io::Error::other("the file is closed already"))
    }

    /// Puts the new content in place at one stroke, and keeps any old content under another name.
    fn advance(&mut self) -> io::Result<()> {
        if self.replaces && exchange(&self.temporary, &self.target).is_ok() {
            return Ok(());
        }
        self.rename()
    }

    /// The same where names cannot be exchanged.
    fn rename(&mut self) -> io::Result<()> {
        // Somebody may have removed it meanwhile.
        self.replaces &= self.target.exists();
        if self.replaces {
            self.backup = Some(self.second_name()?);
        }
        fs::rename(&self.temporary, &self.target)
    }

    /// A hard link to the target, or else a copy. Either way the file never leaves its own name.
    fn second_name(&self) -> io::Result<TempPath> {
        let target = &self.target;
        let metadata = fs::metadata(&self.target)?;
        // In a sticky folder, a link to somebody else's file could not be removed again.
        if access::has_same_owner(&metadata, &fs::metadata(&self.temporary)?)
            && let Ok(link) = make_beside(target, |path| fs::hard_link(target, path))
        {
            return Ok(link.into_temp_path());
        }
        let copy = beside(target)?;
        access::copy(target, &metadata, copy.as_file())?;
        io::copy(&mut File::open(target)?, &mut copy.as_file())?;
        Ok(copy.into_temp_path())
    }

    /// Puts the old content back. If that fails, the old content stays under its other name.
    fn undo(&mut self) {
        match &mut self.backup {
            Some(backup) => {
                let is_stranded = fs::rename(&backup, &self.target).is_err();
                backup.disable_cleanup(is_stranded);
            }
            None if self.replaces => {
                let is_stranded = exchange(&self.temporary, &self.target).is_err();
                self.temporary.disable_cleanup(is_stranded);
            }
            None => drop(fs::remove_file(&self.target)),
        }
    }
}

/// Puts the files in place, the last first. If one fails, puts back what was there, and says which it was.
pub fn commit(files: &mut [&mut Replacement]) -> Result<(), (usize, io::Error)> {
    // Before any old content is replaced, all new files must have reached the disk.
    let is_synced = files.iter().any(|file| file.replaces);
    for (index, replacement) in files.iter_mut().enumerate() {
        if let Some(file) = replacement.file.take().filter(|_| is_synced) {
            sync(&file).map_err(|error| (index, error))?;
        }
    }
    abort::deferred(|| {
        for index in (0..files.len()).rev() {
            if let Err(error) = files[index].advance() {
                files[index + 1..].iter_mut().for_each(|file| file.undo());
                return Err((index, error));
            }
        }
        // An abort would leave them behind.
        files.iter_mut().for_each(|file| file.backup = None);
        Ok(())
    })?;
    for folder in files.iter().filter(|_| is_synced).filter_map(|file| file.target.parent()) {
        // Not every system can sync a folder, and the files are in place either way.
        drop(File::open(folder).and_then(|folder| folder.sync_all()));
    }
    Ok(())
}

/// Unlike tempfile's default, `create_new` gives the permissions that any new file would get.
fn beside(target: &Path) -> io::Result<NamedTempFile> {
    make_beside(target, |path| File::create_new(path))
}

fn make_beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    let folder = target.parent().unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".bwreorder-").suffix(".tmp").make_in(folder, make)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn without_an_exchange_the_target_is_never_missing_and_can_be_put_back() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out.mtx");
        fs::write(&target, "old").unwrap();
        let prepared = || {
            let replacement = Replacement::new(target.clone()).unwrap();
            replacement.file().unwrap().write_all(b"new").unwrap();
            replacement
        };

        let mut failing = prepared();
        fs::remove_file(&failing.temporary).unwrap();
        assert!(failing.rename().is_err());
        assert_eq!(fs::read(&target).unwrap(), b"old");

        let mut undone = prepared();
        undone.rename().unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"new");
        undone.undo();
        assert_eq!(fs::read(&target).unwrap(), b"old");
        drop((failing, undone));
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
