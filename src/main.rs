//! The `fairline` command.

fn main() -> std::process::ExitCode {
    fairline::cli::main(&fairline::Registry::builtin())
}
