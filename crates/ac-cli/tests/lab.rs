//! `ac-lab`, as its users run it.

mod common;

use common::{Folder, text};

const MESSAGE: &str = "2 1 0 0 1 3\n";

#[test]
fn every_format_carry_and_search_round_trips() {
    let folder = Folder::new();
    let formats = "2/8 2/16 2/32 3/20 4/16 10/9 16/8 256/4 256/8 65536/2 65536/4 4294967296/2";
    let mut searches = ["sequential", "bisection", "optimal", "quantile", "table"].iter().cycle();
    for (radix, digits) in formats.split(' ').map(|format| format.split_once('/').unwrap()) {
        for rest in ["exact --carry buffer", "truncated --carry counter", "exact --carry stuffing"]
        {
            let coder =
                format!("--counts 2,5,2,1 --radix {radix} --digits {digits} --multiply {rest}");
            let code = folder.pipe(&format!("ac-lab encode {coder}"), MESSAGE).prints();
            let decode =
                format!("ac-lab decode {coder} --symbols 6 --search {}", searches.next().unwrap());
            assert_eq!(folder.pipe(&decode, code).prints(), MESSAGE);
        }
    }
    let decimal = folder.pipe("ac-lab encode --probabilities 20%,1/2,.2,1e-1 --radix 10", MESSAGE);
    assert_eq!(decimal.prints(), "7 4 2 6\n");
}

#[test]
fn lists_are_read_as_people_save_them() {
    let folder = Folder::new();
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let spellings: [Vec<u8>; 8] = [
        "2,1,0,0,1,3".into(),
        "\u{FEFF}2\r\n1\r\n0\r\n\r\n0\r\n1\r\n3\r\n".into(),
        "[2, 1, 0,\n 0, 1, 3,]".into(),
        "# symbols\n2.0;1.000e+00;0;\"0\";1\t3".into(),
        "2\r1\r0\r0\r1\r3".into(),
        utf16("\u{FEFF}2 1 0\r\n0 1 3", u16::to_le_bytes),
        utf16("\u{FEFF}2 1 0 0 1 3", u16::to_be_bytes),
        utf16(MESSAGE, u16::to_le_bytes),
    ];
    folder.write("counts", "\u{FEFF}2\r\n5\r\n2\r\n1\r\n");
    for spelling in spellings {
        assert_eq!(
            folder.pipe("ac-lab encode --counts @counts --radix 10", spelling).prints(),
            "7 4 2 6\n"
        );
    }
}

/// What it says about `list` as the model, which must give the same code as 2, 5, 2, 1.
fn remarks_on(flag: &str, list: &str) -> String {
    let folder = Folder::new();
    folder.write("list", list);
    let outcome = folder.pipe(&format!("ac-lab encode {flag} @list --radix 10"), MESSAGE);
    let remarks = outcome.stderr.clone();
    assert_eq!(outcome.prints(), "7 4 2 6\n", "{list:?}");
    remarks
}

#[test]
fn a_title_is_skipped_with_a_note() {
    for title in [
        "count",
        "\u{FEFF}\"p(x)\"",
        "Table 1",
        "Häufigkeit, gezählt; 2024-01-05 12:00",
        "Survey of 2024,,,\n\na,b,c,d",
        "sep=,",
    ] {
        for (flag, list) in [("--counts", "2,5,2,1"), ("--probabilities", ".2\n.5\n.2\n.1")] {
            let remarks = remarks_on(flag, &format!("{title}\r\n{list}"));
            assert!(remarks.starts_with("ac-lab: list: note: skipped the title"), "{remarks}");
            assert!(!remarks.contains("warning"), "{remarks}");
        }
    }
    let (folder, coder) = (Folder::new(), "--counts 2,5,2,1 --radix 10");
    let code = folder.pipe(&format!("ac-lab encode {coder}"), format!("symbols\n{MESSAGE}"));
    let code = format!("digits\n{}", code.prints());
    assert_eq!(folder.pipe(&format!("ac-lab decode {coder} --symbols 6"), code).prints(), MESSAGE);
}

