//! Finding the items of a list among its titles, comments and separators.
//!
//! A number's place says which symbol it belongs to, so nothing that may be a cell is passed over in
//! silence.

use anyhow::{Result, ensure};

/// What spreadsheets and programs write for a number that they lack, besides such as `#N/A`.
const NON_NUMBERS: [&str; 7] = ["inf", "infinity", "n/a", "na", "nan", "none", "null"];

pub struct Layout<'a> {
    /// The lines above the numbers that hold words.
    pub titles: Vec<Row<'a>>,
    pub items: Vec<Item<'a>>,
    /// The first item that may follow an empty cell.
    pub after_gap: Option<Item<'a>>,
    /// The first item that may be the rest of a number with a comma in it.
    pub after_split: Option<Item<'a>>,
}

/// A line without its comment.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub text: &'a str,
    pub line: usize,
}

#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub text: &'a str,
    pub line: usize,
    pub column: usize,
    /// What lies between it and the item before, or the start of the line.
    before: &'a str,
}

impl<'a> Layout<'a> {
    pub fn of(text: &'a str) -> Result<Self> {
        let rows = (1..).zip(text.lines()).filter_map(|(line, text)| Row::new(line, text));
        let rows: Vec<Row<'_>> = rows.collect();
        // Words with no numbers under them are no title, but an error.
        let start = rows.iter().position(|row| !row.is_blank() && !row.is_title()).unwrap_or(0);
        let (head, body) = rows.split_at(start);
        let titles: Vec<Row<'_>> = head.iter().copied().filter(|row| !row.is_blank()).collect();
        if let Some(header) = titles.last() {
            ensure!(
                !is_table(header, body),
                "line {} heads a table of several columns: keep only the one with the list",
                header.line
            );
        }
        body.iter().try_for_each(Row::check)?;
        let items = body.iter().flat_map(Row::items).collect();
        let untitled = head.iter().rposition(|row| !row.is_blank()).map_or(0, |last| last + 1);
        let after_gap = after_gap(titles.last(), &rows[untitled..]);
        Ok(Self { titles, items, after_gap, after_split: after_split(body) })
    }
}

impl<'a> Row<'a> {
    /// `None` for a line that is all comment.
    fn new(line: usize, whole: &'a str) -> Option<Self> {
        // A comment needs its space, or a spreadsheet's #N/A would pass for one.
        let text = whole.split("# ").next().unwrap_or_default().trim_end_matches('#');
        (text == whole || !text.trim().is_empty()).then_some(Self { text, line })
    }

    fn items(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        let (line, mut rest, mut column) = (self.line, self.text, 1);
        std::iter::from_fn(move || {
            let (before, tail) = rest.split_at(rest.find(|letter| !is_separator(letter))?);
            let text;
            (text, rest) = tail.split_at(tail.find(is_separator).unwrap_or(tail.len()));
            let item = Item { text, line, column: column + before.chars().count(), before };
            column = item.column + text.chars().count();
            Some(item)
        })
    }

    fn is_blank(&self) -> bool {
        self.items().next().is_none()
    }

    fn has_one_item(&self) -> bool {
        self.items().count() == 1
    }

    /// `Table 1` is one, but `about 20` and `O 1` are numbers gone wrong.
    fn is_title(&self) -> bool {
        let words: Vec<&str> = self.items().filter(Item::is_word).map(|word| word.text).collect();
        let numbers = self.items().filter(Item::is_meant_as_number).count();
        let is_label =
            |word: &&str| word.len() > 2 && (numbers > 1 || word.starts_with(char::is_uppercase));
        words.len() > numbers || words.len() == numbers && words.iter().any(is_label)
    }

