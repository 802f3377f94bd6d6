//! Cuts a failing case down to what it needs to fail.

use std::ops::Range;

use fufcc_tests::generate::Case;

pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let alone =
        |input: &String| Case { grammar: case.grammar.clone(), inputs: vec![input.clone()] };
    case = case.inputs.iter().map(alone).find(&fails).unwrap_or(case);
    for _ in 0..2 {
        let Case { grammar, mut inputs } = case;
        let grammar = prune(grammar, |text| fails(&Case { grammar: text, inputs: inputs.clone() }));
        if let [input] = &mut inputs[..] {
            *input = prune(input.clone(), |text| {
                fails(&Case { grammar: grammar.clone(), inputs: vec![text] })
            });
        }
        case = Case { grammar, inputs };
    }
    case
}

/// Deletes each list in turn, the outer ones first, if the text fails without it.
fn prune(mut text: String, fails: impl Fn(String) -> bool) -> String {
    let mut from = 0;
    while let Some(list) = next_list(&text, from) {
        let shorter = format!("{}{}", text[..list.start].trim_end_matches(' '), &text[list.end..]);
        match fails(shorter.clone()) {
            true => (from, text) = (shorter.len() - (text.len() - list.end), shorter),
            false => from = list.start + 1,
        }
    }
    text
}

fn next_list(text: &str, from: usize) -> Option<Range<usize>> {
    let (start, mut depth) = (from + text[from..].find('(')?, 0);
    let length = text[start..].find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    })?;
    Some(start..start + length + 1)
}