#[test]
fn a_bad_first_row_or_a_table_does_not_pass_for_a_list_with_a_title() {
    for (list, cause) in [
        ("#N/A\n1", "item 1"),
        ("NaN\n1", "item 1"),
        ("1x\n1", "item 1"),
        ("O 1\n1", "item 1"),
        ("about 1\n1", "item 1"),
        ("symbols 0 1\n1", "item 1"),
        ("only words", "item 1"),
        ("title\n1\nmore\n1", "item 2"),
        ("symbol,its count\n1,0\n0,1", "line 1 heads a table"),
        (",count\n0,1\n1,1", "line 1 heads a table"),
        ("   count\n0  1\n1  1\n2  0", "line 1 heads a table"),
    ] {
        Folder::new().pipe("ac-lab encode --counts 1,1,1", list).fails_with(cause);
    }
}

#[test]
fn what_may_be_an_empty_cell_gets_a_warning() {
    for (list, place) in [
        ("2\n5\n\n2\n1", "line 4, column 1"),
        ("2\n\"\"\n5\n2\n1", "line 3, column 1"),
        ("2\t5\t\t2\t1", "line 1, column 6"),
        ("count\n\n2\n5\n2\n1", "line 3, column 1"),
        ("\"\"\n2\n5\n2\n1", "line 2, column 1"),
        ("2,5,,\n2,1", "line 2, column 1"),
    ] {
        let remarks = remarks_on("--counts", list);
        assert!(remarks.contains(&format!("if an empty cell lies before {place}")), "{remarks}");
    }
    for list in ["\n2\n5\n# rare\n2\n1\n\n", "2 5\n\n2 1", "[\n\t\t2,\n5,\n2,\n1,\n]", "2,5,2,1,,"]
    {
        assert_eq!(remarks_on("--counts", list), "");
    }
}

#[test]
fn what_may_be_a_comma_within_a_number_gets_a_warning() {
    for (list, warns) in [
        ("0,25\n0,75", true),
        ("\"1,234\"\n567", true),
        ("2,000 5,000", true),
        ("0,25", false),
        ("0,2\n5,100", false),
    ] {
        let folder = Folder::new();
        folder.write("list", list);
        let outcome = folder.run("ac-lab encode --probabilities @list");
        assert_eq!(outcome.stderr.contains("parting two numbers"), warns, "{list}");
    }
}

#[test]
fn probabilities_that_miss_one_get_a_warning_and_weights_do_not() {
    assert!(remarks_on("--probabilities", ".16 .4 .16 .08").contains("they add up to 0.8,"));
    for (list, sum) in [
        ("0.2,0.5,0.2", Some("0.9")),
        ("50%,49%", Some("0.99")),
        ("1/2,2/3", Some("1.1666666")),
        ("0.5012,0.4938", Some("0.995")),
        ("0.33,0.33,0.33", None),
        ("0.10000000149,0.89999997616", None),
        ("1,1,0", None),
        ("1,3.14,0.5", None),
    ] {
        let outcome = Folder::new().run(&format!("ac-lab trace --probabilities {list} 0"));
        let said =
            outcome.stderr.split_once("add up to ").and_then(|(_, rest)| rest.split_once(','));
        assert_eq!(said.map(|(sum, _)| sum), sum, "{list}");
        outcome.succeeds();
    }
}

