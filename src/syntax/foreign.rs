//! Recognises the notation of papers and of other programs, and says what to write in its place.

use itertools::Itertools;

use super::names::{is_fraction, is_prime, is_superscript, word_length};
use super::{Fault, Span, marks};

pub const SIZES: &str =
    "write `A: V -> V` for a square matrix, and `A: n -> m` for one with m rows and n columns";

/// For a keyword of other languages, such as `let`, how to write the matching item.
pub fn item_for(word: &str) -> Option<&'static str> {
    Some(match word {
        "let" | "define" | "definition" => "`def NAME := TERM;`",
        "axiom" | "hypothesis" | "suppose" | "assumption" => "`assume FORMULA;`",
        "prove" | "show" | "goal" | "claim" | "proposition" | "corollary" => {
            "`theorem NAME: FORMULA;`"
        }
        "import" | "include" => "`use hilbert;` or `use \"file.op\";`",
        "var" | "variable" | "variables" => "`given A, B;`",
        "solve" => "`find X. FORMULA;`",
        _ => return None,
    })
}

/// What to say of a function that people expect and the language lacks.
pub fn missing_function(name: &str) -> Option<&'static str> {
    Some(match name {
        "exp" | "expm" => "there is no exponential: bind a name, and assume the laws that you need",
        "log" | "logm" | "ln" | "sin" | "cos" | "tan" | "lim" | "diff" | "grad" => {
            "there is no calculus: bind a name, and assume the laws that you need"
        }
        "kron" | "tensor" | "vec" => "there is no tensor (Kronecker) product",
        "norm" | "abs" => {
            "there are no operator norms: write `norm2(A)` for the squared Frobenius norm, or `s^* s` for a scalar"
        }
        "eig" | "spec" | "spectrum" | "sigma" | "σ" | "rho" | "ρ" => {
            "there are no spectra as sets: write `eigenvalue(A, s)` or `not invertible(A - s I)`"
        }
        "trace" | "Tr" => "write `tr(A)`",
        "rk" | "Rank" => "write `rank(A)`",
        "sqrtm" => "write `sqrt(A)`",
        "blkdiag" | "block_diag" => "write `diag(A, B)`",
        "Re" | "re" => "write `(A + A^*) / 2`",
        "conj" => "write `A^C`",
        "ker" | "kernel" | "null" | "im" | "image" | "ran" | "range" | "col" => {
            "there are no subspaces: write `range_le(A, B)`, `range_eq(A, B)` or `kernel_le(A, B)`"
        }
        _ => return None,
    })
}

/// Refuses kets, bras and indices in brackets, which the lexer would split into valid signs. `rest`
/// is the text from the current sign on, and `before` is the text before it.
pub(super) fn check_compound(
    before: &str,
    rest: &str,
    span: impl Fn(usize) -> Span,
) -> Result<(), Fault> {
    const LONGEST: usize = 40;
    let mut chars = rest.chars();
    let (first, inside) = (chars.next(), chars.as_str());
    let is_index = |c: char| c.is_alphanumeric() || matches!(c, ',' | ' ');
    let Some((end, last)) = (inside.char_indices().take(LONGEST)).find(|&(_, c)| !is_index(c))
    else {
        return Ok(());
    };
    let (inside, whole) = (&inside[..end], rest.len() - inside.len() + end + last.len_utf8());
    let is_word = !inside.is_empty() && !inside.contains([' ', ',']);
    let vector = || match word_length(inside) {
        0 => format!("e_{inside}"),
        _ => inside.to_owned(),
    };
    let stem = &before[before.trim_end_matches(char::is_alphanumeric).len()..];
    let (message, help) = match (first, last) {
        (Some('|'), '>' | '⟩') if is_word => {
            ("kets are not read", format!("write `{}`", vector()))
        }
        (Some('<' | '⟨'), '|') if is_word => {
            ("bras are not read", format!("write `{}^*`", vector()))
        }
        (Some('['), ']')
            if word_length(stem) > 0
                && (stem != "I" || inside.contains(','))
                && !inside.is_empty() =>
        {
            let indices = inside.split([',', ' ']).filter(|index| !index.is_empty());
            let name = [stem].into_iter().chain(indices).join("_");
            (
                "only the identity takes brackets, and there are no entries by index",
                format!("put the indices in the name, as in `{stem}_1_2`: write `{name}`"),
            )
        }
        _ => return Ok(()),
    };
    Err(Fault::new(span(whole), message).help(help))
}

