fn main() -> std::process::ExitCode {
    bbl::main()
}
