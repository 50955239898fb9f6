//! Facts about this build and this machine.

use std::path::Path;

use hullbench_reports::record::{Machine, Manifest, Plan, Program, Shard};
use sysinfo::{CpuRefreshKind, System};

use crate::roster;

/// The manifest for running `plan` here.
pub fn manifest(plan: Plan, shard: Option<Shard>) -> Manifest {
    let mut program = Program::default();
    program.version = env!("CARGO_PKG_VERSION").into();
    program.commit = env!("HULLBENCH_COMMIT").into();
    // Our commit does not tell one edit of an added solver from the next, and their timings must not be mixed.
    if !roster::added().is_empty() {
        program.commit += &format!("+{}", own_digest().unwrap_or("unknown".into()));
    }
    program.compiler = env!("HULLBENCH_COMPILER").into();
    program.profile = if cfg!(debug_assertions) {
        "debug"
    } else {
        "release"
    }
    .into();

    let mut machine = Machine::default();
    machine.cpu = cpu().unwrap_or("unknown".into());
    machine.cores = cores();
    machine.instruction_set = hullbench_solvers::instruction_set().into();
    machine.os = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
    Manifest::new(plan, shard, program, machine)
}

/// A hash of this program's file.
fn own_digest() -> Option<String> {
    let bytes = std::fs::read(std::env::current_exe().ok()?).ok()?;
    Some(format!(
        "{:08x}",
        twox_hash::XxHash3_64::oneshot(&bytes) as u32
    ))
}

fn cpu() -> Option<String> {
    let mut system = System::new().ok()?;
    system.refresh_cpu_list(CpuRefreshKind::nothing());
    Some(system.cpus().first()?.brand().trim().into())
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The bytes that a run may still take, within any limit of its container or batch job.
pub fn available_memory() -> u64 {
    let Ok(mut system) = System::new() else {
        return u64::MAX;
    };
    system.refresh_memory();
    let free = Some(system.available_memory())
        .filter(|&bytes| bytes > 0)
        .unwrap_or(u64::MAX);
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    [container, own_cgroup_limit(), free_address_space()]
        .into_iter()
        .flatten()
        .fold(free, u64::min)
}

/// What is left under `ulimit -v`, less what the allocator reserves for each thread.
#[cfg(target_os = "linux")]
fn free_address_space() -> Option<u64> {
    const FOR_EACH_THREAD: u64 = 66 << 20;
    let limit = rustix::process::getrlimit(rustix::process::Resource::As).current?;
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let used = status
        .lines()
        .find_map(|line| line.strip_prefix("VmSize:"))?;
    let used = 1024 * used.trim_end_matches("kB").trim().parse::<u64>().ok()?;
    let free = limit.saturating_sub(used);
    Some(
        free.saturating_sub((cores() as u64 + 3) * FOR_EACH_THREAD)
            .max(free / 4),
    )
}

#[cfg(not(target_os = "linux"))]
fn free_address_space() -> Option<u64> {
    None
}

/// Slurm limits a job in a nested control group, which sysinfo does not read.
fn own_cgroup_limit() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let limits = |marker: &str, mount: &str, file: &str| {
        let own = Path::new(mount).join(groups.lines().find_map(|line| line.split_once(marker))?.1);
        own.ancestors()
            .filter_map(|group| {
                std::fs::read_to_string(group.join(file))
                    .ok()?
                    .trim()
                    .parse()
                    .ok()
            })
            .min()
    };
    limits(
        ":memory:/",
        "/sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
    )
    .or_else(|| limits("0::/", "/sys/fs/cgroup", "memory.max"))
}
