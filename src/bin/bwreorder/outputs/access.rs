//! Who may use a file: a replacement gets the owner, the mode and the access list of the file that it replaces.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub fn copy(old: &Path, metadata: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and others only to a group of their own.
        let give = |owner| fchown(new, owner, Some(metadata.gid()));
        drop(give(Some(metadata.uid())).or_else(|_| give(None)));
    }
    new.set_permissions(metadata.permissions())?;
    copy_lists(old, new)
}

#[cfg(unix)]
pub fn has_same_owner(first: &Metadata, second: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    first.uid() == second.uid()
}

#[cfg(not(unix))]
pub fn has_same_owner(_: &Metadata, _: &Metadata) -> bool {
    true
}

/// A list's mask shows as the group's bits of the mode, so the mode without the list would let the group in.
#[cfg(target_os = "linux")]
fn copy_lists(old: &Path, new: &File) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    /// The kernel allows no longer attribute.
    const MOST_BYTES: usize = 1 << 16;

    let mut list = vec![0; MOST_BYTES];
    for name in ["system.posix_acl_access", "system.nfs4_acl"] {
        match getxattr(old, name, &mut list[..]) {
            Ok(length) => fsetxattr(new, name, &list[..length], XattrFlags::empty())?,
            // The new file may have inherited one from its folder.
            Err(_) => drop(fremovexattr(new, name)),
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn copy_lists(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    #[test]
    fn a_replacement_gets_the_access_list() {
        const NAME: &str = "system.posix_acl_access";
        // The kernel's form of u::rw, u:1234:r, g::-, m::r, o::-, after its version.
        let entries: [(u16, u16, u32); 5] = [(1, 6, !0), (2, 4, 1234), (4, 0, !0), (0x10, 4, !0), (0x20, 0, !0)];
        let mut list = 2u32.to_le_bytes().to_vec();
        for (tag, rights, id) in entries {
            list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
        }
        let [old, new] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
        match setxattr(old.path(), NAME, &list, XattrFlags::empty()) {
            Err(rustix::io::Errno::NOTSUP) => return eprintln!("skipped: this file system has no access lists"),
            outcome => outcome.unwrap(),
        }
        copy(old.path(), &old.as_file().metadata().unwrap(), new.as_file()).unwrap();
        let mut copied = [0; 100];
        let length = getxattr(new.path(), NAME, &mut copied[..]).unwrap();
        assert_eq!(copied[..length], list);
    }
}
