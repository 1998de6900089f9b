//! The defaults that depend on the machine.

/// Assumed where the system does not say.
const USUAL_MEMORY: u64 = 8 << 30;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Half of the memory of the machine or of the container, in bytes.
pub fn safe_memory() -> usize {
    let number = |path: &str, prefix: &str| -> Option<u64> {
        let text = std::fs::read_to_string(path).ok()?;
        text.strip_prefix(prefix)?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let machine =
        number("/proc/meminfo", "MemTotal:").map_or(USUAL_MEMORY, |kilobytes| kilobytes << 10);
    let container = number("/sys/fs/cgroup/memory.max", "")
        .or_else(|| number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""));
    usize::try_from(machine.min(container.unwrap_or(machine)) / 2).unwrap_or(usize::MAX / 2)
}
