//! The Python package, installed as users install it, in a virtual environment under `target`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::command::{Outcome, command, output, root, run};

const ENVIRONMENT: &str = "target/python";
/// Apart from the other, since torch takes gigabytes and CompressAI holds NumPy below 2.
const TORCH_ENVIRONMENT: &str = "target/torch";

pub fn check() -> Outcome {
    install_into(&root().join(ENVIRONMENT), root(), "dev")?;
    python("-m ruff format --check")?;
    python("-m ruff check")?;
    python("-m mypy --config-file crates/ac-py/pyproject.toml crates/ac-py/python")?;
    python("-m pytest --quiet crates/ac-py/tests")
}

/// The examples that need torch, which CI does without.
pub fn recipes() -> Outcome {
    let environment = root().join(TORCH_ENVIRONMENT);
    install_into(&environment, root(), "torch")?;
    ["with_compressai", "with_torchac"].iter().try_for_each(|name| {
        let script = format!("crates/ac-py/examples/{name}.py");
        // The benchmark compiles torchac with other flags: in one folder, each would undo the other.
        run(command(interpreter(&environment), &script)
            .env("TORCH_EXTENSIONS_DIR", environment.join("extensions")))
    })
}

/// With the peers that need torch, if `recipes` has made their environment.
pub fn bench_learned(parts: &[&str]) -> Outcome {
    if interpreter(&root().join(TORCH_ENVIRONMENT)).exists() {
        bench_in(TORCH_ENVIRONMENT, "torch", "learned.py", parts)
    } else {
        bench("learned.py", parts)
    }
}

pub fn bench(script: &str, arguments: &[&str]) -> Outcome {
    bench_in(ENVIRONMENT, "bench", script, arguments)
}

/// Runs in the caller's folder, where any paths among the arguments start.
fn bench_in(environment: &str, extra: &str, script: &str, arguments: &[&str]) -> Outcome {
    let environment = root().join(environment);
    install_into(&environment, root(), extra)?;
    let script = root().join("benches/python").join(script);
    run(Command::new(interpreter(&environment)).arg(script).args(arguments))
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
