//! The Python package, installed as users install it, in a virtual environment under `target`.

use crate::command::{Outcome, command, root, run};

const ENVIRONMENT: &str = "target/python";

pub fn check() -> Outcome {
    install("dev")?;
    python("-m ruff format --check")?;
    python("-m ruff check")?;
    python("-m mypy --config-file crates/ac-py/pyproject.toml crates/ac-py/python")?;
    python("-m pytest --quiet crates/ac-py/tests")
}

pub fn bench() -> Outcome {
    install("bench")?;
    python("benches/python/learned.py")
}

fn install(extra: &str) -> Outcome {
    let program = if cfg!(windows) { "python" } else { "python3" };
    run(command(program, "-m venv").arg(ENVIRONMENT))?;
    python(&format!("-m pip install --quiet --disable-pip-version-check ./crates/ac-py[{extra}]"))
}

fn python(arguments: &str) -> Outcome {
    let program = if cfg!(windows) { "Scripts/python" } else { "bin/python" };
    run(&mut command(root().join(ENVIRONMENT).join(program), arguments))
}