/// The fault for a backslash between `before` and `text`. `span(n)` ends `n` bytes into `text`.
pub(super) fn backslash(before: &str, text: &str, span: impl Fn(usize) -> Span) -> Fault {
    let length = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let follows_term = (before.trim_end()).ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let plain = match &text[..length] {
        "dagger" | "dag" => "`^†` or `^+`",
        "ast" | "star" => "`^*`",
        "top" | "intercal" => "`^T`",
        "sharp" => "`^#`",
        "" if text.starts_with('#') => "`^#`",
        _ if length <= 1 && follows_term && !text.starts_with([',', ';', '!', '\\']) => {
            return Fault::new(span(0), "there is no left division")
                .help("write `A^-1 B` for `A\\B`, or `A^† B` for least squares");
        }
        "overline" | "bar" => "`A^C` for the conjugate of `A`",
        "forall" => "`forall`",
        "exists" => "`exists`",
        "neg" | "lnot" => "`not`",
        "land" | "wedge" => "`and`",
        "lor" | "vee" => "`or`",
        "to" | "rightarrow" | "Rightarrow" | "Longrightarrow" | "implies" => "`->`",
        "iff" | "leftrightarrow" | "Leftrightarrow" | "Longleftrightarrow" => "`<->`",
        "le" | "leq" | "preceq" => "`<=`",
        "ge" | "geq" | "succeq" => "`>=`",
        "oplus" => "`U + V` for objects, and `diag(A, B)` for operators",
        "begin" => "a block matrix as `[A, B; C, D]`",
        "ne" | "neq" => "`!=`",
        "cdot" | "circ" | "times" => "a space between the factors",
        "frac" | "tfrac" | "dfrac" => "a fraction as `1/2`",
        "left" | "right" => "plain parentheses",
        "otimes" => return sign("", "⊗", "", span(length)),
        _ => "plain text, such as `A^† B^*`, and a Greek letter as `α` or `alpha`",
    };
    Fault::new(span(length), "LaTeX is not read").help(format!("write {plain}"))
}

/// `A B + B A`, if `text` goes on like `A, B}`.
fn anticommutator(text: &str) -> Option<String> {
    let (inside, _) = text.split_once('}')?;
    let factor = |text: &str| match text.contains(['+', '-']) {
        true => format!("({})", text.trim()),
        false => text.trim().to_owned(),
    };
    let (a, b) = inside.split(',').map(factor).collect_tuple()?;
    (inside.len() < 60 && !inside.contains('\n')).then(|| format!("{a} {b} + {b} {a}"))
}

