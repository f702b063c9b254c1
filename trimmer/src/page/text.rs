//! Numbers and users' text, as the page shows them.

use crate::base::error::printable;

/// No name or message is shown beyond this, so that the page's size has a bound.
const MOST_CHARACTERS: usize = 2000;

/// Markup that shows this text as it is. All that is not our own wording must pass through here.
pub fn escape(text: &str) -> String {
    let mut markup = String::new();
    let mut letters = text.chars();
    for letter in letters.by_ref().take(MOST_CHARACTERS) {
        match letter {
            '&' => markup += "&amp;",
            '<' => markup += "&lt;",
            '>' => markup += "&gt;",
            '"' => markup += "&quot;",
            _ => markup.push(letter),
        }
    }
    markup.extend(letters.next().map(|_| '…'));
    markup
}

/// A file's name or a command, which cannot change the direction of the text around it.
pub fn name(text: &str) -> String {
    format!("<bdi>{}</bdi>", escape(&printable(text)))
}

/// With commas between the thousands.
pub fn count(number: impl ToString) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// Names so many things in a row, which follow `before` others.
pub fn range(thing: &str, before: u64, length: u64) -> String {
    match length {
        1 => format!("{thing} {}", count(before + 1)),
        _ => format!("{thing}s {} to {}", count(before + 1), count(before + length)),
    }
}

/// For an axis.
pub fn short(number: f64) -> String {
    let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (size, unit) = units.into_iter().find(|(size, _)| number >= *size).unwrap_or((1.0, ""));
    format!("{}{unit}", (number / size * 100.0).round() / 100.0)
}

/// 0 if there is no whole.
pub fn ratio(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

pub fn percent(share: f64) -> String {
    match share * 100.0 {
        little if little > 0.0 && little < 0.1 => "under 0.1%".into(),
        most if most > 99.9 && most < 100.0 => "over 99.9%".into(),
        percent => format!("{}%", (percent * 10.0).round() / 10.0),
    }
}

pub fn duration(seconds: f64) -> String {
    let units = [(86400.0, "days"), (3600.0, "h"), (60.0, "min"), (0.5, "s")];
    match units.into_iter().find(|(length, _)| seconds >= 2.0 * length) {
        Some((length, unit)) => format!("{} {unit}", tenths(seconds / f64::max(length, 1.0))),
        None => format!("{} ms", tenths(seconds * 1000.0)),
    }
}

fn tenths(number: f64) -> String {
    // A receipt may claim any time at all.
    if number > 1e9 {
        format!("{number:.1e}")
    } else {
        ((number * 10.0).round() / 10.0).to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_easy_to_read() {
        assert_eq!(
            [0, 999, 1000, 123_456, 1_234_567].map(count).join(" "),
            "0 999 1,000 123,456 1,234,567"
        );
        assert_eq!([0.5, 2500.0, 4e6].map(short), ["0.5", "2.5k", "4M"]);
        assert_eq!(
            [0.0, 1e-5, 0.256, 0.99999].map(percent),
            ["0%", "under 0.1%", "25.6%", "over 99.9%"]
        );
        assert_eq!(
            [0.0123, 1.5, 90.0, 150.0].map(duration),
            ["12.3 ms", "1.5 s", "90 s", "2.5 min"]
        );
    }

    #[test]
    fn long_text_is_cut() {
        assert_eq!(escape(&"<".repeat(1 << 20)), "&lt;".repeat(MOST_CHARACTERS) + "…");
    }
}
