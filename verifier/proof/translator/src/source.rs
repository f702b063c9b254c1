//! Checks that a Rust file reads the same to us and to rustc, and the same in every build.
//!
//! The other guards rest on that: they look at our tokens, and at rustc's account of one build. This
//! check sees every token, also in the places that the translation has no use for.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// These words bring in code from elsewhere, or make it depend on the build. So does each word that
/// starts with one of `FORBIDDEN_STARTS`.
const FORBIDDEN: [&str; 5] = ["env", "extern", "macro_rules", "option_env", "unsafe"];
const FORBIDDEN_STARTS: [&str; 3] = ["cfg", "debug_assert", "include"];
const ATTRIBUTES: [&str; 7] =
    ["cold", "derive", "doc", "forbid", "inline", "non_exhaustive", "repr"];

/// Returns the file's tokens.
pub fn check(text: &str) -> Result<TokenStream, String> {
    // rustc may skip another first line as a shebang, by rules of its own.
    if !text.starts_with("//!") {
        return Err("the file does not start with //!".into());
    }
    let tokens: TokenStream = text.parse().map_err(|_| "this is not Rust")?;
    check_each(tokens.clone(), &check_token)?;
    Ok(tokens)
}

/// Calls `check` on each token at any depth, together with those that follow it in its brackets.
pub fn check_each(
    stream: TokenStream,
    check: &impl Fn(&[TokenTree]) -> Result<(), String>,
) -> Result<(), String> {
    let tokens = Vec::from_iter(stream);
    for (at, token) in tokens.iter().enumerate() {
        let line = token.span().start().line;
        check(&tokens[at..]).map_err(|cause| format!("line {line}: {cause}"))?;
        if let TokenTree::Group(group) = token {
            check_each(group.stream(), check)?;
        }
    }
    Ok(())
}

/// A name without the `r#` that may stand before it, or a mark. Other tokens have no text here.
pub fn word(token: &TokenTree) -> String {
    match token {
        TokenTree::Ident(name) => name.to_string().trim_start_matches("r#").into(),
        TokenTree::Punct(mark) => mark.to_string(),
        _ => String::new(),
    }
}

fn check_token(tokens: &[TokenTree]) -> Result<(), String> {
    let word = word(&tokens[0]);
    // rustc takes some different spellings for one name.
    if !word.is_ascii() {
        return Err(format!("the name {word} is not ASCII"));
    }
    let has_forbidden_start = FORBIDDEN_STARTS.iter().any(|start| word.starts_with(start));
    // A function may have such a name.
    let is_function = matches!(tokens.get(1), Some(TokenTree::Group(next))
        if next.delimiter() == Delimiter::Parenthesis);
    if !is_function && (has_forbidden_start || FORBIDDEN.contains(&word.as_str())) {
        return Err(format!("the word {word} is forbidden"));
    }
    if word == "#" && !is_known_attribute(&tokens[1..]) {
        return Err("this attribute is forbidden".into());
    }
    Ok(())
}

fn is_known_attribute(tokens: &[TokenTree]) -> bool {
    match tokens.iter().find(|token| word(token) != "!") {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => {
            let words = Vec::from_iter(group.stream().into_iter().map(|token| word(&token)));
            let is_path = words.contains(&":".into());
            !is_path && words.first().is_some_and(|name| ATTRIBUTES.contains(&name.as_str()))
        }
        _ => false,
    }
}
