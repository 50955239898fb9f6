//! Facts about this build and this machine.

use hullbench_reports::record::{Machine, Manifest, Plan, Program, Shard};
use hullbench_solvers::memory;
use sysinfo::{CpuRefreshKind, System};

use crate::roster;

/// The manifest for running `plan` here.
pub fn manifest(plan: Plan, shard: Option<Shard>) -> Manifest {
    let mut program = Program::default();
    program.version = env!("CARGO_PKG_VERSION").into();
    program.commit = env!("HULLBENCH_COMMIT").into();
    // Our commit does not tell one edit of an added solver from the next, and their timings must not be mixed.
    if roster::has_additions() {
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

/// The threads that watch for signals and draw the progress.
const WATCHERS: usize = 3;

/// The threads that a command starts, which are fewer than the cores if their reserves would take the memory.
fn threads() -> usize {
    memory::affordable_threads(cores() + WATCHERS).max(1 + WATCHERS)
}

/// Keeps the pool to the threads that there is room for. It must come before any parallel work.
pub fn limit_threads() {
    let workers = threads() - WATCHERS;
    if workers < cores() {
        // A pool that has started already stays as it is.
        let _ = rayon::ThreadPoolBuilder::new()
            .num_threads(workers)
            .build_global();
    }
}

/// The bytes that a command may still take, beside its threads.
pub fn available_memory() -> u64 {
    memory::available(threads())
}
