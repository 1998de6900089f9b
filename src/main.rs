//! The `prove` command.

fn main() -> std::process::ExitCode {
    opprove::run_command_line("prove", std::env::args_os()).into()
}
