//! What differs between systems in the naming and the writing of files.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};

/// Whether an absolute path names a device of Windows, such as `NUL` or a named pipe. These lie in no folder.
pub fn is_device(path: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// A folder's path without links. Some RAM disks of Windows cannot tell that, and there the given path stands.
pub fn real_folder(folder: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(folder).or_else(|error| if folder.is_dir() { Ok(folder.to_owned()) } else { Err(error) })
}

/// Whether two paths, which need not exist, name one file. Only the file system knows whether it tells `K` from `k`,
/// or one spelling of `é` from the other, so it is asked with a file that ends in the first name.
pub fn is_one_name(first: &Path, second: &Path) -> bool {
    let (Some(folder), Some(name), Some(other)) = (first.parent(), first.file_name(), second.file_name()) else {
        return false;
    };
    if first == second || name.is_ascii() && other.is_ascii() && !name.eq_ignore_ascii_case(other) {
        return first == second;
    }
    let Ok(probe) = tempfile::Builder::new().prefix(".bwreorder-").suffix(name).tempfile_in(folder) else {
        // The name is too long to be asked about, and a refusal loses nothing.
        return first.to_string_lossy().to_lowercase() == second.to_string_lossy().to_lowercase();
    };
    let probed = probe.path().file_name().unwrap_or_default().as_encoded_bytes();
    let mut same_start = std::ffi::OsString::from(&*String::from_utf8_lossy(&probed[..probed.len() - name.len()]));
    same_start.push(other);
    second.with_file_name(same_start).exists()
}

/// Waits until a file has reached the disk. On macOS, std also asks the drive to empty its cache, which a network
/// share refuses, and there the plain call has to do.
pub fn sync(file: &File) -> io::Result<()> {
    #[cfg(target_vendor = "apple")]
    return file.sync_all().or_else(|_| Ok(rustix::fs::fsync(file)?));
    #[cfg(not(target_vendor = "apple"))]
    file.sync_all()
}

/// Swaps two files' names at one stroke, which Windows, NFS and some other file systems cannot.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
pub fn exchange(first: &Path, second: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
pub fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
