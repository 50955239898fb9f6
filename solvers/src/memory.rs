//! How much memory this process may still take.

use std::path::Path;

/// Bytes that are taken without asking the system, since asking would cost more than filling them.
const TRIFLE: u64 = 4 << 20;

/// Bytes that are kept back for the buffers that no estimate counts.
const HEADROOM: u64 = 16 << 20;

/// What is asked for does not fit in the memory that is [available].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{what} need about {} MB of memory, and {} MB is available", needed.div_ceil(1_000_000), available / 1_000_000)]
#[non_exhaustive]
pub struct Shortage {
    /// What does not fit.
    pub what: String,
    /// The bytes that it needs.
    pub needed: u64,
    /// The bytes that are left.
    pub available: u64,
}

impl Shortage {
    pub(crate) fn of(what: &str, needed: u64, available: u64) -> Self {
        Self {
            what: what.into(),
            needed,
            available,
        }
    }
}

/// The bytes that this process may still take, if it goes on to start `new_threads`.
///
/// That is the least of the machine's available memory and, on Linux, of what is left under `ulimit -v`, under
/// `ulimit -d`, and in each control group above the process, as containers and Slurm set them.
pub fn available(new_threads: usize) -> u64 {
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    let limits = under_rlimits(&read, new_threads as u64).chain(in_control_groups(&read));
    limits.chain(on_the_machine()).min().unwrap_or(u64::MAX)
}

/// As many of the `wanted` threads as leave half of what is [available]. Under `ulimit -v` each takes 66 MB.
pub fn affordable_threads(wanted: usize) -> usize {
    let half = available(0) / 2;
    match available(wanted) >= half {
        true => wanted,
        false => Vec::from_iter(1..wanted).partition_point(|&count| available(count) >= half),
    }
}

/// Fails unless `bytes` are [available] for `what`, which is a plural. A few megabytes always are.
pub fn ensure(what: &str, bytes: u64) -> Result<(), Shortage> {
    match granted(bytes) {
        available if available < bytes => Err(Shortage::of(what, bytes, available)),
        _ => Ok(()),
    }
}

/// As many of the `wanted` bytes as are available.
pub(crate) fn granted(wanted: u64) -> u64 {
    match wanted {
        ..=TRIFLE => wanted,
        _ => wanted.min(available(0).saturating_sub(HEADROOM).max(TRIFLE)),
    }
}

/// As many of `count` things, of so many `bytes` each, as fit in half of what is available.
pub(crate) fn affordable(count: usize, bytes: usize) -> usize {
    let twice = 2 * bytes as u64;
    (granted(twice.saturating_mul(count as u64)) / twice) as usize
}

/// The bytes for something that grows. The system is asked once, when that is no longer a trifle.
pub(crate) struct Room {
    bytes: u64,
    has_asked: bool,
}

impl Room {
    pub(crate) fn within(bytes: u64) -> Self {
        Self {
            bytes,
            has_asked: false,
        }
    }

    pub(crate) fn holds(&mut self, bytes: u64) -> bool {
        if bytes > TRIFLE && !std::mem::replace(&mut self.has_asked, true) {
            self.bytes = granted(self.bytes);
        }
        bytes <= self.bytes
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes
    }
}

fn on_the_machine() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}

