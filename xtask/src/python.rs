//! The Python package, installed as users install it, in a virtual environment under `target`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::command::{Outcome, command, output, root, run};

const ENVIRONMENT: &str = "target/python";

pub fn check() -> Outcome {
    install("dev")?;
    python("-m ruff format --check")?;
    python("-m ruff check")?;
    python("-m mypy --config-file crates/ac-py/pyproject.toml crates/ac-py/python")?;
    python("-m pytest --quiet crates/ac-py/tests")
}

/// Runs in the caller's folder, where any paths among the arguments start.
pub fn bench(script: &str, arguments: &[&str]) -> Outcome {
    install("bench")?;
    let script = root().join("benches/python").join(script);
    run(Command::new(interpreter(&root().join(ENVIRONMENT))).arg(script).args(arguments))
}

fn install(extra: &str) -> Outcome {
    install_into(&root().join(ENVIRONMENT), root(), extra)
}

fn python(arguments: &str) -> Outcome {
    run(&mut command(interpreter(&root().join(ENVIRONMENT)), arguments))
}

/// Makes a virtual environment, with the package of `workspace` and one of its extras in it.
pub fn install_into(environment: &Path, workspace: &Path, extra: &str) -> Outcome {
    let program = if cfg!(windows) { "python" } else { "python3" };
    // Made again by another Python, an environment would go on running the first.
    let is_current = output(&mut command(program, "--version"))
        == output(&mut command(interpreter(environment), "--version"));
    run(command(program, if is_current { "-m venv" } else { "-m venv --clear" }).arg(environment))?;
    let install =
        format!("-m pip install --quiet --disable-pip-version-check ./crates/ac-py[{extra}]");
    run(command(interpreter(environment), &install).current_dir(workspace))
}

pub fn interpreter(environment: &Path) -> PathBuf {
    environment.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" })
}
