//! The user's names as Lean identifiers.
//!
//! Invariant: an identifier is one token with no dots, and differs from every name that a statement in
//! the file mentions. So it can neither end a declaration nor shadow anything.

use kernel::statement::{Statement, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::Dialect;

/// The names that definitions and theorems mention, and those that Lean treats specially.
const RESERVED: &str = "\
    𝒞 Adjoint Category Check Conjugate DirectSums Equivalent False Identities Iff Involutions Lean \
    Nat Nonempty OpProve Operators Positivity Powers Proofs Prop Rat Rationals Rings Transpose True Type \
    and_congr exists_congr forall_congr' iff_congr imp_congr not_congr or_congr ring \
    _ _hyg _inaccessible _private _root_";

/// The keywords of Lean 4.33, and Mathlib's `lemma`. They are names only between `«` and `»`.
const KEYWORDS: &str = "\
    Prop Sort StateRefT Type _ abbrev add_decl_doc assert_not_exists assert_not_imported at \
    attribute axiom bif binder_predicate break builtin_cbv_simproc builtin_cbv_simproc_decl \
    builtin_dsimproc builtin_dsimproc_decl builtin_grind_propagator builtin_initialize \
    builtin_simproc builtin_simproc_decl by by_elab calc catch cbv_eval cbv_simproc \
    cbv_simproc_decl class coinductive coinductive_fixpoint continue dbg_trace \
    declare_bitwise_int_theorems declare_bitwise_uint_theorems declare_command_config_elab \
    declare_command_config_elab_legacy declare_config_elab declare_config_elab_legacy \
    declare_core_config_elab declare_eval_bin declare_eval_bin_bitwise declare_eval_bin_bool_pred \
    declare_int_theorems declare_simp_like_tactic declare_sint_simprocs declare_syntax_cat \
    declare_term_config_elab declare_uint_simprocs declare_uint_theorems decreasing_by def \
    def_eval_config_item deprecated_module deprecated_syntax deriving do docs_to_verso dsimproc \
    dsimproc_decl elab elab_rules elab_stx_quot else end eval_prec eval_prio example exists export \
    extends finally for forall from fun generalizing grind_annotated grind_pattern \
    grind_propagator have haveI hiding idbg if import in include include_str inductive \
    inductive_fixpoint inferInstanceAs infix infixl infixr init_grind_norm init_quot initialize \
    instance leading_parser lemma let letI let_delayed let_expr let_fun let_tmp local \
    logNamedError logNamedErrorAt logNamedWarning logNamedWarningAt macro macro_rules match \
    match_expr matches max_prec meta mod_cast mut mutual namespace nat_lit no_index nofun nomatch \
    noncomputable nonrec norm_cast_add_elim notation omit opaque open partial partial_fixpoint \
    postfix prefix private protected public recommended_spelling register_builtin_option \
    register_error_explanation register_grind_attr register_label_attr register_linter_set \
    register_option register_parser_alias register_simp_attr register_sym_dsimp register_sym_simp \
    register_sym_simp_attr register_tactic_tag register_try?_tactic renaming repeat reprove return \
    run_cmd run_elab run_meta scoped seal section set_library_suggestions set_option show \
    show_panel_widgets show_term show_term_elab simproc simproc_decl sorry structure suffices \
    syntax tactic_alt tactic_extension tactic_name tactic_tag termination_by test_extern then \
    theorem throwError throwErrorAt throwNamedError throwNamedErrorAt trailing_parser try \
    unif_hint universe unless unlock_limits unsafe unseal until using variable where while with \
    with_weak_namespace without_expected_type";

/// The identifiers that are in use in one scope.
#[derive(Clone, Default)]
pub struct Identifiers(FxHashSet<String>);

impl Identifiers {
    /// Takes the name, with as many primes as it needs to be new.
    pub fn fresh(&mut self, name: &str) -> String {
        let is_safe = |c: char| !c.is_whitespace() && !c.is_control() && !"«»".contains(c);
        let mut name: String = name.chars().map(|c| if is_safe(c) { c } else { '_' }).collect();
        loop {
            let identifier = escaped(&name);
            if !RESERVED.split(' ').any(|one| one == name) && self.0.insert(identifier.clone()) {
                return identifier;
            }
            name.push('\'');
        }
    }

    pub fn contains(&self, identifier: &str) -> bool {
        self.0.contains(identifier)
    }
}

fn escaped(name: &str) -> String {
    let is_letter =
        |c| matches!(c, 'a'..='z' | 'A'..='Z' | '_' | 'α'..='ω' | 'Α'..='Ω') && !"λΠΣ".contains(c);
    let is_plain = name.starts_with(is_letter)
        && name.chars().all(|c| is_letter(c) || c.is_ascii_digit() || c == '\'')
        && !KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_plain { name.to_owned() } else { format!("«{name}»") }
}

/// The Lean text for each symbol of a statement, by its id.
#[derive(Clone)]
pub struct Symbols {
    pub objects: Vec<String>,
    pub variables: Vec<String>,
    pub functions: Vec<String>,
}

impl Symbols {
    /// The user's names. Variables that share a name keep sharing it, and an operator keeps its name
    /// where an object has the same.
    pub fn named(statement: &Statement, identifiers: &mut Identifiers, dialect: Dialect) -> Self {
        let mut shared = FxHashMap::default();
        let variables = statement.variables.iter().map(|variable| {
            shared
                .entry(&variable.name)
                .or_insert_with(|| identifiers.fresh(&variable.name))
                .clone()
        });
        Self {
            variables: variables.collect(),
            functions: statement.functions.iter().map(|one| identifiers.fresh(&one.name)).collect(),
            objects: match dialect {
                Dialect::Operators => {
                    statement.objects.iter().map(|one| identifiers.fresh(&one.name)).collect()
                }
                Dialect::Rings => vec!["()".to_owned(); statement.objects.len()],
            },
        }
    }

    /// Numbered names, for a proof.
    pub fn numbered(statement: &Statement) -> Self {
        let names = |stem: &str, count| (0..count).map(|at| format!("{stem}{at}")).collect();
        Self {
            objects: names("Y", statement.objects.len()),
            variables: names("y", statement.variables.len()),
            functions: names("f", statement.functions.len()),
        }
    }

    pub fn variable(&self, id: VariableId) -> &str {
        &self.variables[id.0 as usize]
    }
}
