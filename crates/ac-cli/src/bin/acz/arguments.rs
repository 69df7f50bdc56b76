//! The command line. Help, the man page and the completions all come from here.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use ac_stream::{CompressOptions, DecompressOptions, Dtype, Kernel, Model};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgGroup, Command, CommandFactory, FromArgMatches, Parser, ValueEnum};

const LEVELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// Compress or decompress files by arithmetic coding.
///
/// Each FILE becomes FILE.acz, or with -d the reverse, and is kept. With no FILE, or for -, it
/// reads standard input and writes standard output. The exit status is 0 if all went well, else 1.
#[derive(Parser)]
#[command(name = "acz", version, args_override_self = true, group(ArgGroup::new("other_mode")))]
#[command(after_help = "A SIZE is in bytes, or has a unit: 64K, 8M, 1G (powers of 1024).")]
pub struct Arguments {
    /// Compress (the default)
    #[arg(short = 'z', long, overrides_with = "decompress")]
    compress: bool,
    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Check compressed files, writing nothing
    #[arg(short, long, group = "other_mode")]
    test: bool,
    /// Show the sizes and block types of compressed files
    #[arg(short, long, group = "other_mode")]
    list: bool,
    /// Time compressing and decompressing in memory
    #[arg(short, long, group = "other_mode", conflicts_with = "decompress")]
    benchmark: bool,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,
    /// Write to OUT; takes one input
    #[arg(short, long, value_name = "OUT", conflicts_with_all = ["stdout", "other_mode"])]
    pub output: Option<PathBuf>,
    /// Replace existing files, and allow compressed data on a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Keep each input (the default); of -k and --rm, the last counts
    #[arg(short, long, overrides_with = "remove")]
    keep: bool,
    /// Remove each input once its output file is safely on disk
    #[arg(long = "rm")]
    pub remove: bool,
    /// Work on the files in each folder and below it; follows no link
    #[arg(short, long)]
    pub recursive: bool,
    /// As in gzip; no name or time is ever stored
    #[arg(short, long, hide = true)]
    no_name: bool,
    /// Show errors only
    #[arg(short, long, alias = "silent", overrides_with = "verbose")]
    pub quiet: bool,
    /// Show the result for each file
    #[arg(short, long)]
    pub verbose: bool,
    /// With -l or -b, print one JSON object per file
    #[arg(long)]
    pub json: bool,
    /// Decompress only these bytes, to standard output or OUT; no LENGTH means to the end
    #[arg(long, value_name = "START:LENGTH", value_parser = range, conflicts_with = "other_mode")]
    pub range: Option<(u64, u64)>,

    /// Work on N blocks at once; 0 means all cores
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// The instruction set; the output is the same with each
    #[arg(long, default_value = "auto")]
    #[arg(value_parser = PossibleValuesParser::new(["auto", "avx512", "avx2", "portable"]).try_map(|name| name.parse::<Kernel>()))]
    pub kernel: Kernel,
    /// Print shell completions or the man page
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Generated>,

    /// Use this model instead of the level's
    #[arg(long, help_heading = "Compressing")]
    #[arg(value_parser = PossibleValuesParser::new(Model::ALL.iter().map(|model| model.name())).try_map(|name| name.parse::<Model>()))]
    model: Option<Model>,
    /// The input is an array of TYPE, such as f32, i16be or the record i64,7*f32,u8
    ///
    /// The types are u8, i8, u16, i16, u32, i32, u64, i64, f16, bf16, f32, f64, c64, c128, bool,
    /// datetime64 and timedelta64, with be at the end if big-endian. NumPy's names work too.
    /// Without it, types and shapes are read from .npy, .npz, safetensors and WAV headers.
    #[arg(long, value_name = "TYPE", help_heading = "Compressing")]
    dtype: Option<Dtype>,
    /// The lengths of that array's axes, the fastest last, such as 512,512,3 or 512x512x3
    #[arg(long, value_name = "LENGTHS", value_parser = shape, requires = "dtype")]
    #[arg(help_heading = "Compressing")]
    shape: Option<Box<[u64]>>,
    /// The input is records of N bytes, whose fields are not known
    #[arg(long, value_name = "N", help_heading = "Compressing")]
    stride: Option<usize>,
    /// Cut the input into blocks of 1K to 256M [default: 1M; for -4 to -9, 2M to 16M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Compressing")]
    block_size: Option<u64>,
    #[arg(skip)]
    level: Option<u32>,

    /// Stop after the first frame, and ignore what follows; the input is always kept
    #[arg(long, alias = "single-stream", help_heading = "Decompressing")]
    pub single_frame: bool,
    /// Write zeros out, instead of leaving holes in the file
    #[arg(long, help_heading = "Decompressing")]
    pub no_sparse: bool,
    /// Refuse larger blocks [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Decompressing")]
    max_block_size: Option<u64>,
    /// Refuse an input that decodes to more [default: no limit]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Decompressing")]
    max_output: Option<u64>,
    /// Refuse to need more memory, and work on fewer blocks at once to fit [default: 16G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Decompressing")]
    max_memory: Option<u64>,

    /// The inputs
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
    Benchmark,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}

impl Generated {
    pub fn text(self) -> Vec<u8> {
        use clap_complete::Shell;
        let mut text = Vec::new();
        let shell = match self {
            Self::Man => {
                clap_mangen::Man::new(command())
                    .render(&mut text)
                    .expect("a vector takes any write");
                return text;
            }
            Self::Bash => Shell::Bash,
            Self::Zsh => Shell::Zsh,
            Self::Fish => Shell::Fish,
            Self::Powershell => Shell::PowerShell,
        };
        clap_complete::generate(shell, &mut command(), "acz", &mut text);
        text
    }
}

