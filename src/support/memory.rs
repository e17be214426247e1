//! How much memory a process may use.

use std::path::Path;

/// The bytes that this process may use: the least of the machine's memory and swap, the limits of its control
/// groups (a container's, a Slurm job's, a systemd unit's), and that of `ulimit -v`.
///
/// On Linux it reads several files at each call. On other systems it is the machine's memory alone.
pub fn memory_limit() -> Option<u64> {
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    let machine = machine_bytes(&read("/proc/meminfo")).or_else(physical_bytes);
    let groups = group_limit(Path::new("/sys/fs/cgroup"), &read("/proc/self/cgroup"));
    let address_space = number_after("Max address space", &read("/proc/self/limits"));
    [machine, groups, address_space].into_iter().flatten().min()
}

fn machine_bytes(meminfo: &str) -> Option<u64> {
    let kibibytes = number_after("MemTotal:", meminfo)? + number_after("SwapTotal:", meminfo).unwrap_or(0);
    Some(1024 * kibibytes)
}

/// Linux tells it in a file.
#[cfg(any(target_os = "linux", not(any(unix, windows))))]
fn physical_bytes() -> Option<u64> {
    None
}

#[cfg(all(unix, not(target_os = "linux")))]
#[allow(unsafe_code, reason = "the crates that ask would add frameworks to every link of the C library")]
fn physical_bytes() -> Option<u64> {
    // SAFETY: the call takes and returns plain numbers.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    u64::try_from(pages).ok()?.checked_mul(size.try_into().ok()?)
}

#[cfg(windows)]
#[allow(unsafe_code, reason = "the crates that ask would add libraries to every link of the C library")]
fn physical_bytes() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the pointer is to a structure that gives its own length.
    (unsafe { GlobalMemoryStatusEx(&raw mut status) } != 0).then_some(status.ullTotalPhys)
}

fn number_after(label: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The least limit of the listed groups and of those above them, in either version of the hierarchy.
fn group_limit(root: &Path, groups: &str) -> Option<u64> {
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (folder, file) = match controllers {
            "" => ("", "memory.max"),
            "memory" => ("memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |group| std::fs::read_to_string(root.join(folder).join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(read).min()
    });
    limits.min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_on_any_group_above_the_process_counts() {
        let root = tempfile::tempdir().unwrap();
        let files = [
            ("slurm/job/step/memory.max", "max\n"),
            ("slurm/job/memory.max", "2000\n"),
            ("slurm/other/memory.max", "10\n"),
            ("memory/unit/memory.limit_in_bytes", "3000\n"),
        ];
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(group_limit(root.path(), "0::/slurm/job/step\n"), Some(2000));
        assert_eq!(group_limit(root.path(), "5:cpu:/slurm/other\n4:memory:/unit/child\n"), Some(3000));
        assert_eq!(group_limit(root.path(), "0::/\n"), None);
    }

    #[test]
    fn the_kernels_tables_are_read() {
        assert_eq!(machine_bytes("MemTotal:   7 kB\nMemFree: 1 kB\nSwapTotal:  3 kB\n"), Some(10_240));
        assert_eq!(number_after("Max address space", "Max address space   unlimited   unlimited   bytes"), None);
        assert_eq!(number_after("Max address space", "Max address space   4096   unlimited   bytes"), Some(4096));
    }
}
