//! Compressing, decompressing and testing one input.

use std::io::{self, BufRead, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use ac_stream::{SeekReader, Writer};
use anyhow::{Result, ensure};

use crate::arguments::{Arguments, Mode};
use crate::input::Input;
use crate::output::Output;
use crate::pauses::{self, Decoded};
use crate::report;

const EXTENSION: &str = "acz";

pub fn convert(arguments: &Arguments, mut input: Input) -> Result<()> {
    let mut output = open_output(arguments, &input)?;
    if !arguments.quiet && !output.file.is_terminal() {
        input.show_progress();
    }
    if arguments.mode() == Mode::Compress {
        let allowed = arguments.force || !output.file.is_terminal();
        ensure!(
            allowed,
            "will not write compressed data to a terminal (use -f to force it, or --help)"
        );
        let mut writer = Writer::new(&mut output, &arguments.compress_options())?;
        pauses::feed(&mut writer, &mut input)?;
        writer.finish()?;
    } else {
        if !arguments.no_sparse {
            output.make_sparse();
        }
        decompress(arguments, &mut input, &mut output)?;
    }
    input.clear_progress();

    let (read, written) = (input.bytes_read, output.bytes_written);
    let is_whole_file = input.is_named_file()
        && !input.path.as_deref().is_some_and(Path::is_symlink)
        && arguments.range.is_none()
        && !arguments.single_frame;
    let removes = arguments.remove && is_whole_file && output.is_file();
    output.commit(&input, removes)?;
    match &input.path {
        Some(path) if removes => input.remove(path)?,
        Some(_) => warn_if_kept(arguments, &input),
        None => {}
    }
    if arguments.verbose && arguments.range.is_none() {
        let share = if read == 0 {
            String::new()
        } else {
            format!(" ({:.1}%)", 100.0 * written as f64 / read as f64)
        };
        report(format_args!("{}: {read} -> {written} bytes{share}", input.name()));
    }
    Ok(())
}

pub fn test(arguments: &Arguments, mut input: Input) -> Result<()> {
    if !arguments.quiet {
        input.show_progress();
    }
    decompress(arguments, &mut input, &mut io::sink())?;
    input.clear_progress();
    warn_if_kept(arguments, &input);
    if arguments.verbose {
        report(format_args!("{}: OK", input.name()));
    }
    Ok(())
}

fn warn_if_kept(arguments: &Arguments, input: &Input) {
    if arguments.remove && !arguments.quiet {
        let reason = if arguments.single_frame {
            "--rm does not apply with --single-frame"
        } else {
            "--rm applies only when a whole file, not a link, becomes another"
        };
        report(format_args!("{}: kept, since {reason}", input.name()));
    }
}

fn open_output(arguments: &Arguments, input: &Input) -> Result<Output> {
    match (&arguments.output, &input.path) {
        (Some(path), _) => Output::named(path, input, arguments.force),
        (None, Some(path)) if arguments.makes_files() => {
            ensure!(input.metadata.is_file(), "is not an ordinary file (use -c or -o)");
            Output::file(&target(arguments, path)?, input, arguments.force)
        }
        _ => Output::stdout(input),
    }
}

pub fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

fn target(arguments: &Arguments, source: &Path) -> Result<PathBuf> {
    if arguments.mode() == Mode::Compress {
        ensure!(
            !has_extension(source) || arguments.force,
            "already ends in .{EXTENSION} (use -f to compress it again)"
        );
        Ok(source.with_added_extension(EXTENSION))
    } else {
        ensure!(
            has_extension(source),
            "does not end in .{EXTENSION} (use -c or -o to name the output)"
        );
        Ok(source.with_extension(""))
    }
}

fn decompress(arguments: &Arguments, input: &mut Input, output: &mut impl Write) -> Result<()> {
    let allowed = arguments.force || !input.file.is_terminal();
    ensure!(
        allowed,
        "will not read compressed data from a terminal (use -f to force it, or --help)"
    );
    let options = arguments.decompress_options();
    let Some((start, length)) = arguments.range else {
        copy(Decoded::new(input, &options), output)?;
        return Ok(());
    };
    let check_start = |size: u64| {
        ensure!(start <= size, "the range starts at {start}, past the end of the data at {size}");
        Ok(())
    };
    if let Some(offset) = input.seekable_start() {
        let mut reader = SeekReader::starting_at(&input.file, offset, &options)?;
        if start >= reader.size() {
            // If the file is cut, that is why the data ends here.
            reader.check()?;
        }
        check_start(reader.size())?;
        reader.seek(SeekFrom::Start(start))?;
        copy(reader.take(length), output)?;
        return Ok(());
    }
    let mut reader = Decoded::new(input, &options);
    check_start(copy(reader.by_ref().take(start), &mut io::sink())?)?;
    copy(reader.take(length), output)?;
    Ok(())
}

/// As `io::copy`, but writes straight from the reader's own buffer.
fn copy(mut reader: impl BufRead, output: &mut impl Write) -> io::Result<u64> {
    let mut copied = 0;
    loop {
        let bytes = reader.fill_buf()?;
        let count = bytes.len();
        if count == 0 {
            return Ok(copied);
        }
        output.write_all(bytes)?;
        reader.consume(count);
        copied += count as u64;
    }
}
