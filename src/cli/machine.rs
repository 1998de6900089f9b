//! The defaults that depend on the machine.

use std::path::Path;

/// Assumed where the system does not say.
const USUAL_MEMORY: u64 = 8 << 30;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Half of the memory that this process may use, in bytes.
pub fn safe_memory() -> usize {
    usize::try_from(available_memory(Path::new("/")) / 2).unwrap_or(usize::MAX / 2)
}

/// The least of the machine's memory and the limits of the process's control groups, as Linux
/// shows them under `root`. Containers, Slurm and systemd all set limits that way.
fn available_memory(root: &Path) -> u64 {
    let machine = number(&root.join("proc/meminfo"), "MemTotal:");
    let machine = machine.map_or(USUAL_MEMORY, |kilobytes| kilobytes << 10);
    let groups = std::fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let limits = groups.lines().flat_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (folder, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // The limit of each enclosing group holds too. A container may show only the outermost.
        let enclosing = Path::new(group.trim_start_matches('/')).ancestors();
        let limit = |group| number(&root.join(folder).join(group).join(file), "");
        enclosing.filter_map(limit).min()
    });
    limits.fold(machine, u64::min)
}

/// The number that follows `prefix` at the start of a file.
fn number(path: &Path, prefix: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let rest = text.strip_prefix(prefix)?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn memory_with(files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files.iter().chain(&[("proc/meminfo", "MemTotal: 9 kB")]) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        available_memory(root.path())
    }

    #[test]
    fn the_tightest_enclosing_group_limits_the_memory() {
        assert_eq!(memory_with(&[]), 9 << 10);
        let unified = [
            ("proc/self/cgroup", "0::/slurm/job/step\n"),
            ("sys/fs/cgroup/memory.max", "5000"),
            ("sys/fs/cgroup/slurm/job/memory.max", "3000\n"),
            ("sys/fs/cgroup/slurm/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/other/memory.max", "1"),
        ];
        assert_eq!(memory_with(&unified), 3000);
        assert_eq!(memory_with(&unified[..2]), 5000);
        let separate = [
            ("proc/self/cgroup", "5:cpu:/a\n4:memory:/b\n"),
            ("sys/fs/cgroup/memory/a/memory.limit_in_bytes", "1"),
            ("sys/fs/cgroup/memory/b/memory.limit_in_bytes", "2000"),
        ];
        assert_eq!(memory_with(&separate), 2000);
    }
}
