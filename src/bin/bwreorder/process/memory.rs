//! Makes running out of memory an ordinary failure.
//!
//! Under `ulimit -v` an allocation fails. In a container it succeeds, and the kernel later kills the process
//! without a word. So the allocator also looks, now and then, at how much is in use.

use super::abort;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Smaller allocations are not counted: they are many, and never the bulk.
const LEAST_COUNTED: usize = 1 << 14;
const BYTES_BETWEEN_LOOKS: usize = 1 << 23;
const MESSAGE: &[u8] =
    b"error: out of memory; the input is too large for this machine, or for the limit on this process\n";

static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
static SINCE_LOOK: AtomicUsize = AtomicUsize::new(0);

/// Reads the limit in advance, as the allocator cannot read files.
pub fn limit() -> Option<u64> {
    *LIMIT.get_or_init(bwreorder::memory_limit)
}

/// glibc reserves 64 MB of addresses for each thread's arena, if it can. Under `ulimit -v` that takes the room of the
/// data, so that a run could fail at one limit and pass at a lower one.
pub fn share_one_arena_under_a_limit() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: it only sets a number, and no other thread has started.
        #[allow(unsafe_code, reason = "the standard library has no call for it")]
        let _ = unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Read without allocating.
#[cfg(target_os = "linux")]
fn resident_bytes() -> Option<u64> {
    let mut text = [0; 128];
    let length = std::io::Read::read(&mut std::fs::File::open("/proc/self/statm").ok()?, &mut text).ok()?;
    let pages: u64 = str::from_utf8(&text[..length]).ok()?.split(' ').nth(1)?.parse().ok()?;
    Some(pages * rustix::param::page_size() as u64)
}

#[cfg(not(target_os = "linux"))]
fn resident_bytes() -> Option<u64> {
    None
}

pub struct Allocator;

impl Allocator {
    #[inline]
    fn checked(growth: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        let fits = growth < LEAST_COUNTED || has_room(growth);
        let block = if fits { allocate() } else { std::ptr::null_mut() };
        if block.is_null() { give_up() } else { block }
    }
}

fn has_room(growth: usize) -> bool {
    if SINCE_LOOK.fetch_add(growth, Relaxed) + growth < BYTES_BETWEEN_LOOKS {
        return true;
    }
    SINCE_LOOK.store(0, Relaxed);
    // The rest is for the kernel's tables, and for what is allocated before the next look.
    let usable = LIMIT.get().copied().flatten().map(|limit| limit - limit / 20);
    usable.zip(resident_bytes()).is_none_or(|(usable, resident)| resident + growth as u64 <= usable)
}

#[cold]
fn give_up() -> ! {
    static IS_TOLD: AtomicBool = AtomicBool::new(false);
    // Threads run out together, and one of them is enough to say so.
    while IS_TOLD.swap(true, Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    abort::now(1, MESSAGE)
}

// SAFETY: every call goes to the system's allocator unchanged, or ends the process without unwinding.
#[allow(unsafe_code, reason = "stable Rust has no other hook for a failed allocation")]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        Self::checked(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        Self::checked(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        Self::checked(size.saturating_sub(layout.size()), || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