#[test]
fn errors_name_the_position_or_the_limit() {
    for (arguments, input, cause) in [
        (
            "encode --counts 2,5",
            "0 1\n1 x",
            "item 4 (line 2, column 3): expected a symbol from 0 to 1, found \"x\"",
        ),
        ("encode --counts 2,5", "0 2", "item 2 (line 1, column 3)"),
        ("encode --counts 2,5", "0.5", "item 1"),
        ("encode --counts 2,5", "1,#N/A,0", "item 2"),
        ("encode --counts 2,0,5", "0 1", "item 2: symbol 1 has no probability"),
        ("encode --counts 2,,5", "", "a number is missing before line 1, column 4"),
        ("encode --counts -2,5", "", "--counts: item 1"),
        ("encode --counts 0,0", "", "every symbol has zero probability"),
        ("encode --counts 200,5 --radix 2 --digits 8", "", "limit of 128"),
        ("encode --counts 2,5 --radix 7", "", "one of 2/8, 2/16"),
        ("encode", "", "--counts"),
        ("decode --counts 2,5 --radix 3 --symbols 1", "1 3", "a digit from 0 to 2"),
        ("decode --counts 2,5 --symbols 900", "17 4", "the code ends before the message does"),
        ("trace --probabilities 0,2;0,8 1", "", "write decimals with a point"),
        ("trace --probabilities 0.5,nan 1", "", "item 2"),
        ("trace --probabilities 1/0 0", "", "item 1"),
        ("analyze missing", "", "cannot read missing"),
    ] {
        Folder::new().pipe(&format!("ac-lab {arguments}"), input).fails_with(cause);
    }
}

#[test]
fn the_trace_is_the_papers() {
    let folder = Folder::new();
    for (radix, code) in [(2, "1011111000100"), (16, "BE20")] {
        let line = format!(
            "ac-lab trace --probabilities 0.2,0.5,0.2,0.1 --radix {radix} --svg t.svg 2 1 0 0 1 3"
        );
        let trace = folder.run(&line).prints();
        assert!(
            trace.contains("interval [0.7426, 0.7428)\n")
                && trace.contains(&format!("code {code} "))
        );
        assert_eq!(trace.matches("rescale").count(), code.len());
        assert!(trace.contains("carry"));
    }
    assert!(String::from_utf8(folder.read("t.svg")).unwrap().contains(">0.7428<"));
}

#[test]
fn analysis_sets_models_beside_the_entropy() {
    let folder = Folder::new();
    folder.write("a&b", "abcd".repeat(1000));
    let table = folder.run("ac-lab analyze a&b --svg chart.svg").prints();
    let bytes = |name: &str| -> u32 {
        let row = table.lines().find_map(|line| line.strip_prefix(name)).unwrap();
        row.split_whitespace().next().unwrap().parse().unwrap()
    };
    assert_eq!((bytes("entropy, order 0"), bytes("entropy, order 1")), (1000, 0));
    assert!((1000..1040).contains(&bytes("two passes, with the table")));
    assert_eq!(bytes("acz --model static") as usize, folder.run("acz -1c a&b").succeeds().len());
    assert!(String::from_utf8(folder.read("chart.svg")).unwrap().contains("a&amp;b: 4000 bytes"));
    folder.run("ac-lab analyze a&b --svg a&b").fails_with("the output is an input");
}

#[test]
fn a_trained_model_codes_any_byte_and_its_own_cheaply() {
    let folder = Folder::new();
    folder.write("sample", text(5000));
    folder.run("ac-lab train sample sample -o model").succeeds();
    let message = format!("{}0 255\n", "97 98 ".repeat(50));
    let code = folder.pipe("ac-lab encode --model-file model", &message).prints();
    assert!(code.split(' ').count() < 60);
    assert_eq!(
        folder.pipe("ac-lab decode --model-file model --symbols 102", code).prints(),
        message
    );
    folder.run("ac-lab encode --model-file sample").fails_with("it is not a saved model");
}

#[test]
fn a_result_replaces_only_its_own_kind() {
    let folder = Folder::new();
    folder.write("a", "precious");
    folder.write("b", "sample");
    folder.run("ac-lab train -o a b").fails_with("another kind of file");
    folder.run("ac-lab train -o model a").succeeds();
    folder.run("ac-lab train -o model b").succeeds();
    folder.run("ac-lab trace --model-file model --svg model 1").fails_with("another kind of file");
    assert_eq!(folder.read("a"), b"precious");
}