fn command() -> Command {
    Arguments::command().args(LEVELS.into_iter().zip('1'..).map(|(id, digit)| {
        let level = Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(LEVELS);
        let level = level.help_heading("Compressing");
        match digit {
            '1' => level.long("fast").help("The fastest: one table per block"),
            '3' => level.help("The default: repeated strings and arrays of numbers; -2 is faster"),
            '6' => level.help("The smallest that decodes fast; -4 and -5 lie between this and -3"),
            '7' => level
                .help("Context mixing: far smaller and far slower; -8 lies between this and -9"),
            '9' => level.long("best").help("The smallest; takes up to 220M of memory a thread"),
            _ => level.hide(true),
        }
    }))
}

impl Arguments {
    pub fn from_command_line() -> Result<Self, clap::Error> {
        if std::env::args_os().take_while(|word| word != "--").any(|word| has_long_level(&word)) {
            return Err(command().error(ErrorKind::InvalidValue, "the levels are -1 to -9"));
        }
        let matches = command().try_get_matches()?;
        let mut arguments = Self::from_arg_matches(&matches)?;
        arguments.level =
            (1..).zip(LEVELS).find(|(_, id)| matches.get_flag(id)).map(|(level, _)| level);
        if arguments.output.as_deref() == Some(Path::new("-")) {
            (arguments.output, arguments.stdout) = (None, true);
        }
        arguments
            .check()
            .map_err(|message| command().error(ErrorKind::ValueValidation, message))?;
        Ok(arguments)
    }

    fn check(&self) -> Result<(), String> {
        if self.output.is_some() && self.files.len() > 1 {
            return Err("-o takes one input; to join several, use -c".into());
        }
        if self.json && !(self.list || self.benchmark) {
            return Err("--json goes with -l or -b".into());
        }
        self.compress_options().check().map_err(|error| error.to_string())
    }

    pub fn mode(&self) -> Mode {
        match self {
            Self { test: true, .. } => Mode::Test,
            Self { list: true, .. } => Mode::List,
            Self { benchmark: true, .. } => Mode::Benchmark,
            Self { decompress: true, .. } | Self { range: Some(_), .. } => Mode::Decompress,
            _ => Mode::Compress,
        }
    }

    /// Whether any output goes to a path: the one after `-o`, or one beside its input.
    pub fn makes_files(&self) -> bool {
        let converts = matches!(self.mode(), Mode::Compress | Mode::Decompress);
        let beside = !self.stdout && self.range.is_none() && !self.files.is_empty();
        converts && (self.output.is_some() || beside)
    }

    /// The path of each input, or `None` for standard input.
    pub fn inputs(&self) -> impl Iterator<Item = Option<&Path>> {
        let files =
            self.files.iter().map(|path| (path.as_os_str() != "-").then_some(path.as_path()));
        files.chain(self.files.is_empty().then_some(None))
    }

    pub fn compress_options(&self) -> CompressOptions {
        let options = CompressOptions::new().threads(self.threads).kernel(self.kernel);
        let options = self.level.into_iter().fold(options, CompressOptions::level);
        let options = self.model.into_iter().fold(options, CompressOptions::model);
        let options = self.stride.into_iter().fold(options, CompressOptions::stride);
        let options = self.dtype.iter().cloned().fold(options, CompressOptions::dtype);
        let options = self.shape.as_deref().into_iter().fold(options, CompressOptions::shape);
        let block_size = self.block_size.map(|bytes| bytes.try_into().unwrap_or(usize::MAX));
        block_size.into_iter().fold(options, CompressOptions::block_size)
    }

    pub fn decompress_options(&self) -> DecompressOptions {
        let options = DecompressOptions::new().threads(self.threads).kernel(self.kernel);
        let options = options.single_frame(self.single_frame);
        let options =
            self.max_block_size.into_iter().fold(options, DecompressOptions::max_block_size);
        let options = self.max_output.into_iter().fold(options, DecompressOptions::max_output);
        self.max_memory.into_iter().fold(options, DecompressOptions::max_memory)
    }
}

/// Whether `word` is such as `-19`, which would otherwise be read as `-1 -9`.
fn has_long_level(word: &OsStr) -> bool {
    let [b'-', flags @ ..] = word.as_encoded_bytes() else { return false };
    // What follows one of these is a value or a long name.
    let flags = flags.split(|flag| b"-To".contains(flag)).next().unwrap_or_default();
    flags.windows(2).any(|pair| pair.iter().all(u8::is_ascii_digit))
}

fn size(text: &str) -> Result<u64, String> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| format!("{text:?} is not a size such as 4096, 64K or 8M"))
}

fn shape(text: &str) -> Result<Box<[u64]>, &'static str> {
    // As NumPy prints it, too.
    let text = text.trim_matches(['(', ')', ' ']);
    let lengths = text.split_terminator([',', 'x']).map(|length| length.trim().parse().ok());
    let lengths = lengths.collect::<Option<Box<[u64]>>>().filter(|lengths| !lengths.is_empty());
    lengths.ok_or("expected whole numbers, such as 512,512,3 or 512x512x3")
}

fn range(text: &str) -> Result<(u64, u64), String> {
    let (start, length) = text.split_once(':').ok_or("expected START:LENGTH, such as 1M:4096")?;
    Ok((size(start)?, if length.is_empty() { u64::MAX } else { size(length)? }))
}