type Read<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The number after `key` on a line of `text`. The kernel writes a word for no limit.
fn field(text: &str, key: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

fn under_rlimits(read: Read, new_threads: u64) -> impl Iterator<Item = u64> {
    // Each limit, what counts against it, and what a thread adds: its stack, and the allocator's reserve of addresses.
    const LIMITS: [(&str, &str, u64); 2] = [
        ("Max address space", "VmSize:", 66 << 20),
        ("Max data size", "VmData:", 2 << 20),
    ];
    let limits = read(Path::new("/proc/self/limits")).unwrap_or_default();
    LIMITS.into_iter().filter_map(move |(limit, usage, each)| {
        let limit = field(&limits, limit)?;
        let used = 1024 * field(&read(Path::new("/proc/self/status"))?, usage)?;
        let left = limit.saturating_sub(used);
        // The allocator does without the reserves that it cannot have.
        Some(left.saturating_sub(new_threads * each).max(left / 4))
    })
}

/// Where one version of control groups keeps its figures.
struct Hierarchy {
    controller: &'static str,
    mount: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The entries of `memory.stat` that count as used, but are given back on demand.
    caches: [&'static str; 2],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        controller: "memory",
        mount: "/sys/fs/cgroup/memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        caches: ["total_active_file ", "total_inactive_file "],
    },
    Hierarchy {
        controller: "",
        mount: "/sys/fs/cgroup",
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        caches: ["active_file ", "inactive_file "],
    },
];

impl Hierarchy {
    /// The least that is left in this process's group and those above it. `groups` is `/proc/self/cgroup`.
    fn left(&self, read: Read, groups: &str) -> Option<u64> {
        let own = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
            (controllers.split(',').any(|name| name == self.controller)).then_some(path)
        })?;
        // A container may see its own group at the mount, under a path that leads nowhere.
        let left_in = |group: &Path| self.left_in(read, &Path::new(self.mount).join(group));
        Path::new(own).ancestors().filter_map(left_in).min()
    }

    fn left_in(&self, read: Read, group: &Path) -> Option<u64> {
        let number = |file: &&str| field(&read(&group.join(file))?, "");
        let limits = self.limits.iter().filter_map(number);
        // Version 1 writes a huge number for no limit.
        let limit = limits.filter(|&bytes| bytes < 1 << 62).min()?;
        let stat = read(&group.join("memory.stat")).unwrap_or_default();
        let cached = self.caches.iter().filter_map(|key| field(&stat, key)).sum();
        let used = number(&self.usage).unwrap_or(0).saturating_sub(cached);
        Some(limit.saturating_sub(used))
    }
}

fn in_control_groups(read: Read) -> impl Iterator<Item = u64> {
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    (HIERARCHIES.iter()).filter_map(move |hierarchy| hierarchy.left(read, &groups))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reader(files: &[(&str, &str)]) -> impl Fn(&Path) -> Option<String> {
        |path| {
            Some(
                (files.iter().find(|file| Path::new(file.0) == path))?
                    .1
                    .into(),
            )
        }
    }

    #[test]
    fn a_step_of_a_slurm_job_gets_what_the_job_has_left_below_its_high_mark() {
        let read = reader(&[
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "9000\n"),
            ("/sys/fs/cgroup/job/memory.high", "8000\n"),
            ("/sys/fs/cgroup/job/memory.current", "7000\n"),
            (
                "/sys/fs/cgroup/job/memory.stat",
                "anon 3000\nfile 4000\nshmem 1000\ninactive_file 2500\nactive_file 500\n",
            ),
        ]);
        assert_eq!(Vec::from_iter(in_control_groups(&read)), [4000]);
    }

    #[test]
    fn a_container_finds_its_group_of_version_1_at_the_mount() {
        let read = reader(&[
            (
                "/proc/self/cgroup",
                "5:cpu:/a\n4:blkio,memory:/box/7\n0::/\n",
            ),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "500\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "450\n"),
            (
                "/sys/fs/cgroup/memory/memory.stat",
                "inactive_file 1\ntotal_inactive_file 100\n",
            ),
        ]);
        assert_eq!(Vec::from_iter(in_control_groups(&read)), [150]);
    }

    #[test]
    fn each_soft_rlimit_is_set_against_its_own_usage() {
        let read = reader(&[
            (
                "/proc/self/limits",
                "Max data size  104857600  unlimited  bytes\nMax address space  1048576000  2000000000  bytes\n",
            ),
            (
                "/proc/self/status",
                "VmSize:\t 307200 kB\nVmData:\t 10240 kB\n",
            ),
        ]);
        let left = |threads| Vec::from_iter(under_rlimits(&read, threads).map(|bytes| bytes >> 20));
        assert_eq!(left(0), [700, 90]);
        assert_eq!(left(2), [568, 86]);
    }
}
