//! Asks whether memory can be had before it is used, since a failed allocation ends the process.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::diagnostic::{Code, Diagnostic};

/// Less than this is not worth asking about.
const SMALL: u64 = 16 << 20;
/// As much again must be free for all that is small, and for the stacks of threads, up to this.
const MARGIN: u64 = 192 << 20;

/// The bytes of every live [`Claim`].
static PROMISED: Mutex<u64> = Mutex::new(0);

/// Memory that other threads will not count on. Hold it until the allocation is made.
#[derive(Debug)]
#[must_use]
pub(crate) struct Claim(u64);

/// More memory was wanted than there is.
#[derive(Debug, thiserror::Error)]
#[error("it needs {} MiB, which is more than is left", .0.div_ceil(1 << 20))]
pub(crate) struct Shortage(u64);

impl Shortage {
    /// The refusal of `what`.
    pub fn of(self, what: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(Code::Limit, format!("there is not enough memory for {what}: {self}"))
    }
}

/// Makes sure that `bytes` more can be allocated and filled.
pub(crate) fn claim(bytes: u64) -> Result<Claim, Shortage> {
    if bytes < SMALL {
        return Ok(Claim(0));
    }
    let mut promised = promised();
    let total = bytes.saturating_add(*promised + MARGIN.min(bytes));
    if !can_allocate(total) || physically_free().is_some_and(|free| free < total) {
        return Err(Shortage(bytes));
    }
    *promised += bytes;
    Ok(Claim(bytes))
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.0 > 0 {
            *promised() -= self.0;
        }
    }
}

fn promised() -> MutexGuard<'static, u64> {
    PROMISED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The pages are never touched, so this costs little, and it meets every limit on the process.
fn can_allocate(bytes: u64) -> bool {
    let mut block = Vec::<u8>::new();
    let is_granted = usize::try_from(bytes).is_ok_and(|n| block.try_reserve_exact(n).is_ok());
    std::hint::black_box(block);
    is_granted
}

/// Linux grants more than the machine or the container has, and kills whoever then uses it.
fn physically_free() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let field = |table: &str, name: &str| -> Option<u64> {
        table
            .lines()
            .find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
    };
    let machine = read("/proc/meminfo")?;
    let swap = field(&machine, "SwapFree:").unwrap_or(0);
    let free = (field(&machine, "MemAvailable:")? + swap) << 10;
    let in_container = || {
        let limit: u64 = read("/sys/fs/cgroup/memory.max")?.trim().parse().ok()?;
        Some(limit.saturating_sub(field(&read("/sys/fs/cgroup/memory.stat")?, "anon ")?))
    };
    Some(in_container().map_or(free, |left| left.min(free)))
}