/// The fault of a sign that the language does not have, between `before` and `after`.
pub(super) fn sign(before: &str, sign: &str, after: &str, span: Span) -> Fault {
    let first = sign.chars().next().unwrap_or(' ');
    let expanded = anticommutator(after).filter(|_| sign == "{" && !before.ends_with('_'));
    let expanded = expanded.map(|sum| format!("write the anticommutator as `{sum}`"));
    let follows_colon =
        (before.trim_end().trim_end_matches(char::is_alphanumeric).trim_end()).ends_with(':');
    let help = match sign {
        _ if expanded.is_some() => expanded.as_deref().unwrap_or_default(),
        "==" | "≡" | "＝" => "write `=`",
        "==>" | "-->" | "↦" => "write `->`",
        "<==>" | "<-->" => "write `<->`",
        "<>" | "/=" | "~=" => "write `!=`",
        "!" | "~" => "write `not`",
        "/\\" => "write `and`",
        "\\/" => "write `or`",
        "**" => "write a power as `A^2`, and the adjoint as `A^*`",
        "×" if follows_colon => SIZES,
        "×" | "@" | "•" => "write a product as `A B`",
        "⊗" | "⨂" => "there is no tensor (Kronecker) product",
        "⊙" => "there is no entrywise product",
        "‖" | "∥" => {
            "there are no operator norms: write `norm2(A)` for the squared Frobenius norm"
        }
        "∫" | "∂" | "∇" => "there is no calculus",
        "⟨" | "⟩" => "write an inner product as `x^* y`",
        "—" | "―" => "write `-`",
        "⋆" | "＊" => "write the adjoint as `A^*`",
        "∃!" => "write `exists X. p(X) and forall Y. p(Y) -> Y = X`",
        "∈" => SIZES,
        "⇐" | "←" => "turn the implication round, and write `->`",
        "=<" => "write `<=`",
        "⊂" | "⊆" => "for inclusions write `range_le(A, B)` or `kernel_le(A, B)`",
        "√" => "write `sqrt(A)`",
        "∑" | "Σ" => "write `sum(k < n, TERM)`",
        "ⁿ" | "ᵏ" | "ᵐ" => "write `A^n`",
        "{" | "}" => "group with parentheses, and write an index as `A_1` or `A1`",
        "$" => "LaTeX is not read: leave out the `$`",
        "%" | "/*" => "a comment starts with `#` or `//`",
        "\"" | "“" | "”" => "a path stands in double quotes on one line: `use \"file.op\";`",
        _ if is_prime(first) => {
            "a prime ends a name; write `^T` for the transpose, `^*` for the adjoint, and a path in double quotes"
        }
        _ if is_fraction(first) => "write a fraction as `1/2`",
        _ if is_superscript(first) => marks::ALL_MARKS,
        _ if matches!(first, '␀'..='␡' | char::REPLACEMENT_CHARACTER) => {
            return Fault::new(span, "the text has a control character or a damaged one")
                .help("delete it, or save the file as plain text in UTF-8");
        }
        _ => "if it belongs to a remark, put that in a comment after `#`",
    };
    let code = if sign.is_ascii() { String::new() } else { format!(" (U+{:04X})", first as u32) };
    Fault::new(span, format!("`{sign}`{code} is not part of the language")).help(help)
}

pub(super) fn decimal(written: &str, span: Span) -> Fault {
    let places = written.split_once('.').map_or(0, |(_, places)| places.len());
    let numerator = written.replace('.', "").parse::<u64>().ok();
    let help = match numerator.zip(10u64.checked_pow(places as u32)) {
        Some((numerator, denominator)) => {
            format!("write `{}`", num_rational::Ratio::new(numerator, denominator))
        }
        None => "write a fraction, such as `1/2`".to_owned(),
    };
    Fault::new(span, "numbers are whole or fractions, never decimals").help(help)
}

/// Refuses a `^` that is followed by `raised`, which is no mark, unless that is an exponent.
pub(super) fn check_exponent(before: &str, raised: &str, span: Span) -> Result<(), Fault> {
    let mut words = before.split_whitespace().rev();
    let is_set = words.next().is_some_and(|set| word_length(set) == set.len())
        && words.next().is_some_and(|word| word == "in" || word.ends_with(':'))
        && before.rsplit(';').next().is_some_and(declares);
    match is_set {
        true => Err(Fault::new(span, "sizes are written as sorts").help(SIZES)),
        false if marks::is_symbolic(raised) => Ok(()),
        false => Err(Fault::new(span, "`^` is not followed by a mark").help(marks::advice(raised))),
    }
}

/// Whether the start of an item ends inside a list of variables.
fn declares(item: &str) -> bool {
    let list = item.rsplit('.').next().unwrap_or(item);
    list.split(|c: char| !c.is_alphabetic())
        .any(|word| matches!(word, "given" | "forall" | "exists" | "find"))
        || list.contains(['∀', '∃'])
}