    /// Refuses what is ambiguous, and a cell that is surely empty.
    fn check(&self) -> Result<()> {
        ensure!(
            !(self.text.contains(';') && self.text.contains(',')),
            "line {} has both commas and semicolons: write decimals with a point",
            self.line
        );
        for (index, Item { line, column, before, .. }) in self.items().enumerate() {
            ensure!(
                before.matches(is_comma).count() <= index.min(1),
                "a number is missing before line {line}, column {column}"
            );
        }
        Ok(())
    }
}

impl Item<'_> {
    fn is_word(&self) -> bool {
        self.text.contains(char::is_alphabetic) && !self.is_meant_as_number()
    }

    /// A date or a time is not.
    fn is_meant_as_number(&self) -> bool {
        let unsigned = self.text.trim_start_matches(['+', '-', '\u{2212}', '.']);
        let is_error_value = self.text.starts_with('#') && self.text == self.text.to_uppercase();
        unsigned.starts_with(|letter: char| letter.is_ascii_digit())
            && unsigned.matches(['-', '/', '.']).count() + 2 * unsigned.matches(':').count() < 2
            || is_error_value
            || NON_NUMBERS.iter().any(|name| unsigned.eq_ignore_ascii_case(name))
    }
}

fn is_comma(letter: char) -> bool {
    ",;".contains(letter)
}

fn is_separator(letter: char) -> bool {
    is_comma(letter) || letter.is_whitespace() || "[](){}\"'\u{FEFF}\u{1A}".contains(letter)
}

/// Whether the rows are records, such as a symbol and its count: the header names each of their
/// columns, or the first column numbers them.
fn is_table(header: &Row<'_>, body: &[Row<'_>]) -> bool {
    let rows: Vec<&Row<'_>> = body.iter().filter(|row| !row.is_blank()).collect();
    let width = rows[0].items().count();
    let cells = header.text.trim_end_matches(is_separator).split([',', ';', '\t']).count();
    let is_named = cells == width || header.items().count() == width;
    let first_column = || rows.iter().map(|row| row.items().next()?.text.parse().ok());
    let counts_from = |first| first_column().eq((first..first + rows.len()).map(Some));
    let is_numbered = rows.len() > 2 && (counts_from(0) || counts_from(1));
    rows.len() > 1 && width > 1 && (is_named || is_numbered)
}

/// The first item after a blank line in a column, two tabs, or spare commas at the end of a line.
/// Each may be an empty cell, or only a way of laying the list out.
fn after_gap<'a>(header: Option<&Row<'_>>, body: &[Row<'a>]) -> Option<Item<'a>> {
    let (mut is_column, mut is_open) = (header.is_some_and(Row::has_one_item), false);
    for row in body {
        let is_after = |&(index, item): &(usize, Item<'_>)| {
            is_open || index > 0 && item.before.matches('\t').count() > 1
        };
        if let Some((_, item)) = row.items().enumerate().find(is_after) {
            return Some(item);
        }
        if row.is_blank() {
            let is_bracket = row.text.contains(['[', ']', '(', ')', '{', '}']);
            is_open |= is_column && !is_bracket || row.text == "\"\"";
        } else {
            let end = &row.text[row.text.trim_end_matches(is_separator).len()..];
            is_column = row.has_one_item();
            is_open = !is_column && end.matches(is_comma).count() > 1;
        }
    }
    None
}

/// The second half of such as `2,000`, or of `0,25` or `"1,234"` in a column of their like.
fn after_split<'a>(body: &[Row<'a>]) -> Option<Item<'a>> {
    let rows = || body.iter().filter(|row| !row.is_blank());
    let is_one_cell = |row: &Row<'_>| {
        row.has_one_item()
            || row.items().count() == 2 && (row.text.starts_with("0,") || row.text.starts_with('"'))
    };
    let is_column = rows().count() > 1 && rows().all(is_one_cell);
    let is_padded = |text: &str| matches!(text.as_bytes(), [b'0', b'0'..=b'9', b'0'..=b'9']);
    rows()
        .flat_map(Row::items)
        .find(|item| item.before == "," && (is_column || is_padded(item.text)))
}
