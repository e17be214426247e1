//! What lies behind an output's name.

use super::system;
use crate::input::is_standard_stream;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// The longest chain of symbolic links that Linux follows.
const MOST_LINKS: usize = 40;
pub const STANDARD_OUTPUT: i32 = 1;

#[derive(PartialEq, Eq)]
pub enum Place {
    /// A descriptor that the process inherited, such as `/dev/stderr`. The file behind it is not ours to replace.
    Descriptor(i32),
    /// A device or a pipe, or another process's descriptor.
    Stream,
    /// The real path of an ordinary file, which need not exist yet.
    File(PathBuf),
}

impl Place {
    pub fn of(path: &Path) -> io::Result<Self> {
        if std::path::absolute(path).is_ok_and(|path| system::is_device(&path)) {
            return Ok(Self::Stream);
        }
        let existing = fs::metadata(path);
        // `Path` would drop a last separator or dot, and so make a file's name of a folder's.
        let last_part = path.to_string_lossy().rsplit(std::path::is_separator).next().map(str::to_owned);
        let is_folder =
            matches!(last_part.as_deref(), Some("" | ".")) || existing.as_ref().is_ok_and(fs::Metadata::is_dir);
        if is_standard_stream(path) {
            return Ok(Self::Descriptor(STANDARD_OUTPUT));
        }
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), is_folder) else {
                return Err(io::ErrorKind::IsADirectory.into());
            };
            let folder = system::real_folder(folder)?;
            let holds_descriptors =
                folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd");
            if let Some(number) = name.to_str().and_then(|name| name.parse().ok()).filter(|_| holds_descriptors) {
                let is_ours = folder.starts_with("/dev") || folder.starts_with(format!("/proc/{}", std::process::id()));
                return existing.map(|_| if is_ours { Self::Descriptor(number) } else { Self::Stream });
            }
            match fs::read_link(&path) {
                Ok(link) => path = folder.join(link),
                Err(error) if error.kind() == io::ErrorKind::InvalidFilename => return Err(error),
                Err(_) if existing.as_ref().is_ok_and(|metadata| !metadata.is_file()) => return Ok(Self::Stream),
                Err(_) => return Ok(Self::File(folder.join(name))),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

/// Whether an output is, or will be, an ordinary file, beside which others can go.
pub fn is_ordinary_file(path: &Path) -> bool {
    !matches!(Place::of(path), Ok(Place::Descriptor(_) | Place::Stream))
}

/// A copy of the descriptor shares its position, which opening its path anew would not.
#[cfg(unix)]
#[allow(unsafe_code, reason = "std has no safe way from a number to a descriptor")]
pub fn duplicate(descriptor: i32) -> io::Result<File> {
    // SAFETY: `Place::of` saw it open before the process had opened any, and nothing closes an inherited one.
    let inherited = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
    inherited.try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn duplicate(_: i32) -> io::Result<File> {
    std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned().map(File::from)
}
