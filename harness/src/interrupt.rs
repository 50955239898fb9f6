//! The one handler of Ctrl-C, termination and hang-up. A signal that the program was started
//! ignoring, as under `nohup`, stays ignored.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};

/// The exit status of an interrupted program.
pub const STATUS: u8 = 130;

/// Signals this close together are one request: `timeout` sends to the process and then to its group.
const ECHO: Duration = Duration::from_secs(1);

static IS_WATCHED: AtomicBool = AtomicBool::new(false);
static ASKED: Asked = Asked(OnceLock::new());
static CLEAN_UP: OnceLock<fn()> = OnceLock::new();

/// Whether the user has asked the program to stop.
pub struct Asked(OnceLock<Instant>);

impl Asked {
    pub fn is_set(&self) -> bool {
        self.0.get().is_some()
    }
}

/// From here on a signal only sets the flag, and the caller must stop. A later one ends the program.
pub fn watch() -> &'static Asked {
    IS_WATCHED.store(true, Ordering::SeqCst);
    listen();
    &ASKED
}

/// Has `clean_up` run before a signal ends the program, which runs no destructors. The first one given stands.
pub fn before_exit(clean_up: fn()) {
    CLEAN_UP.get_or_init(|| clean_up);
    listen();
}

fn receive() {
    if IS_WATCHED.load(Ordering::SeqCst) && ASKED.0.get_or_init(Instant::now).elapsed() < ECHO {
        return;
    }
    CLEAN_UP.get().inspect(|clean_up| clean_up());
    std::process::exit(STATUS.into());
}

fn listen() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        // This declines if Ctrl-C is ignored.
        let _ = ctrlc::try_set_handler(receive);
        #[cfg(unix)]
        listen_for_termination();
    });
}

#[cfg(unix)]
fn listen_for_termination() {
    use signal_hook::consts::{SIGHUP, SIGTERM};

    let wanted = [SIGTERM, SIGHUP]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) {
        let _ =
            std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| receive()));
    }
}

#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    is_listed_as_ignored(signal).unwrap_or_else(|| child_survives(signal))
}

/// Linux lists the ignored signals, with bit k − 1 for signal k.
#[cfg(unix)]
fn is_listed_as_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? & (1 << (signal - 1)) != 0)
}

/// macOS has no such list. But a child inherits what is ignored, so a shell can try the signal on itself.
#[cfg(unix)]
fn child_survives(signal: i32) -> bool {
    let mut shell = std::process::Command::new("/bin/sh");
    let outcome = shell.args(["-c", &format!("kill -{signal} $$")]).output();
    outcome.is_ok_and(|outcome| outcome.status.success())
}

#[cfg(all(test, unix))]
mod tests {
    use signal_hook::consts::{SIGKILL, SIGWINCH};

    use super::child_survives;

    #[test]
    fn a_child_survives_only_a_signal_that_is_ignored() {
        assert!(child_survives(SIGWINCH) && !child_survives(SIGKILL));
    }
}
