fn main() -> std::process::ExitCode {
    quantum_grammar::cli::main()
}
