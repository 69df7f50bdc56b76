//! The command lines of `acz` and `ac-lab`, learned by running them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{Lines, Outcome, output};

/// No help shows these, and unlike single letters they are too many to try them all.
const HIDDEN_NAMES: [&str; 4] = ["--no-name", "--silent", "--to-stdout", "--uncompress"];

/// The values of `--radix` and `--digits` that `ac-lab` takes together.
const FORMATS: [(u64, u32); 12] = [
    (2, 8),
    (2, 16),
    (2, 32),
    (3, 20),
    (4, 16),
    (10, 9),
    (16, 8),
    (256, 4),
    (256, 8),
    (65_536, 2),
    (65_536, 4),
    (1 << 32, 2),
];

/// The lines of both programs, which lie in `folder`.
pub fn list(folder: &Path) -> Outcome<Lines> {
    let mut lines = Lines::new();
    for name in ["acz", "ac-lab"] {
        lines.extend(of_command(folder, &[name])?);
    }
    lines.extend(codes(folder)?);
    Ok(lines)
}

fn command(folder: &Path, words: &[&str]) -> Command {
    let mut command = Command::new(folder.join(words[0]));
    // So wide that no entry of the help is wrapped.
    command.args(&words[1..]).env("COLUMNS", "1000").env("NO_COLOR", "1");
    command
}

fn of_command(folder: &Path, words: &[&str]) -> Outcome<Lines> {
    let name = words.join(" ");
    let help = Help::parse(&output(command(folder, words).arg("-h"))?);
    let mut lines: Lines = help.lines.iter().map(|line| format!("{name} {line}")).collect();
    for subcommand in &help.subcommands {
        lines.extend(of_command(folder, &[words, &[subcommand]].concat())?);
    }

    // The parser refuses an unknown flag before it comes to the request for help.
    for letter in ('0'..='9').chain('a'..='z').chain('A'..='Z') {
        if command(folder, words).arg(format!("-{letter}")).arg("-h").output()?.status.success() {
            lines.insert(format!("{name} -{letter} takes no value"));
        }
    }
    // When it refuses a value for an alias, it names the flag that the alias stands for.
    for alias in HIDDEN_NAMES {
        let refusal = command(folder, words).arg(format!("{alias}=")).arg("-h").output()?.stderr;
        let refusal = String::from_utf8(refusal)?;
        if let Some(flag) = between(&refusal, "unexpected value '' for '", "'") {
            lines.insert(format!("{name} {alias} is {flag}"));
        }
    }
    Ok(lines)
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

/// What the short help of one command promises.
#[derive(Default)]
pub struct Help {
    /// Each line lacks the name of the command.
    pub lines: Lines,
    /// Their names.
    pub subcommands: Vec<String>,
}

impl Help {
    /// Reads help as clap prints it.
    pub fn parse(text: &str) -> Self {
        let (mut help, mut heading, mut position) = (Self::default(), "", 0);
        for line in text.lines() {
            let Some(entry) = line.strip_prefix("  ").map(str::trim) else {
                if let Some(usage) = line.strip_prefix("Usage: ") {
                    help.usage(usage);
                }
                heading = line;
                continue;
            };
            let (form, description) = entry.split_once("  ").unwrap_or((entry, ""));
            match heading {
                "Commands:" if form != "help" => help.subcommands.push(form.into()),
                "Arguments:" => {
                    let count = if form.ends_with("...") { "many values" } else { "a value" };
                    help.lines.insert(format!("takes {count} at position {position}"));
                    position += 1;
                }
                _ if form.starts_with('-') => help.flag(form, description),
                _ => {}
            }
        }
        help
    }

    /// What a command requires is listed whole, since one more would break every caller.
    fn usage(&mut self, usage: &str) {
        let mut words = usage.split(' ').skip_while(|word| !word.starts_with(['[', '<', '-']));
        let mut required = String::new();
        while let Some(word) = words.next() {
            if word.starts_with("<-") {
                // A choice of flags, which may grow.
                required += " one of several flags,";
                words.find(|word| word.ends_with(">>"));
            } else if word.starts_with('-') {
                required += &format!(" {word},");
                words.next();
            } else if word.starts_with('<') {
                required += " a value,";
            }
        }
        self.lines.insert(format!("requires only:{}", required.trim_end_matches(',')));
    }

    fn flag(&mut self, form: &str, description: &str) {
        let names: Vec<&str> =
            form.split([',', ' ']).filter(|word| word.starts_with('-')).collect();
        let arity = if form.contains('<') { "a value" } else { "no value" };
        self.lines.extend(names.iter().map(|name| format!("{name} takes {arity}")));
        let name = names[names.len() - 1];
        self.lines.extend(names.iter().rev().skip(1).map(|short| format!("{short} is {name}")));
        if let Some(values) = between(description, "[possible values: ", "]") {
            self.lines.extend(values.split(", ").map(|value| format!("{name} takes {value}")));
        }
        // One with spaces is prose, and free to be reworded.
        if let Some(value) =
            between(description, "[default: ", "]").filter(|value| !value.contains(' '))
        {
            self.lines.insert(format!("{name} has the default {value}"));
        }
    }
}

/// `ac-lab` picks formats and rounds probabilities by rules of its own, and users keep its digits.
fn codes(folder: &Path) -> Outcome<Lines> {
    let mut options = Vec::new();
    for (radix, digits) in FORMATS {
        options.push(format!("--radix {radix} --probabilities 0.2,0.5,0.3"));
        options
            .push(format!("--radix {radix} --digits {digits} --probabilities 1,3.14159265358,2"));
    }
    options.push("--counts 2,5,2 --multiply truncated --carry stuffing".into());

    let mut lines = Lines::new();
    for options in options {
        let mut command = command(folder, &["ac-lab", "encode"]);
        command.args(options.split(' ')).stderr(Stdio::null());
        let (reader, mut writer) = std::io::pipe()?;
        writer.write_all("1 0 2 1 1 2 0 1 ".repeat(6).as_bytes())?;
        drop(writer);
        let digits = String::from_utf8(command.stdin(reader).output()?.stdout)?;
        lines.insert(format!("ac-lab encode {options} prints {}", digits.trim()));
    }
    Ok(lines)
}
