//! Messages from below name an option as the library does, in backquotes. The console shows its flag.

use crate::base::error::Error;

const OPTION: &str = "`Options::";

/// What the library offers as a claim or a method, and the command as a flag.
const OTHER_ITEMS: [(&str, &str); 9] = [
    ("`Error::model` gives", "the v lines are"),
    ("`Claim::unsat`", "--claim unsat"),
    ("`Claim::sat`", "--claim sat"),
    ("`Claim::answers`", "--claim answers"),
    ("`Claim::under_assumptions`", "--assume"),
    ("`Claim::value` with true", "--claim true"),
    ("`Claim::value`", "--claim"),
    ("`Claim::derivation`", "--derives"),
    ("`Checker::check_model`", "--model"),
];

pub fn with_flags(message: &str) -> String {
    let mut pieces = message.split(OPTION);
    let mut shown = String::from(pieces.next().unwrap_or_default());
    let is_name = |name: &str| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    for piece in pieces {
        shown += &match piece.split_once('`') {
            Some((name, rest)) if is_name(name) => format!("--{}{rest}", name.replace('_', "-")),
            _ => format!("{OPTION}{piece}"),
        };
    }
    OTHER_ITEMS.iter().fold(shown, |shown, (item, flag)| shown.replace(item, flag))
}

pub fn error_with_flags(mut error: Error) -> Error {
    error.0.cause = with_flags(&error.0.cause);
    error
}

#[cfg(test)]
mod tests {
    use super::with_flags;

    #[test]
    fn options_become_flags_and_other_text_stays() {
        let message = "`Options::memory_limit` or `Claim::derivation` (see `Options::rules`)";
        assert_eq!(with_flags(message), "--memory-limit or --derives (see --rules)");
        for text in ["`Options::", "`Options::a b`", "Options::rules"] {
            assert_eq!(with_flags(text), text);
        }
    }
}
