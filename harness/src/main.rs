//! The `hullbench` program.

fn main() -> std::process::ExitCode {
    hullbench::main_with(&[])
}
