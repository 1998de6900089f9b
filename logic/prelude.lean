/-!
# The prelude of opprove

Part 1 says what the theorems are about, and so is part of their statements. Part 2 is a checker for
identities between operators, proved correct here. No statement mentions it, so it need not be read.
Part 3 adds direct sums to both. An exported file has only those named sections that it needs.
-/

set_option autoImplicit false
set_option linter.all false
set_option linter.checkUnivs false
set_option genSizeOf false
set_option genInjectivity false
set_option genCtorIdx false

namespace OpProve
open Lean.Grind
universe u v

/-! ## Part 1: operators -/

namespace Notation end Notation
open Notation

/-- Objects, and operators between them that can be added and multiplied: a preadditive semicategory.
Matrices are an example, with the sizes as objects. `IntModule` is Lean's class of abelian groups. -/
structure Category where
  Obj : Type u
  /-- `Hom U V` is the type of the operators from `U` to `V`. -/
  Hom : Obj → Obj → Type v
  group : ∀ U V, IntModule (Hom U V)
  /-- The product `a * b`, which applies `b` first. -/
  mul : ∀ {U V W}, Hom V W → Hom U V → Hom U W
  mul_assoc : ∀ {T U V W} (a : Hom V W) (b : Hom U V) (c : Hom T U), mul (mul a b) c = mul a (mul b c)
  add_mul : ∀ {U V W} (a b : Hom V W) (c : Hom U V), mul (a + b) c = mul a c + mul b c
  mul_add : ∀ {U V W} (a : Hom V W) (b c : Hom U V), mul a (b + c) = mul a b + mul a c

variable {𝒞 : Category.{u, v}} {T U V W : 𝒞.Obj}
instance : IntModule (𝒞.Hom U V) := 𝒞.group U V
instance : HMul (𝒞.Hom V W) (𝒞.Hom U V) (𝒞.Hom U W) := ⟨𝒞.mul⟩

section Identities
/-- Each object `U` has an identity, `𝟙 U`. -/
class Identities (𝒞 : Category.{u, v}) where
  one : ∀ U, 𝒞.Hom U U
  one_mul : ∀ {U V} (a : 𝒞.Hom U V), one V * a = a
  mul_one : ∀ {U V} (a : 𝒞.Hom U V), a * one U = a
namespace Notation scoped prefix:max "𝟙 " => Identities.one end Notation
end Identities

section Powers
/-- The powers `a ^ n`. No theorem has the exponent 0. Every category has them: see `Powers.iterated`. -/
class Powers (𝒞 : Category.{u, v}) where
  pow : ∀ {U}, 𝒞.Hom U U → Nat → 𝒞.Hom U U
  pow_one : ∀ {U} (a : 𝒞.Hom U U), pow a 1 = a
  pow_succ : ∀ {U} (a : 𝒞.Hom U U) (n), pow a (n + 2) = pow a (n + 1) * a
instance [Powers 𝒞] : HPow (𝒞.Hom U U) Nat (𝒞.Hom U U) := ⟨Powers.pow⟩

@[reducible] def Powers.iterated (𝒞 : Category.{u, v}) : Powers 𝒞 :=
  ⟨fun a n => (n - 1).repeat (· * a) a, fun _ => rfl, fun _ _ => rfl⟩
end Powers

section Rationals
/-- Multiples `q • a` by fractions: the operators between two objects form a vector space over `Rat`. -/
class Rationals (𝒞 : Category.{u, v}) where
  smul : ∀ {U V}, Rat → 𝒞.Hom U V → 𝒞.Hom U V
  den_smul : ∀ {U V} (q : Rat) (a : 𝒞.Hom U V), (q.den : Int) • smul q a = q.num • a
  cancel : ∀ {U V} (n : Int) (a : 𝒞.Hom U V), n ≠ 0 → n • a = 0 → a = 0
instance [Rationals 𝒞] : SMul Rat (𝒞.Hom U V) := ⟨Rationals.smul⟩
end Rationals

/-- An additive involution that reverses products. -/
structure Reversal (𝒞 : Category.{u, v}) where
  map : ∀ {U V}, 𝒞.Hom U V → 𝒞.Hom V U
  map_map : ∀ {U V} (a : 𝒞.Hom U V), map (map a) = a
  map_add : ∀ {U V} (a b : 𝒞.Hom U V), map (a + b) = map a + map b
  map_mul : ∀ {U V W} (a : 𝒞.Hom V W) (b : 𝒞.Hom U V), map (a * b) = map b * map a

section Adjoint
/-- The adjoint `aᴴ`. -/
class Adjoint (𝒞 : Category.{u, v}) where
  reversal : Reversal 𝒞
namespace Notation scoped postfix:max "ᴴ" => Reversal.map Adjoint.reversal end Notation
end Adjoint

section Transpose
/-- The transpose `aᵀ`. -/
class Transpose (𝒞 : Category.{u, v}) where
  reversal : Reversal 𝒞
namespace Notation scoped postfix:max "ᵀ" => Reversal.map Transpose.reversal end Notation
end Transpose

section Conjugate
/-- The conjugate `aᶜ`: an additive involution that keeps the order of products. -/
class Conjugate (𝒞 : Category.{u, v}) where
  map : ∀ {U V}, 𝒞.Hom U V → 𝒞.Hom U V
  map_map : ∀ {U V} (a : 𝒞.Hom U V), map (map a) = a
  map_add : ∀ {U V} (a b : 𝒞.Hom U V), map (a + b) = map a + map b
  map_mul : ∀ {U V W} (a : 𝒞.Hom V W) (b : 𝒞.Hom U V), map (a * b) = map a * map b
namespace Notation scoped postfix:max "ᶜ" => Conjugate.map end Notation
end Conjugate

section Involutions
/-- Any two of the three involutions compose to the third. -/
class Involutions (𝒞 : Category.{u, v}) [Adjoint 𝒞] [Transpose 𝒞] [Conjugate 𝒞] : Prop where
  compose : ∀ {U V} (a : 𝒞.Hom U V), aᴴᵀ = aᶜ
end Involutions

section Positivity
/-- Some operators are positive semidefinite, and `a ≥ b` says that `a - b` is. A theorem that needs
more laws than these has them as hypotheses. -/
class Positivity (𝒞 : Category.{u, v}) [Identities 𝒞] [Rationals 𝒞] [Adjoint 𝒞] where
  Positive : ∀ {U}, 𝒞.Hom U U → Prop
  zero : ∀ U, Positive (0 : 𝒞.Hom U U)
  one : ∀ U, Positive (𝟙 U)
  add : ∀ {U} {a b : 𝒞.Hom U U}, Positive a → Positive b → Positive (a + b)
  smul : ∀ {U} {a : 𝒞.Hom U U} (q : Rat), 0 < q → Positive a → Positive (q • a)
  congruent : ∀ {U V} {a : 𝒞.Hom V V} (f : 𝒞.Hom U V), Positive a → Positive (fᴴ * a * f)
instance [Identities 𝒞] [Rationals 𝒞] [Adjoint 𝒞] [Positivity 𝒞] : LE (𝒞.Hom U U) :=
  ⟨fun b a => Positivity.Positive (a - b)⟩
end Positivity

section Chains
/-- The formulas are all true or all false. -/
def Equivalent (formulas : List Prop) : Prop := ∀ p ∈ formulas, ∀ q ∈ formulas, p → q
end Chains

section Rings
/-- A ring, as the operators from one object to itself. -/
def ring (R : Type v) [Ring R] : Category.{0, v} :=
  ⟨Unit, fun _ _ => R, fun _ _ => inferInstance, (· * ·),
    Semiring.mul_assoc, Semiring.right_distrib, Semiring.left_distrib⟩

namespace InRing
variable {R : Type v} [Ring R]
section Identities
scoped instance : Identities (ring R) :=
  ⟨fun _ => (1 : R), Semiring.one_mul (α := R), Semiring.mul_one (α := R)⟩
end Identities
section Powers
scoped instance : Powers (ring R) :=
  ⟨fun (a : R) n => a ^ n, Semiring.pow_one (α := R), fun (a : R) n => Semiring.pow_succ a (n + 1)⟩
end Powers
scoped instance : Nonempty (ring R).Obj := ⟨()⟩
section Rationals
scoped instance [h : Rationals (ring R)] : SMul Rat R := ⟨h.smul (U := ()) (V := ())⟩
end Rationals
section Adjoint
def adjoint [h : Adjoint (ring R)] (a : R) : R := h.reversal.map (U := ()) (V := ()) a
scoped postfix:max "ᴴ" => adjoint
end Adjoint
section Transpose
def transpose [h : Transpose (ring R)] (a : R) : R := h.reversal.map (U := ()) (V := ()) a
scoped postfix:max "ᵀ" => transpose
end Transpose
section Conjugate
def conjugate [h : Conjugate (ring R)] (a : R) : R := h.map (U := ()) (V := ()) a
scoped postfix:max "ᶜ" => conjugate
end Conjugate
end InRing
end Rings

/-! ## Part 2: the checker

An identity is checked by computation with polynomials. They are plain data, on which Lean's kernel
computes with no help from the compiler. Its fast operations are those on natural numbers, so a word is
one number, and the inner loops call `Nat.add`, `List.rec` and the like directly.
-/

namespace Check

/-! ### Logic -/

section
variable {p q r : Prop} {α : Sort u} {F : α → Prop}
theorem not_left (h : ¬(p ∨ q)) : ¬p := fun a => h (.inl a)
theorem not_right (h : ¬(p ∨ q)) : ¬q := fun a => h (.inr a)
theorem premise (h : ¬(p → q)) : p := Classical.byContradiction fun n => h fun a => (n a).elim
theorem not_conclusion (h : ¬(p → q)) : ¬q := fun b => h fun _ => b
theorem no_witness (h : ¬∃ x, F x) (x : α) : ¬F x := fun a => h ⟨x, a⟩
theorem name (a : α) (rest : ∀ x, a = x → False) : False := rest a rfl
theorem witness [Nonempty α] (F : α → Prop) (rest : ∀ x, ((∃ y, F y) → F x) → False) : False :=
  rest (Classical.epsilon F) Classical.epsilon_spec
theorem exception [Nonempty α] (F : α → Prop) (rest : ∀ x, ((¬∀ y, F y) → ¬F x) → False) : False :=
  witness (¬F ·) fun x h => rest x fun g => h (Classical.not_forall.mp g)
theorem convert (h : p) (e : p ↔ q) : q := e.mp h
theorem every_object {F : Unit → Prop} (h : F () ↔ p) : (∀ U, F U) ↔ p :=
  ⟨fun g => h.mp (g ()), fun g _ => h.mpr g⟩
theorem some_object {F : Unit → Prop} (h : F () ↔ p) : (∃ U, F U) ↔ p :=
  ⟨fun ⟨_, g⟩ => h.mp g, fun g => ⟨(), h.mpr g⟩⟩

section Chains
/-- Each formula from `p` on implies the next, and the last implies `q`. -/
def Chain (p q : Prop) : List Prop → Prop
  | [] => p → q
  | r :: rest => (p → r) ∧ Chain r q rest

theorem Chain.between : ∀ {rest p}, Chain p q rest → ∀ r ∈ p :: rest, (p → r) ∧ (r → q)
  | [], _, h, _, .head _ => ⟨id, h⟩
  | _ :: _, _, h, _, .head _ => ⟨id, (between h.2 _ (.head _)).2 ∘ h.1⟩
  | _ :: _, _, h, r, .tail _ m => (between h.2 r m).imp_left (· ∘ h.1)

theorem Chain.of : ∀ {rest p}, (∀ a ∈ p :: rest, (a → q) ∧ (q → a)) → Chain p q rest
  | [], _, h => (h _ (.head _)).1
  | _ :: _, _, h => ⟨(h _ (.tail _ (.head _))).2 ∘ (h _ (.head _)).1, of fun a m => h a (.tail _ m)⟩

theorem chain {rest} : Equivalent (p :: rest) ↔ Chain p p rest :=
  ⟨fun h => .of fun a m => ⟨h a m p (.head _), h p (.head _) a m⟩,
    fun h a m b n => (h.between b n).1 ∘ (h.between a m).2⟩
theorem no_members : ([] : List Prop) = [] := rfl
theorem same_members {these those} (h : p ↔ q) (e : these = those) : p :: these = q :: those := propext h ▸ e ▸ rfl
theorem same_chain {these those} (e : these = those) : Equivalent these ↔ Equivalent those := e ▸ .rfl
end Chains
end

/-! ### Algebra -/

instance : Nonempty (𝒞.Hom U V) := ⟨0⟩
theorem assoc (a : 𝒞.Hom V W) (b : 𝒞.Hom U V) (c : 𝒞.Hom T U) : a * b * c = a * (b * c) :=
  𝒞.mul_assoc a b c

section
variable {M N : Type v} [IntModule M] [IntModule N] {f : M → N}
def Additive (f : M → N) : Prop := ∀ a b, f (a + b) = f a + f b
theorem Additive.zero (h : Additive f) : f 0 = 0 :=
  (AddCommGroup.add_right_inj (f 0) _ _).mp (by rw [← h, AddCommMonoid.add_zero, AddCommMonoid.add_zero])
theorem Additive.neg (h : Additive f) (a : M) : f (-a) = -f a :=
  (AddCommGroup.add_left_inj (f a)).mp
    (by rw [← h, AddCommGroup.neg_add_cancel, AddCommGroup.neg_add_cancel, h.zero])
theorem Additive.smul (h : Additive f) (c : Int) (a : M) : f (c • a) = c • f a := by
  have natural (n : Nat) : f ((n : Int) • a) = (n : Int) • f a := by
    induction n with
    | zero => rw [Int.natCast_zero, IntModule.zero_zsmul, IntModule.zero_zsmul, h.zero]
    | succ n ih => simp only [Int.natCast_succ, IntModule.add_zsmul, h _ a, ih, IntModule.one_zsmul]
  obtain ⟨n, rfl | rfl⟩ := Int.eq_nat_or_neg c
  · exact natural n
  · rw [IntModule.neg_zsmul, IntModule.neg_zsmul, h.neg, natural]
end
theorem onLeft (a : 𝒞.Hom V W) : Additive fun x : 𝒞.Hom U V => a * x := 𝒞.mul_add a
theorem onRight (a : 𝒞.Hom U V) : Additive fun x : 𝒞.Hom V W => x * a := fun x y => 𝒞.add_mul x y a

section Positivity
theorem same_sign [Identities 𝒞] [Rationals 𝒞] [Adjoint 𝒞] [Positivity 𝒞] {a b : 𝒞.Hom U U} (e : a = b) :
    Positivity.Positive a ↔ Positivity.Positive b := e ▸ .rfl
end Positivity

def IsIdentity (e : 𝒞.Hom U U) : Prop :=
  (∀ T (a : 𝒞.Hom T U), e * a = a) ∧ ∀ V (a : 𝒞.Hom U V), a * e = a

/-- An equation may be divided by `k`. -/
def Cancels (𝒞 : Category.{u, v}) (k : Int) : Prop := ∀ U V (a : 𝒞.Hom U V), k • a = 0 → a = 0
theorem Cancels.one : Cancels 𝒞 1 := fun _ _ a h => (IntModule.one_zsmul a).symm.trans h
theorem Cancels.neg {k} (h : Cancels 𝒞 k) : Cancels 𝒞 (-k) := fun _ _ a e =>
  h _ _ a ((AddCommGroup.neg_eq_zero _).mp (IntModule.neg_zsmul k a ▸ e))
theorem Cancels.mul {k l} (h : Cancels 𝒞 k) (g : Cancels 𝒞 l) : Cancels 𝒞 (k * l) := fun _ _ a e =>
  g _ _ a (h _ _ _ (IntModule.mul_zsmul k l a ▸ e))
theorem Cancels.iff {k} (h : Cancels 𝒞 k) {a : 𝒞.Hom U V} : k • a = 0 ↔ a = 0 :=
  ⟨h _ _ a, fun e => (congrArg _ e).trans (IntModule.zsmul_zero k)⟩

/-! ### Words

The letter `4 n` is operator number `n`, and the next three are its adjoint, transpose and conjugate.
A word is its length, and the number that has its letters as digits in base 65536, the first one lowest.
Long words are halved, which keeps the recursion shallow.
-/

/-- `f n`, with `n` evaluated first, so that the kernel finds equal calls in its cache. -/
noncomputable def strict {α : Type} (n : Nat) (f : Nat → α) : α := n.rec (f 0) fun m _ => f m.succ
theorem strict_eq {α} (n) (f : Nat → α) : strict n f = f n := by cases n <;> rfl

noncomputable def letters : Nat → Nat → List Nat
  | 0, _ => []
  | n + 1, w => w % 65536 :: letters n (w / 65536)
noncomputable def take (n w : Nat) : Nat := w.mod (Nat.pow 65536 n)
noncomputable def drop (n w : Nat) : Nat := w.div (Nat.pow 65536 n)
noncomputable def join (n v w : Nat) : Nat := (take n v).add ((Nat.pow 65536 n).mul w)

theorem letters_take : ∀ n w, letters n (take n w) = letters n w
  | 0, _ => rfl
  | n + 1, w => by
    show w % 65536 ^ (n + 1) % 65536 :: letters n (w % 65536 ^ (n + 1) / 65536) = _
    rw [Nat.pow_succ', Nat.mod_mul_right_mod, Nat.mod_mul_right_div_self]
    exact congrArg _ (letters_take n _)
theorem letters_add (m) : ∀ n w, letters (n + m) w = letters n (take n w) ++ letters m (drop n w)
  | 0, w => by rw [Nat.zero_add]; exact congrArg _ (Nat.div_one w).symm
  | n + 1, w => by
    rw [Nat.succ_add, letters_take, letters, letters_add m n, letters_take]
    show _ :: (_ ++ letters m (w / 65536 / 65536 ^ n)) = _ :: (_ ++ letters m (w / 65536 ^ (n + 1)))
    rw [Nat.div_div_eq_div_mul, Nat.pow_succ']
theorem letters_join (n m v w) : letters (n + m) (join n v w) = letters n v ++ letters m w := by
  have size : 0 < 65536 ^ n := Nat.pow_pos (by decide)
  rw [letters_add, ← letters_take n v]
  show letters n ((v % 65536 ^ n + 65536 ^ n * w) % 65536 ^ n)
    ++ letters m ((v % 65536 ^ n + 65536 ^ n * w) / 65536 ^ n) = _
  rw [Nat.add_mul_mod_self_left, Nat.mod_mod, Nat.add_mul_div_left _ _ size, Nat.mod_div_self, Nat.zero_add]; rfl

/-- The image of a letter under involution number `k`. -/
noncomputable def flip (k i : Nat) : Nat := i ^^^ k % 4

/-- The image of a word under involution number `k`. The fuel must be at least its length. -/
noncomputable def image (k : Nat) (reverses : Bool) (fuel : Nat) : Nat → Nat → Nat :=
  fuel.rec (fun _ _ => 0) fun _ image n w => (n.ble 1).rec
    (strict (n.div 2) fun h => strict (n.sub h) fun r =>
      strict (strict (take h w) (image h)) fun a => strict (strict (drop h w) (image r)) fun b =>
        reverses.rec (join h a b) (join r b a))
    (flip k (w % 65536))

theorem letters_image (k reverses) : ∀ fuel n w, n ≤ fuel → letters n (image k reverses fuel n w) =
    (bif reverses then (letters n w).reverse else letters n w).map (flip k)
  | _, 0, _, _ => by cases reverses <;> rfl
  | _ + 1, 1, w, _ => by
    have : flip k (w % 65536) % 65536 = flip k (w % 65536) := Nat.mod_eq_of_lt <| Nat.xor_lt_two_pow (n := 16)
      (Nat.mod_lt _ (by decide)) (Nat.lt_trans (Nat.mod_lt _ (by decide)) (by decide))
    cases reverses <;> exact congrArg ([·]) this
  | fuel + 1, n + 2, w, enough => by
    have less {m} (h : m < n + 2) : m ≤ fuel := Nat.le_of_lt_succ (Nat.lt_of_lt_of_le h enough)
    show letters _ (strict ((n + 2) / 2) fun h => strict (n + 2 - h) fun r =>
      strict (strict (take h w) (image k reverses fuel h)) fun a =>
      strict (strict (drop h w) (image k reverses fuel r)) fun b => reverses.rec (join h a b) (join r b a)) = _
    simp only [strict_eq]
    have a := letters_image k reverses fuel ((n + 2) / 2) (take ((n + 2) / 2) w)
      (less (Nat.div_lt_self (Nat.succ_pos _) (by decide)))
    have b := letters_image k reverses fuel (n + 2 - (n + 2) / 2) (drop ((n + 2) / 2) w)
      (less (Nat.sub_lt (Nat.succ_pos _) (Nat.div_pos (Nat.le_add_left 2 n) (by decide))))
    have e := Nat.add_sub_cancel' (Nat.div_le_self (n + 2) 2)
    generalize (n + 2) / 2 = h at a b e ⊢
    generalize n + 2 - h = r at b e ⊢
    rw [← e, letters_add r h w]
    cases reverses
    · exact (letters_join ..).trans (by rw [a, b]; exact List.map_append.symm)
    · rw [Nat.add_comm]; exact (letters_join ..).trans (by rw [a, b]; exact List.map_append.symm.trans (congrArg _ List.reverse_append.symm))

/-- What the checker knows of a proof's operators. The digits of `sorts` are the numbers of the source
and of the target of each. With `divides`, any equation may be divided by any integer but 0. -/
structure Signature where
  sorts : Nat
  divides : Bool

noncomputable def Signature.digit (σ : Signature) (n : Nat) : Nat := take 1 (drop n σ.sorts)
noncomputable def Signature.source (σ : Signature) (i : Nat) : Nat := σ.digit (i / 4 * 2 + (i % 4 + 1) / 2 % 2)
noncomputable def Signature.target (σ : Signature) (i : Nat) : Nat := σ.digit (i / 4 * 2 + (i % 4 + 3) / 2 % 2)

/-- Whether a word that is not empty leads from object `s` to object `t`. -/
noncomputable def Signature.leads (σ : Signature) (fuel : Nat) : (n w s t : Nat) → Bool :=
  fuel.rec (fun _ _ _ _ => false) fun _ leads n w s t => (n.beq 1).rec
    (strict (n.div 2) fun h => strict (n.sub h) fun r => strict (take h w) fun a => strict (drop h w) fun b =>
      strict (strict (take 1 b) σ.target) fun m => (leads h a m t).rec false (leads r b s m))
    (strict (w.mod 65536) fun i => ((σ.source i).beq s).rec false ((σ.target i).beq t))

/-! ### What words denote -/

structure Arrow (𝒞 : Category.{u, v}) where
  (source target : 𝒞.Obj)
  operator : 𝒞.Hom source target

/-- The three involutions. One that the category lacks sends everything to zero. -/
structure Images (𝒞 : Category.{u, v}) where
  adjoint : ∀ {U V}, 𝒞.Hom U V → 𝒞.Hom V U := fun _ => 0
  transpose : ∀ {U V}, 𝒞.Hom U V → 𝒞.Hom V U := fun _ => 0
  conjugate : ∀ {U V}, 𝒞.Hom U V → 𝒞.Hom U V := fun _ => 0

noncomputable def Images.of (G : Images 𝒞) (a : 𝒞.Hom U V) : Nat → Arrow 𝒞
  | 0 => ⟨U, V, a⟩
  | 1 => ⟨V, U, G.adjoint a⟩
  | 2 => ⟨V, U, G.transpose a⟩
  | _ => ⟨U, V, G.conjugate a⟩

/-- The operators from number `n` on. -/
inductive Letters (σ : Signature) (object : Nat → 𝒞.Obj) : Nat → Type (max u v)
  | nil {n} : Letters σ object n
  | cons (n) : 𝒞.Hom (object (σ.digit (n * 2))) (object (σ.digit (n * 2 + 1))) →
      Letters σ object (n + 1) → Letters σ object n

noncomputable def Letters.get {σ} {object : Nat → 𝒞.Obj} {m} (list : Letters σ object m) (n : Nat) :
    𝒞.Hom (object (σ.digit (n * 2))) (object (σ.digit (n * 2 + 1))) :=
  list.rec 0 fun m a _ rest => if e : m = n then e ▸ a else rest

/-- The objects and operators of a proof. -/
structure Alphabet (𝒞 : Category.{u, v}) (σ : Signature) where
  object : Nat → 𝒞.Obj
  operators : Letters σ object 1
  images : Images 𝒞
  cancels : σ.divides = true → ∀ k, k ≠ 0 → Cancels 𝒞 k

variable {σ : Signature} {E : Alphabet 𝒞 σ}

section Rationals
theorem cancels [Rationals 𝒞] {p : Prop} (_ : p) (k) (h : k ≠ 0) : Cancels 𝒞 k :=
  fun _ _ a => Rationals.cancel k a h
end Rationals

noncomputable def Alphabet.letter (E : Alphabet 𝒞 σ) (i : Nat) : Arrow 𝒞 :=
  E.images.of (E.operators.get (i / 4)) (i % 4)

theorem four {F : Nat → Prop} (a : F 0) (b : F 1) (c : F 2) (d : F 3) : ∀ j, j < 4 → F j :=
  Nat.forall_lt_succ_right.mpr ⟨Nat.forall_lt_succ_right.mpr ⟨Nat.forall_lt_succ_right.mpr
    ⟨fun _ h => Nat.lt_one_iff.mp h ▸ a, b⟩, c⟩, d⟩

theorem Alphabet.letter_sort (E : Alphabet 𝒞 σ) (i) :
    ∃ a, E.letter i = ⟨E.object (σ.source i), E.object (σ.target i), a⟩ := by
  unfold letter Signature.source Signature.target
  have small := Nat.mod_lt i (y := 4) (by decide)
  generalize i % 4 = j at small ⊢
  revert j
  exact four ⟨_, rfl⟩ ⟨_, rfl⟩ ⟨_, rfl⟩ ⟨_, rfl⟩

inductive Word (E : Alphabet 𝒞 σ) : List Nat → ∀ {U V : 𝒞.Obj}, 𝒞.Hom U V → Prop
  | empty {U : 𝒞.Obj} {e : 𝒞.Hom U U} : IsIdentity e → Word E [] e
  | letter {i} {U V : 𝒞.Obj} {a : 𝒞.Hom U V} : E.letter i = ⟨U, V, a⟩ → Word E [i] a
  | cons {i w} {U V W : 𝒞.Obj} {a : 𝒞.Hom V W} {x : 𝒞.Hom U V} :
      E.letter i = ⟨V, W, a⟩ → Word E w x → Word E (i :: w) (a * x)

theorem Word.unique {w} {x : 𝒞.Hom U V} (h : Word E w x) :
    ∀ {W} {y : 𝒞.Hom U W}, Word E w y → (⟨U, V, x⟩ : Arrow 𝒞) = ⟨U, W, y⟩ := by
  induction h with intro W y g
  | @empty U e h => cases g with | empty g => rw [← g.2 _ e, h.1]
  | letter h => cases g with
    | letter g => exact h.symm.trans g
    | cons g k => cases k with | empty k => rw [k.2]; exact h.symm.trans g
  | cons h k ih => cases g with
    | letter g => cases k with | empty k => rw [k.2]; exact h.symm.trans g
    | cons g l => cases ih l; cases h.symm.trans g; rfl

theorem Word.mul {v w} {a : 𝒞.Hom V W} (h : Word E v a) :
    ∀ {U} {b : 𝒞.Hom U V}, Word E w b → Word E (v ++ w) (a * b) := by
  induction h with intro U b g
  | empty h => rw [h.1]; exact g
  | letter h => exact .cons h g
  | cons h _ ih => rw [assoc]; exact .cons h (ih g)

theorem Word.of_leads : ∀ {fuel n w s t}, σ.leads fuel n w s t = true →
    ∃ x : 𝒞.Hom (E.object s) (E.object t), Word E (letters n w) x := by
  have both {a b : Bool} (h : a.rec false b = true) : a = true ∧ b = true := by cases a; cases h; exact ⟨rfl, h⟩
  intro fuel
  induction fuel with
  | zero => nofun
  | succ fuel ih =>
    intro n w s t h
    unfold Signature.leads at h
    dsimp only at h
    cases e : n.beq 1 <;> rw [e] at h <;> dsimp only at h
    · iterate 5 rw [strict_eq] at h
      obtain ⟨_, a⟩ := ih (both h).1
      obtain ⟨_, b⟩ := ih (both h).2
      exact ⟨_, Nat.add_sub_cancel' (Nat.div_le_self n 2) ▸ letters_add .. ▸ a.mul b⟩
    · rw [strict_eq] at h
      cases Nat.eq_of_beq_eq_true e
      cases Nat.eq_of_beq_eq_true (both h).1
      cases Nat.eq_of_beq_eq_true (both h).2
      exact (E.letter_sort _).imp fun _ => .letter

/-! ### Polynomials

They are kept sorted by word. The proofs below do not rest on that: a wrong order can only make a check fail.
-/

structure Monomial where
  coefficient : Int
  (length word : Nat)
abbrev Polynomial := List Monomial

noncomputable def add (p : Polynomial) : Polynomial → Polynomial :=
  p.rec id fun s p add q => q.rec (s :: p) fun t q rest => (s.word.ble t.word).rec (t :: rest)
    (((s.word.beq t.word).rec false (s.length.beq t.length) : Bool).rec (s :: add (t :: q))
      (bif (s.coefficient.add t.coefficient).beq' 0 then add q
        else ⟨s.coefficient.add t.coefficient, s.length, s.word⟩ :: add q))

noncomputable def addPairs : List Polynomial → List Polynomial
  | p :: q :: rest => add p q :: addPairs rest
  | short => short

noncomputable def total (summands : List Polynomial) (fuel := 64) : Polynomial :=
  match fuel, summands with
  | _ + 1, [p] => p
  | fuel + 1, p :: rest => total (addPairs (p :: rest)) fuel
  | _, summands => summands.flatten

/-- Multiplies the coefficients by `k`, and applies `length` and `word` to the words. -/
noncomputable def transform (k : Int) (length : Nat → Nat) (word : Nat → Nat → Nat) (p : Polynomial) : Polynomial :=
  (k.beq' 0).rec (p.rec [] fun t _ rest =>
    strict t.length fun n => strict (word n t.word) fun w => ⟨k.mul t.coefficient, length n, w⟩ :: rest) []

noncomputable def scale (k : Int) : Polynomial → Polynomial := transform k id fun _ w => w
noncomputable def mul (p q : Polynomial) : Polynomial :=
  total (p.map fun s => transform s.coefficient s.length.add (fun _ => join s.length s.word) q)
noncomputable def involute (k : Nat) (reverses : Bool) (p : Polynomial) : Polynomial :=
  total ((transform 1 id (fun n => image k reverses n n) p).map ([·]))

/-- `p` has the value `x`. -/
inductive Value (E : Alphabet 𝒞 σ) {U V : 𝒞.Obj} : Polynomial → 𝒞.Hom U V → Prop
  | zero : Value E [] 0
  | cons {p x y} (t : Monomial) : Word E (letters t.length t.word) x → Value E p y →
      Value E (t :: p) (t.coefficient • x + y)

namespace Value
variable {p q : Polynomial} {x y : 𝒞.Hom U V}
theorem cast (h : Value E p x) (e : x = y) : Value E p y := e ▸ h
theorem uncons {t} (h : Value E (t :: p) x) :
    ∃ a b : 𝒞.Hom U V, Word E (letters t.length t.word) a ∧ Value E p b ∧ x = t.coefficient • a + b := by
  cases h with | cons _ a b => exact ⟨_, _, a, b, rfl⟩
theorem unique (h : Value E p x) : ∀ {y}, Value E p y → x = y := by
  induction h with intro y g
  | zero => cases g; rfl
  | cons _ a _ ih => obtain ⟨_, _, b, c, rfl⟩ := g.uncons; cases a.unique b; rw [ih c]
theorem word {n w} (h : Word E (letters n w) x) : Value E [⟨1, n, w⟩] x :=
  (cons ⟨1, n, w⟩ h zero).cast (by rw [IntModule.one_zsmul, AddCommMonoid.add_zero])
theorem append (h : Value E p x) (g : Value E q y) : Value E (p ++ q) (x + y) := by
  induction h with
  | zero => exact g.cast (AddCommMonoid.zero_add _).symm
  | cons t a _ ih => exact (cons t a ih).cast (AddCommMonoid.add_assoc ..).symm
theorem split (h : Value E (p ++ q) x) : ∃ a b : 𝒞.Hom U V, Value E p a ∧ Value E q b ∧ x = a + b := by
  induction p generalizing x with
  | nil => exact ⟨0, x, zero, h, (AddCommMonoid.zero_add _).symm⟩
  | cons t p ih =>
    obtain ⟨_, _, w, rest, rfl⟩ := h.uncons
    obtain ⟨_, _, a, b, rfl⟩ := ih rest
    exact ⟨_, _, cons t w a, b, (AddCommMonoid.add_assoc ..).symm⟩

theorem add (h : Value E p x) (g : Value E q y) : Value E (add p q) (x + y) := by
  induction h generalizing q y with
  | zero => exact g.cast (AddCommMonoid.zero_add _).symm
  | @cons p a x s ha h first =>
    induction g with
    | zero => exact (cons s ha h).cast (AddCommMonoid.add_zero _).symm
    | @cons q b y t hb g second =>
      have less := (cons s ha (first (cons t hb g))).cast (AddCommMonoid.add_assoc ..).symm
      unfold Check.add; dsimp only
      cases s.word.ble t.word
      · exact (cons t hb second).cast (AddCommMonoid.add_left_comm ..)
      cases words : s.word.beq t.word
      · exact less
      cases lengths : s.length.beq t.length
      · exact less
      rw [← Nat.eq_of_beq_eq_true words, ← Nat.eq_of_beq_eq_true lengths] at hb
      cases ha.unique hb
      have e : (s.coefficient + t.coefficient) • a + (x + y) = s.coefficient • a + x + (t.coefficient • a + y) := by
        simp only [IntModule.add_zsmul, AddCommMonoid.add_assoc, AddCommMonoid.add_left_comm x]
      cases vanishes : (s.coefficient.add t.coefficient).beq' 0
      · exact (cons ⟨s.coefficient + t.coefficient, _, _⟩ ha (first g)).cast e
      · rw [show s.coefficient + t.coefficient = 0 from Int.beq'_eq .. ▸ vanishes,
          IntModule.zero_zsmul, AddCommMonoid.zero_add] at e
        exact (first g).cast e

theorem addPairs : ∀ {all} {x : 𝒞.Hom U V}, Value E all.flatten x → Value E (addPairs all).flatten x
  | [], _, h | [_], _, h => h
  | _ :: _ :: _, _, h => by
    obtain ⟨_, _, a, others, rfl⟩ := split h
    obtain ⟨_, _, b, rest, rfl⟩ := split others
    exact ((a.add b).append (addPairs rest)).cast (AddCommMonoid.add_assoc ..)
theorem total : ∀ {fuel all}, Value E all.flatten x → Value E (total all fuel) x
  | 0, _, h | _ + 1, [], h => h
  | _ + 1, [p], h => List.append_nil p ▸ h
  | fuel + 1, _ :: _ :: _, h => total (fuel := fuel) h.addPairs

theorem transform {f : 𝒞.Hom U V → 𝒞.Hom T W} {length word} (k : Int) (additive : Additive f)
    (words : ∀ {n w x}, Word E (letters n w) x → Word E (letters (length n) (word n w)) (f x))
    (h : Value E p x) : Value E (transform k length word p) (k • f x) := by
  unfold Check.transform
  cases vanishes : k.beq' 0
  · induction h with
    | zero => exact zero.cast (by rw [additive.zero, IntModule.zsmul_zero])
    | cons t a _ ih =>
      dsimp only; rw [strict_eq, strict_eq]
      exact (cons ⟨k * t.coefficient, _, _⟩ (words a) ih).cast
        (by rw [additive, additive.smul, IntModule.zsmul_add, IntModule.mul_zsmul])
  · exact zero.cast (by rw [show k = 0 from Int.beq'_eq .. ▸ vanishes, IntModule.zero_zsmul])
theorem scale (k : Int) (h : Value E p x) : Value E (scale k p) (k • x) :=
  h.transform (f := id) k (fun _ _ => rfl) id
theorem mul {a : 𝒞.Hom V W} (h : Value E p a) (g : Value E q x) : Value E (mul p q) (a * x) := by
  apply total
  induction h with
  | zero => exact zero.cast (onRight x).zero.symm
  | @cons _ a _ s w _ ih =>
    exact ((g.transform _ (onLeft a) fun v => letters_join .. ▸ w.mul v).append ih).cast
      ((onRight x _ _).trans (congrArg (· + _) ((onRight x).smul _ a))).symm
theorem involute {f : 𝒞.Hom U V → 𝒞.Hom T W} {k reverses} (additive : Additive f)
    (words : ∀ {w x}, Word E w x → Word E ((bif reverses then w.reverse else w).map (flip k)) (f x))
    (h : Value E p x) : Value E (involute k reverses p) (f x) := by
  apply total
  rw [← List.flatMap_def, List.flatMap_singleton']
  exact (h.transform 1 additive fun w => letters_image _ _ _ _ _ (Nat.le_refl _) ▸ words w).cast
    (IntModule.one_zsmul _)
end Value

/-! ### Involutions -/

/-- Involution number `k` acts on the letters as `f` does on their operators. -/
def Images.Flips (G : Images 𝒞) (k : Nat) (f : Arrow 𝒞 → Arrow 𝒞) : Prop :=
  ∀ ⦃U V⦄ (a : 𝒞.Hom U V) j, j < 4 → G.of a (flip k j) = f (G.of a j)
def Images.Reverses (G : Images 𝒞) (k : Nat) (r : Reversal 𝒞) : Prop :=
  G.Flips k fun a => ⟨_, _, r.map a.operator⟩

theorem Images.Flips.letter {k f} (h : E.images.Flips k f) (i) : E.letter (flip k i) = f (E.letter i) := by
  have operator : flip k i / 4 = i / 4 :=
    (Nat.xor_div_two_pow (n := 2)).trans ((congrArg _ (Nat.mod_div_self k 4)).trans (Nat.xor_zero _))
  have image : flip k i % 4 = flip k (i % 4) := (Nat.xor_mod_two_pow (n := 2)).trans (congrArg _ (Nat.mod_mod k 4))
  unfold Alphabet.letter
  rw [operator, image]; exact h _ _ (Nat.mod_lt _ (by decide))

theorem arrow {a b : 𝒞.Hom U V} (e : a = b) : Arrow.mk U V b = ⟨U, V, a⟩ := e ▸ rfl
theorem reversal_zero (r : Reversal 𝒞) : r.map (0 : 𝒞.Hom U V) = 0 := Additive.zero r.map_add

section Adjoint
theorem only_adjoint [Adjoint 𝒞] : Images.Reverses (𝒞 := 𝒞) { adjoint := (·ᴴ) } 1 Adjoint.reversal :=
  fun _ _ a => four rfl (arrow (Reversal.map_map _ a)) (arrow (reversal_zero _)) (arrow (reversal_zero _))
end Adjoint
section Transpose
theorem only_transpose [Transpose 𝒞] : Images.Reverses (𝒞 := 𝒞) { transpose := (·ᵀ) } 2 Transpose.reversal :=
  fun _ _ a => four rfl (arrow (reversal_zero _)) (arrow (Reversal.map_map _ a)) (arrow (reversal_zero _))
end Transpose
section Conjugate
def Images.Conjugates (G : Images 𝒞) [Conjugate 𝒞] : Prop := G.Flips 3 fun a => ⟨_, _, a.operatorᶜ⟩
theorem conjugate_zero [Conjugate 𝒞] : (0 : 𝒞.Hom U V)ᶜ = 0 := Additive.zero Conjugate.map_add
theorem only_conjugate [Conjugate 𝒞] : Images.Conjugates (𝒞 := 𝒞) { conjugate := (·ᶜ) } :=
  fun _ _ a => four rfl (arrow conjugate_zero) (arrow conjugate_zero) (arrow (Conjugate.map_map a))
end Conjugate

section Involutions
variable [Adjoint 𝒞] [Transpose 𝒞] [Conjugate 𝒞] [Involutions 𝒞]
noncomputable def Images.all : Images 𝒞 := ⟨(·ᴴ), (·ᵀ), (·ᶜ)⟩
theorem commute (a : 𝒞.Hom U V) : aᵀᴴ = aᶜ := by
  rw [← Conjugate.map_map aᵀᴴ, ← Involutions.compose aᵀᴴ, Reversal.map_map, Reversal.map_map]
theorem all_adjoint : (Images.all (𝒞 := 𝒞)).Reverses 1 Adjoint.reversal := fun _ _ a =>
  four rfl (arrow (Reversal.map_map _ a)) (arrow (commute a))
    (arrow (show aᶜᴴ = aᵀ by rw [← commute, Reversal.map_map]))
theorem all_transpose : (Images.all (𝒞 := 𝒞)).Reverses 2 Transpose.reversal := fun _ _ a =>
  four rfl (arrow (Involutions.compose a)) (arrow (Reversal.map_map _ a))
    (arrow (show aᶜᵀ = aᴴ by rw [← Involutions.compose, Reversal.map_map]))
theorem all_conjugate : (Images.all (𝒞 := 𝒞)).Conjugates := fun _ _ a =>
  four rfl (arrow (show aᴴᶜ = aᵀ by rw [← Involutions.compose, Reversal.map_map]))
    (arrow (show aᵀᶜ = aᴴ by rw [← commute, Reversal.map_map])) (arrow (Conjugate.map_map a))
end Involutions

theorem Value.reverse {k r p} {x : 𝒞.Hom U V} (flips : E.images.Reverses k r) (h : Value E p x) :
    Value E (Check.involute k true p) (r.map x) := by
  refine h.involute r.map_add fun {w x} word => ?_
  have letter {i U V a} (e : E.letter i = ⟨U, V, a⟩) : Word E [flip k i] (r.map a) :=
    .letter (by rw [Images.Flips.letter flips, e])
  clear h; rename_i y; clear y
  induction word with
  | empty h =>
    refine .empty ⟨fun _ a => ?_, fun _ a => ?_⟩ <;> rw [← r.map_map a, ← r.map_mul]
    · rw [h.2]
    · rw [h.1]
  | letter e => exact letter e
  | cons e _ ih => rw [r.map_mul, cond_true, List.reverse_cons, List.map_append]; exact ih.mul (letter e)

section Conjugate
theorem Value.conjugate [Conjugate 𝒞] {p} {x : 𝒞.Hom U V} (flips : E.images.Conjugates) (h : Value E p x) :
    Value E (Check.involute 3 false p) xᶜ := by
  refine h.involute Conjugate.map_add fun {w x} word => ?_
  have letter {i U V a} (e : E.letter i = ⟨U, V, a⟩) : E.letter (flip 3 i) = ⟨U, V, aᶜ⟩ := by
    rw [Images.Flips.letter flips, e]
  clear h; rename_i y; clear y
  induction word with
  | empty h =>
    refine .empty ⟨fun _ a => ?_, fun _ a => ?_⟩ <;> rw [← Conjugate.map_map a, ← Conjugate.map_mul]
    · rw [h.1]
    · rw [h.2]
  | letter e => exact .letter (letter e)
  | cons e _ ih => rw [Conjugate.map_mul]; exact .cons (letter e) ih
end Conjugate

/-! ### Equations -/

/-- `polynomial = 0`, between the objects with these numbers. -/
structure Equation where
  (source target : Nat)
  polynomial : Polynomial

def Holds (E : Alphabet 𝒞 σ) (e : Equation) : Prop :=
  Value E e.polynomial (0 : 𝒞.Hom (E.object e.source) (E.object e.target))

/-- The first coefficient, or its sign where nothing more can be cancelled. -/
noncomputable def Signature.unit (σ : Signature) : Polynomial → Int
  | [] => 1
  | t :: _ => bif σ.divides && t.coefficient != 0 then t.coefficient else if t.coefficient < 0 then -1 else 1

theorem Alphabet.cancels_unit (E : Alphabet 𝒞 σ) : ∀ p, Cancels 𝒞 (σ.unit p)
  | [] => .one
  | t :: _ => by
    rw [Signature.unit]
    cases e : σ.divides && t.coefficient != 0
    · rw [cond_false]; split; exact .neg .one; exact .one
    · exact E.cancels (Bool.and_eq_true_iff.mp e).1 _ (bne_iff_ne.mp (Bool.and_eq_true_iff.mp e).2)

/-- Whether a word, which may be empty, leads from object `s` to object `t`. -/
noncomputable def Signature.fits (σ : Signature) (n w s t : Nat) : Bool :=
  (n.beq 0).rec (strict s fun s => strict t (σ.leads 32 n w s)) (s.beq t)

theorem Word.of_fits {n w s t} (h : σ.fits n w s t = true) :
    n = 0 ∧ s = t ∨ ∃ x : 𝒞.Hom (E.object s) (E.object t), Word E (letters n w) x := by
  cases n
  · exact .inl ⟨rfl, Nat.eq_of_beq_eq_true h⟩
  · exact .inr (of_leads (fuel := 32) (by rwa [Signature.fits, strict_eq, strict_eq] at h))

/-- Whether `b p = a q`, term by term. -/
noncomputable def proportional (a b : Int) (p : Polynomial) : Polynomial → Bool :=
  p.rec List.isEmpty fun s _ rest q => q.rec false fun t q _ =>
    bif s.word.beq t.word && s.length.beq t.length && (b.mul s.coefficient).beq' (a.mul t.coefficient)
    then rest q else false

theorem Value.proportional {a b p} {x : 𝒞.Hom U V} (h : Value E p x) :
    ∀ {q}, Check.proportional a b p q = true → ∃ y : 𝒞.Hom U V, Value E q y ∧ b • x = a • y := by
  induction h with intro q e
  | zero => cases List.isEmpty_iff.mp e; exact ⟨0, .zero, by rw [IntModule.zsmul_zero, IntModule.zsmul_zero]⟩
  | cons s w _ ih =>
    cases q with
    | nil => cases e
    | cons t q =>
      have e : (s.word.beq t.word && s.length.beq t.length && (b * s.coefficient).beq' (a * t.coefficient)
        && Check.proportional a b _ q) = true := (Bool.cond_false_right ..).symm.trans e
      simp only [Bool.and_eq_true, Nat.beq_eq, Int.beq'_eq] at e
      obtain ⟨_, g, rest⟩ := ih e.2
      exact ⟨_, .cons t (e.1.1.1 ▸ e.1.1.2 ▸ w) g,
        by simp only [IntModule.zsmul_add, ← IntModule.mul_zsmul, e.1.2, rest]⟩

/-- Whether `p = 0` and `q = 0` are one equation. -/
noncomputable def Signature.same (σ : Signature) (p q : Polynomial) : Bool := proportional (σ.unit p) (σ.unit q) p q

theorem Value.same {p q} {x : 𝒞.Hom U V} (h : Value E p x) (e : σ.same p q = true) :
    x = 0 ↔ Value E q (0 : 𝒞.Hom U V) := by
  obtain ⟨y, g, e⟩ := h.proportional e
  rw [← (E.cancels_unit q).iff, e, (E.cancels_unit p).iff]
  exact ⟨g.cast, g.unique⟩

theorem reversed {k r e} (flips : E.images.Reverses k r) (h : Holds E e) (p)
    (check : σ.same (involute k true e.polynomial) p = true) : Holds E ⟨e.target, e.source, p⟩ :=
  ((Value.reverse flips h).same check).mp (reversal_zero r)

section Conjugate
theorem conjugated [Conjugate 𝒞] {e} (flips : E.images.Conjugates) (h : Holds E e) (p)
    (check : σ.same (involute 3 false e.polynomial) p = true) : Holds E ⟨e.source, e.target, p⟩ :=
  ((Value.conjugate flips h).same check).mp conjugate_zero
end Conjugate

/-- What an equation is multiplied by: a number, a word on its left, and a word on its right. -/
structure Cofactor where
  coefficient : Int
  (leftLength left rightLength right : Nat)

/-- The multiple of an equation, if it leads from `s` to `t`. -/
noncomputable def Signature.multiple (σ : Signature) (s t : Nat) (e : Equation) (c : Cofactor) : Polynomial :=
  bif σ.fits c.leftLength c.left e.target t && σ.fits c.rightLength c.right s e.source then
    transform c.coefficient (fun n => c.leftLength.add (n.add c.rightLength))
      (fun n w => join c.leftLength c.left (join n w c.right)) e.polynomial
  else []

theorem Holds.multiple {e} (h : Holds E e) (s t c) : Holds E ⟨s, t, σ.multiple s t e c⟩ := by
  unfold Signature.multiple
  cases fits : (σ.fits c.leftLength c.left e.target t && σ.fits c.rightLength c.right s e.source)
  · exact .zero
  obtain ⟨left, right⟩ := Bool.and_eq_true_iff.mp fits
  obtain ⟨f, hf, right⟩ : ∃ f : 𝒞.Hom (E.object e.source) (E.object e.target) → 𝒞.Hom (E.object s) (E.object e.target),
      Additive f ∧ ∀ {w x}, Word E w x → Word E (w ++ letters c.rightLength c.right) (f x) := by
    obtain ⟨empty, rfl⟩ | ⟨b, word⟩ := Word.of_fits (E := E) right
    · exact ⟨id, fun _ _ => rfl, fun g => by rw [empty, letters, List.append_nil]; exact g⟩
    · exact ⟨_, onRight b, (·.mul word)⟩
  obtain ⟨g, hg, left⟩ : ∃ g : 𝒞.Hom (E.object s) (E.object e.target) → 𝒞.Hom (E.object s) (E.object t),
      Additive g ∧ ∀ {w x}, Word E w x → Word E (letters c.leftLength c.left ++ w) (g x) := by
    obtain ⟨empty, rfl⟩ | ⟨a, word⟩ := Word.of_fits (E := E) left
    · exact ⟨id, fun _ _ => rfl, fun g => by rw [empty]; exact g⟩
    · exact ⟨_, onLeft a, word.mul⟩
  have both : Additive (g ∘ f) := fun a b => (congrArg g (hf a b)).trans (hg ..)
  refine Value.cast (x := c.coefficient • (g ∘ f) 0) ?_ (by rw [both.zero, IntModule.zsmul_zero])
  refine Value.transform (length := fun n => c.leftLength + (n + c.rightLength))
    (word := fun n w => join c.leftLength c.left (join n w c.right)) _ both (fun w => ?_) h
  rw [letters_join, letters_join]; exact left (right w)

/-- All the equations hold. -/
def All (E : Alphabet 𝒞 σ) : List Equation → Prop
  | [] => True
  | e :: rest => Holds E e ∧ All E rest

/-- A sum of multiples of equations is an equation. -/
theorem cofactors (claim : Equation) (uses : List (Equation × List Cofactor)) (h : All E (uses.map (·.1)))
    (check : σ.same (total (uses.flatMap fun use => use.2.map (σ.multiple claim.source claim.target use.1)))
      claim.polynomial = true) : Holds E claim := by
  refine ((Value.total (x := 0) ?_).same check).mp rfl
  clear check
  induction uses with
  | nil => exact .zero
  | cons use _ ih =>
    rw [List.flatMap_cons]
    induction use.2 with
    | nil => exact ih h.2
    | cons c _ rest => exact (Value.append (h.1.multiple _ _ c) rest).cast (AddCommMonoid.add_zero _)

/-! ### Terms -/

structure Fraction where
  numerator : Polynomial
  denominator : Int

noncomputable def Fraction.add (f g : Fraction) : Fraction :=
  ⟨Check.add (scale g.denominator f.numerator) (scale f.denominator g.numerator), f.denominator * g.denominator⟩
noncomputable def Fraction.mul (f g : Fraction) : Fraction :=
  ⟨Check.mul f.numerator g.numerator, f.denominator * g.denominator⟩
noncomputable def Fraction.scale (k d : Int) (f : Fraction) : Fraction := ⟨Check.scale k f.numerator, d * f.denominator⟩
noncomputable def Fraction.involute (k : Nat) (reverses : Bool) (f : Fraction) : Fraction :=
  ⟨Check.involute k reverses f.numerator, f.denominator⟩

section Powers
/-- The power `n + 1`, by halving. The fuel must be at least `n`. -/
noncomputable def power {α : Type} (mul : α → α → α) (base : α) (fuel : Nat) : Nat → α :=
  fuel.rec (fun _ => base) fun _ power n => n.rec base fun n _ =>
    mul (strict (n / 2) power) (strict (n - n / 2) power)

theorem power_sound [Powers 𝒞] {α mul base} {R : α → 𝒞.Hom U U → Prop} {a} (h : R base a)
    (product : ∀ {f g x y}, R f x → R g y → R (mul f g) (x * y)) :
    ∀ fuel n, n ≤ fuel → R (power mul base fuel n) (a ^ (n + 1))
  | 0, 0, _ | _ + 1, 0, _ => Eq.subst (motive := R base) (Powers.pow_one a).symm h
  | fuel + 1, n + 1, enough => by
    have sum (i j) : a ^ (i + 1) * a ^ (j + 1) = a ^ (i + j + 2) := by
      have succ (n) : a ^ (n + 2) = a ^ (n + 1) * a := Powers.pow_succ a n
      induction j with
      | zero => rw [succ]; exact congrArg _ (Powers.pow_one a)
      | succ j ih => rw [succ j, ← assoc, ih]; exact (succ _).symm
    have less {m} (small : m ≤ n) := power_sound h product fuel m (Nat.le_trans small (Nat.le_of_succ_le_succ enough))
    have both := product (less (Nat.div_le_self n 2)) (less (Nat.sub_le n (n / 2)))
    rwa [sum, Nat.add_sub_cancel' (Nat.div_le_self n 2), ← strict_eq (n / 2) (power mul base fuel),
      ← strict_eq (n - n / 2) (power mul base fuel)] at both
end Powers

/-- `x` multiplies out to `f`. -/
structure Term (E : Alphabet 𝒞 σ) (f : Fraction) (x : 𝒞.Hom U V) : Prop where
  cancels : Cancels 𝒞 f.denominator
  value : Value E f.numerator (f.denominator • x)

namespace Term
variable {f g : Fraction} {x y : 𝒞.Hom U V}
theorem cast (h : Term E f x) (e : x = y) : Term E f y := e ▸ h
theorem whole {p} (h : Value E p x) : Term E ⟨p, 1⟩ x := ⟨.one, h.cast (IntModule.one_zsmul x).symm⟩
theorem letter (E : Alphabet 𝒞 σ) (i) (x : 𝒞.Hom U V) (e : E.letter (i % 65536) = ⟨U, V, x⟩) :
    Term E ⟨[⟨1, 1, i⟩], 1⟩ x := whole (.word (.letter e))
theorem zero (E : Alphabet 𝒞 σ) (U V) : Term E ⟨[], 1⟩ (0 : 𝒞.Hom U V) := whole .zero
section Identities
theorem one [Identities 𝒞] (E : Alphabet 𝒞 σ) (U) : Term E ⟨[⟨1, 0, 0⟩], 1⟩ (𝟙 U) :=
  whole (.word (.empty ⟨fun _ => Identities.one_mul, fun _ => Identities.mul_one⟩))
end Identities
theorem add (h : Term E f x) (k : Term E g y) : Term E (f.add g) (x + y) :=
  ⟨h.1.mul k.1, ((h.2.scale _).add (k.2.scale _)).cast
    (by simp only [Fraction.add, IntModule.zsmul_add, ← IntModule.mul_zsmul, Int.mul_comm])⟩
theorem mul {a : 𝒞.Hom V W} (h : Term E f a) (k : Term E g x) : Term E (f.mul g) (a * x) :=
  ⟨h.1.mul k.1, (h.2.mul k.2).cast
    (((onRight _).smul ..).trans ((congrArg _ ((onLeft a).smul ..)).trans (IntModule.mul_zsmul ..).symm))⟩
theorem scale {k d} (h : Term E f x) (c : Cancels 𝒞 d) (e : d • y = k • x) : Term E (f.scale k d) y :=
  ⟨c.mul h.1, (h.2.scale k).cast (by
    rw [← IntModule.mul_zsmul, Int.mul_comm, IntModule.mul_zsmul, ← e, ← IntModule.mul_zsmul, Int.mul_comm]; rfl)⟩
theorem neg (h : Term E f x) : Term E (f.scale (-1) 1) (-x) :=
  h.scale .one (by rw [IntModule.neg_zsmul, IntModule.one_zsmul, IntModule.one_zsmul])
theorem sub (h : Term E f x) (k : Term E g y) : Term E (f.add (g.scale (-1) 1)) (x - y) :=
  (h.add k.neg).cast (AddCommGroup.sub_eq_add_neg ..).symm
theorem times (n : Nat) (h : Term E f x) : Term E (f.scale n 1) (n • x) :=
  h.scale .one (by rw [IntModule.one_zsmul, IntModule.zsmul_natCast_eq_nsmul])
section Rationals
theorem fraction [Rationals 𝒞] (q : Rat) (h : Term E f x) : Term E (f.scale q.num q.den) (q • x) :=
  h.scale (Check.cancels trivial _ (Int.natCast_ne_zero.mpr q.den_nz)) (Rationals.den_smul q x)
end Rationals
section Powers
theorem pow [Powers 𝒞] {x : 𝒞.Hom U U} (n : Nat) (h : Term E f x) (positive : Nat.ble 1 n = true := by rfl) :
    Term E (power .mul f n (n - 1)) (x ^ n) := by
  have := power_sound h mul n (n - 1) (Nat.sub_le n 1)
  rwa [Nat.sub_add_cancel (Nat.le_of_ble_eq_true positive)] at this
end Powers
theorem reverse {k r} (flips : E.images.Reverses k r) (h : Term E f x) : Term E (f.involute k true) (r.map x) :=
  ⟨h.1, (h.2.reverse flips).cast (Additive.smul r.map_add ..)⟩
section Conjugate
theorem conjugate [Conjugate 𝒞] (flips : E.images.Conjugates) (h : Term E f x) : Term E (f.involute 3 false) xᶜ :=
  ⟨h.1, (h.2.conjugate flips).cast (Additive.smul Conjugate.map_add ..)⟩
end Conjugate

theorem vanishes {p} (h : Term E f x) (check : σ.same f.numerator p = true) : x = 0 ↔ Value E p (0 : 𝒞.Hom U V) :=
  h.1.iff.symm.trans (h.2.same check)
/-- An equation between terms says what that of their difference, multiplied out, does. -/
theorem equation (e : Equation) (h : Term E f (x - y)) (source : E.object e.source = U) (target : E.object e.target = V)
    (check : σ.same f.numerator e.polynomial = true) : x = y ↔ Holds E e := by
  subst source target; exact AddCommGroup.sub_eq_zero_iff.symm.trans (h.vanishes check)
theorem equal (h : Term E f (x - y)) (check : σ.same f.numerator [] = true) : x = y :=
  AddCommGroup.sub_eq_zero_iff.mp ((h.vanishes check).mpr .zero)
end Term

end Check

section DirectSums
/-! ## Part 3: direct sums -/

variable [Identities 𝒞]

/-- Any two objects have a direct sum `U ⊞ V`, with its injections and projections. -/
class DirectSums (𝒞 : Category.{u, v}) [Identities 𝒞] where
  sum : 𝒞.Obj → 𝒞.Obj → 𝒞.Obj
  inl : ∀ U V, 𝒞.Hom U (sum U V)
  inr : ∀ U V, 𝒞.Hom V (sum U V)
  fst : ∀ U V, 𝒞.Hom (sum U V) U
  snd : ∀ U V, 𝒞.Hom (sum U V) V
  fst_inl : ∀ U V, fst U V * inl U V = 𝟙 U
  fst_inr : ∀ U V, fst U V * inr U V = 0
  snd_inl : ∀ U V, snd U V * inl U V = 0
  snd_inr : ∀ U V, snd U V * inr U V = 𝟙 V
  total : ∀ U V, inl U V * fst U V + inr U V * snd U V = 𝟙 (sum U V)

namespace Notation
scoped infixr:65 " ⊞ " => DirectSums.sum
end Notation

variable [DirectSums 𝒞]
open DirectSums
def DirectSums.row (a : 𝒞.Hom U W) (b : 𝒞.Hom V W) : 𝒞.Hom (U ⊞ V) W := a * fst U V + b * snd U V
def DirectSums.column (a : 𝒞.Hom T U) (b : 𝒞.Hom T V) : 𝒞.Hom T (U ⊞ V) := inl U V * a + inr U V * b
/-- The parts of a row, and of a column: `⟦a, b⟧.left` is `a`. -/
def Category.Hom.left (a : 𝒞.Hom (U ⊞ V) W) : 𝒞.Hom U W := a * inl U V
def Category.Hom.right (a : 𝒞.Hom (U ⊞ V) W) : 𝒞.Hom V W := a * inr U V
def Category.Hom.top (a : 𝒞.Hom T (U ⊞ V)) : 𝒞.Hom T U := fst U V * a
def Category.Hom.bottom (a : 𝒞.Hom T (U ⊞ V)) : 𝒞.Hom T V := snd U V * a

namespace Notation
/-- A block matrix: `⟦a, b; c, d⟧` is `column (row a b) (row c d)`. -/
scoped syntax "⟦" sepBy1(term,+, ";") "⟧" : term
macro_rules
  | `(⟦$a:term⟧) => pure a
  | `(⟦$a:term, $rest,*⟧) => `(row $a ⟦$rest,*⟧)
  | `(⟦$first,*; $[$rest,*];*⟧) => `(column ⟦$first,*⟧ ⟦$[$rest,*];*⟧)
end Notation

/-- The sums are orthogonal: the image of a row is the column of the images. -/
class Reversal.OnSums (r : Reversal 𝒞) : Prop where
  map_inl : ∀ U V, r.map (inl U V) = fst U V
  map_inr : ∀ U V, r.map (inr U V) = snd U V
section Adjoint
abbrev Adjoint.OnSums (𝒞 : Category) [Identities 𝒞] [DirectSums 𝒞] [h : Adjoint 𝒞] := h.reversal.OnSums
end Adjoint
section Transpose
abbrev Transpose.OnSums (𝒞 : Category) [Identities 𝒞] [DirectSums 𝒞] [h : Transpose 𝒞] := h.reversal.OnSums
end Transpose

section Conjugate
/-- A block matrix is conjugated entry by entry. -/
class Conjugate.OnSums (𝒞 : Category.{u, v}) [Identities 𝒞] [DirectSums 𝒞] [Conjugate 𝒞] : Prop where
  map_inl : ∀ U V : 𝒞.Obj, (inl U V)ᶜ = inl U V
  map_inr : ∀ U V : 𝒞.Obj, (inr U V)ᶜ = inr U V
  map_fst : ∀ U V : 𝒞.Obj, (fst U V)ᶜ = fst U V
  map_snd : ∀ U V : 𝒞.Obj, (snd U V)ᶜ = snd U V
end Conjugate

/-! ### The checker for direct sums, which multiplies terms out entry by entry -/

namespace Check
open Category.Hom
variable {σ : Signature} {E : Alphabet 𝒞 σ}

/-- How an object is put together from the numbered ones. -/
inductive Shape
  | plain (object : Nat)
  | sum (a b : Shape)

/-- The positions of the summands. -/
@[reducible] def Shape.Index : Shape → Type
  | plain _ => Unit
  | sum a b => a.Index ⊕ b.Index
@[reducible] def Shape.object : (a : Shape) → a.Index → Nat
  | plain n, _ => n
  | sum a _, .inl i => a.object i
  | sum _ b, .inr i => b.object i
noncomputable def Shape.indices : (a : Shape) → List a.Index
  | plain _ => [()]
  | sum a b => a.indices.map .inl ++ b.indices.map .inr
noncomputable def Shape.total : (a : Shape) → (a.Index → Fraction) → Fraction
  | plain _, f => f ()
  | sum a b, f => (a.total fun i => f (.inl i)).add (b.total fun i => f (.inr i))
noncomputable def Shape.one : (a : Shape) → a.Index → a.Index → Fraction
  | plain _, _, _ => ⟨[⟨1, 0, 0⟩], 1⟩
  | sum a _, .inl i, .inl j => a.one i j
  | sum _ b, .inr i, .inr j => b.one i j
  | sum _ _, .inl _, .inr _ | sum _ _, .inr _, .inl _ => ⟨[], 1⟩

theorem Shape.mem_indices : ∀ (a : Shape) (i : a.Index), i ∈ a.indices
  | plain _, _ => .head _
  | sum a _, .inl i => List.mem_append_left _ (List.mem_map_of_mem (a.mem_indices i))
  | sum _ b, .inr i => List.mem_append_right _ (List.mem_map_of_mem (b.mem_indices i))

/-- The object has this shape. -/
inductive Split (E : Alphabet 𝒞 σ) : Shape → 𝒞.Obj → Type u
  | plain (n) : Split E (.plain n) (E.object n)
  | sum {a b : Shape} {U V : 𝒞.Obj} : Split E a U → Split E b V → Split E (.sum a b) (U ⊞ V)

variable {a b c : Shape}

noncomputable def Split.of {n} (e : E.object n = U) : Split E (.plain n) U := e ▸ .plain n
noncomputable def Split.inject (s : Split E a U) : ∀ i, 𝒞.Hom (E.object (a.object i)) U :=
  s.rec (fun _ _ => 𝟙 _) fun {_ _ U V} _ _ f g => Sum.rec (inl U V * f ·) (inr U V * g ·)
noncomputable def Split.project (s : Split E a U) : ∀ i, 𝒞.Hom U (E.object (a.object i)) :=
  s.rec (fun _ _ => 𝟙 _) fun {_ _ U V} _ _ f g => Sum.rec (f · * fst U V) (g · * snd U V)

theorem mul_zero (x : 𝒞.Hom V W) : x * (0 : 𝒞.Hom U V) = 0 := (onLeft x).zero
theorem zero_mul (x : 𝒞.Hom U V) : (0 : 𝒞.Hom V W) * x = 0 := (onRight x).zero
theorem mul_add (x : 𝒞.Hom V W) (y z : 𝒞.Hom U V) : x * (y + z) = x * y + x * z := 𝒞.mul_add x y z
theorem add_mul (x y : 𝒞.Hom V W) (z : 𝒞.Hom U V) : (x + y) * z = x * z + y * z := 𝒞.add_mul x y z
theorem through (x : 𝒞.Hom (U ⊞ V) W) (y : 𝒞.Hom T (U ⊞ V)) : left x * top y + right x * bottom y = x * y := by
  simp only [left, right, top, bottom, assoc]
  rw [← mul_add, ← assoc, ← assoc, ← add_mul, DirectSums.total, Identities.one_mul]
theorem left_row (x : 𝒞.Hom U W) (y : 𝒞.Hom V W) : left (row x y) = x ∧ right (row x y) = y := by
  simp only [left, right, row, add_mul, assoc, fst_inl, fst_inr, snd_inl, snd_inr, mul_zero, Identities.mul_one,
    AddCommMonoid.add_zero, AddCommMonoid.zero_add, and_self]
theorem top_column (x : 𝒞.Hom T U) (y : 𝒞.Hom T V) : top (column x y) = x ∧ bottom (column x y) = y := by
  simp only [top, bottom, column, mul_add, ← assoc, fst_inl, fst_inr, snd_inl, snd_inr, zero_mul, Identities.one_mul,
    AddCommMonoid.add_zero, AddCommMonoid.zero_add, and_self]

theorem Split.legs (s : Split E a U) (t : Split E b V) :
    (∀ i, (s.sum t).inject (.inl i) = inl U V * s.inject i) ∧ (∀ i, (s.sum t).inject (.inr i) = inr U V * t.inject i) ∧
    (∀ i, (s.sum t).project (.inl i) = s.project i * fst U V) ∧ ∀ i, (s.sum t).project (.inr i) = t.project i * snd U V :=
  ⟨fun _ => rfl, fun _ => rfl, fun _ => rfl, fun _ => rfl⟩

/-- A product is the sum of the products through the summands of the middle object. -/
theorem Split.total {R : Fraction → 𝒞.Hom T W → Prop} (add : ∀ {f g x y}, R f x → R g y → R (f.add g) (x + y))
    (s : Split E a U) : ∀ {f} {x : 𝒞.Hom U W} {y : 𝒞.Hom T U},
    (∀ i, R (f i) (x * s.inject i * (s.project i * y))) → R (a.total f) (x * y) := by
  induction s with intro f x y h
  | plain n => have := h (); exact Identities.mul_one x ▸ Identities.one_mul y ▸ this
  | sum s t first second =>
    refine through x y ▸ add (first fun i => ?_) (second fun i => ?_)
    · simpa only [legs, left, top, assoc] using h (.inl i)
    · simpa only [legs, right, bottom, assoc] using h (.inr i)

theorem Split.vanishes (s : Split E a U) {x : 𝒞.Hom U W} {y : 𝒞.Hom T U}
    (h : ∀ i, x * s.inject i * (s.project i * y) = 0) : x * y = 0 :=
  s.total (R := fun _ z => z = 0) (f := fun _ => ⟨[], 1⟩) (fun p q => by rw [p, q, AddCommMonoid.add_zero]) h

theorem Split.reverse (r : Reversal 𝒞) [h : r.OnSums] (s : Split E a U) : ∀ i, r.map (s.inject i) = s.project i := by
  induction s with intro i
  | plain n =>
    have := r.map_mul (r.map (𝟙 (E.object n))) (𝟙 _)
    rw [Identities.mul_one, r.map_map, Identities.mul_one] at this
    exact this.symm
  | sum s t first second => cases i <;> simp only [legs, r.map_mul, h.map_inl, h.map_inr, first, second]

section Conjugate
theorem Split.conjugate [Conjugate 𝒞] [h : Conjugate.OnSums 𝒞] (s : Split E a U) :
    ∀ i, (s.inject i)ᶜ = s.inject i ∧ (s.project i)ᶜ = s.project i := by
  induction s with intro i
  | plain n =>
    have := Conjugate.map_mul (𝟙 (E.object n))ᶜ (𝟙 _)
    rw [Identities.mul_one, Conjugate.map_map, Identities.one_mul] at this
    exact ⟨this.symm, this.symm⟩
  | sum s t first second =>
    cases i <;> simp only [legs, Conjugate.map_mul, h.map_inl, h.map_inr, h.map_fst, h.map_snd,
      first, second, and_self]
end Conjugate

abbrev Matrix (a b : Shape) := b.Index → a.Index → Fraction
noncomputable def Matrix.mul (m : Matrix b c) (n : Matrix a b) : Matrix a c :=
  fun i j => b.total fun k => (m i k).mul (n k j)

/-- The entries of `x` multiply out to those of `m`. -/
structure Block (s : Split E a U) (t : Split E b V) (m : Matrix a b) (x : 𝒞.Hom U V) : Prop where
  entry : ∀ i j, Term E (m i j) (t.project i * (x * s.inject j))

/-- Whether the equations are the same, one by one. -/
noncomputable def Signature.allSame (σ : Signature) : List Equation → List Equation → Bool
  | [], [] => true
  | d :: these, e :: those =>
    d.source == e.source && d.target == e.target && σ.same d.polynomial e.polynomial && σ.allSame these those
  | _, _ => false

namespace Block
variable {s : Split E a U} {t : Split E b V} {r : Split E c W} {m n : Matrix a b} {x y : 𝒞.Hom U V}

theorem additive (i j) : Additive fun x : 𝒞.Hom U V => t.project i * (x * s.inject j) :=
  fun _ _ => by simp only [add_mul, mul_add]
theorem cast (h : Block s t m x) (e : x = y) : Block s t m y := e ▸ h
theorem plain {f i j} (source : E.object i = U) (target : E.object j = V) (h : Term E f x) :
    Block (.of source) (.of target) (fun _ _ => f) x := by
  subst source target
  exact ⟨fun _ _ => h.cast ((Identities.one_mul _).trans (Identities.mul_one x)).symm⟩
theorem term {i j m} {source : E.object i = U} {target : E.object j = V} (h : Block (.of source) (.of target) m x) :
    Term E (m () ()) x := by
  subst source target
  exact (h.1 () ()).cast ((Identities.one_mul _).trans (Identities.mul_one x))
theorem zero (s : Split E a U) (t : Split E b V) : Block s t (fun _ _ => ⟨[], 1⟩) 0 :=
  ⟨fun i j => (Term.zero ..).cast (additive i j).zero.symm⟩
theorem one (s : Split E a U) : Block s s a.one (𝟙 U) := by
  refine ⟨fun i j => Term.cast ?_ (congrArg _ (Identities.one_mul _).symm)⟩
  induction s with
  | plain n => exact (Term.one ..).cast (Identities.one_mul _).symm
  | @sum _ _ U V s t first second =>
    have inner {X Y Z} (p : 𝒞.Hom X Y) (q : 𝒞.Hom (U ⊞ V) X) (u : 𝒞.Hom Z (U ⊞ V)) {T} (v : 𝒞.Hom T Z) :
      p * q * (u * v) = p * (q * u * v) := by simp only [assoc]
    cases i <;> cases j <;> simp only [Split.legs, inner, fst_inl, fst_inr, snd_inl, snd_inr,
      Identities.one_mul, zero_mul, mul_zero]
    exact first _ _; exact .zero ..; exact .zero ..; exact second _ _
theorem add (h : Block s t m x) (g : Block s t n y) : Block s t (fun i j => (m i j).add (n i j)) (x + y) :=
  ⟨fun i j => ((h.1 i j).add (g.1 i j)).cast (additive i j x y).symm⟩
theorem scale {k d} (h : Block s t m x) (c : Cancels 𝒞 d) (e : d • y = k • x) :
    Block s t (fun i j => (m i j).scale k d) y :=
  ⟨fun i j => (h.1 i j).scale c (((additive i j).smul d y).symm.trans (e ▸ (additive i j).smul k x))⟩
theorem neg (h : Block s t m x) : Block s t (fun i j => (m i j).scale (-1) 1) (-x) :=
  ⟨fun i j => (h.1 i j).neg.cast ((additive i j).neg x).symm⟩
theorem sub (h : Block s t m x) (g : Block s t n y) :
    Block s t (fun i j => (m i j).add ((n i j).scale (-1) 1)) (x - y) :=
  (h.add g.neg).cast (AddCommGroup.sub_eq_add_neg ..).symm
theorem times (k : Nat) (h : Block s t m x) : Block s t (fun i j => (m i j).scale k 1) (k • x) :=
  h.scale .one (by rw [IntModule.one_zsmul, IntModule.zsmul_natCast_eq_nsmul])
section Rationals
theorem fraction [Rationals 𝒞] (q : Rat) (h : Block s t m x) :
    Block s t (fun i j => (m i j).scale q.num q.den) (q • x) :=
  h.scale (cancels trivial _ (Int.natCast_ne_zero.mpr q.den_nz)) (Rationals.den_smul q x)
end Rationals
theorem mul {l} {z : 𝒞.Hom V W} (h : Block t r l z) (g : Block s t m x) : Block s r (l.mul m) (z * x) :=
  ⟨fun i j => Term.cast (t.total (R := Term E) (x := r.project i * z) (y := x * s.inject j) Term.add
    fun k => ((h.1 i k).mul (g.1 k j)).cast (by simp only [assoc])) (by simp only [assoc])⟩
section Powers
theorem pow [Powers 𝒞] {m} {x : 𝒞.Hom U U} (k : Nat) (h : Block s s m x) (positive : Nat.ble 1 k = true := by rfl) :
    Block s s (power .mul m k (k - 1)) (x ^ k) := by
  have := power_sound h mul k (k - 1) (Nat.sub_le k 1)
  rwa [Nat.sub_add_cancel (Nat.le_of_ble_eq_true positive)] at this
end Powers
theorem reverse {k} {r : Reversal 𝒞} [r.OnSums] (flips : E.images.Reverses k r) (h : Block s t m x) :
    Block t s (fun i j => (m j i).involute k true) (r.map x) :=
  ⟨fun i j => ((h.1 j i).reverse flips).cast
    (by rw [r.map_mul, r.map_mul, s.reverse r, ← t.reverse r, r.map_map, assoc])⟩
section Conjugate
theorem conjugate [Conjugate 𝒞] [Conjugate.OnSums 𝒞] (flips : E.images.Conjugates) (h : Block s t m x) :
    Block s t (fun i j => (m i j).involute 3 false) xᶜ :=
  ⟨fun i j => ((h.1 i j).conjugate flips).cast
    (by rw [Conjugate.map_mul, Conjugate.map_mul, (s.conjugate j).1, (t.conjugate i).2])⟩
end Conjugate

theorem left {m} {x : 𝒞.Hom (U ⊞ V) W} (h : Block (s.sum t) r m x) : Block s r (fun i j => m i (.inl j)) x.left :=
  ⟨fun i j => (h.1 i (.inl j)).cast (congrArg _ (assoc ..).symm)⟩
theorem right {m} {x : 𝒞.Hom (U ⊞ V) W} (h : Block (s.sum t) r m x) : Block t r (fun i j => m i (.inr j)) x.right :=
  ⟨fun i j => (h.1 i (.inr j)).cast (congrArg _ (assoc ..).symm)⟩
theorem top {m} {x : 𝒞.Hom W (U ⊞ V)} (h : Block r (s.sum t) m x) : Block r s (fun i => m (.inl i)) x.top :=
  ⟨fun i j => (h.1 (.inl i) j).cast ((assoc ..).trans (congrArg _ (assoc ..).symm))⟩
theorem bottom {m} {x : 𝒞.Hom W (U ⊞ V)} (h : Block r (s.sum t) m x) : Block r t (fun i => m (.inr i)) x.bottom :=
  ⟨fun i j => (h.1 (.inr i) j).cast ((assoc ..).trans (congrArg _ (assoc ..).symm))⟩

theorem ofColumns {m n} {x : 𝒞.Hom (U ⊞ V) W} (h : Block s r m x.left) (g : Block t r n x.right) :
    Block (s.sum t) r (fun i => Sum.elim (m i) (n i)) x :=
  ⟨fun i => Sum.rec (fun j => (h.1 i j).cast (congrArg _ (assoc ..))) fun j => (g.1 i j).cast (congrArg _ (assoc ..))⟩
theorem ofRows {m n} {x : 𝒞.Hom W (U ⊞ V)} (h : Block r s m x.top) (g : Block r t n x.bottom) :
    Block r (s.sum t) (Sum.elim m n) x :=
  ⟨Sum.rec (fun i j => (h.1 i j).cast ((congrArg _ (assoc ..)).trans (assoc ..).symm))
    fun i j => (g.1 i j).cast ((congrArg _ (assoc ..)).trans (assoc ..).symm)⟩
theorem row {m n} {x : 𝒞.Hom U W} {y : 𝒞.Hom V W} (h : Block s r m x) (g : Block t r n y) :
    Block (s.sum t) r (fun i => Sum.elim (m i) (n i)) (row x y) :=
  ofColumns (h.cast (left_row x y).1.symm) (g.cast (left_row x y).2.symm)
theorem column {m n} {x : 𝒞.Hom W U} {y : 𝒞.Hom W V} (h : Block r s m x) (g : Block r t n y) :
    Block r (s.sum t) (Sum.elim m n) (column x y) :=
  ofRows (h.cast (top_column x y).1.symm) (g.cast (top_column x y).2.symm)

/-- An equation between blocks says what those of its entries do. -/
theorem equation (entries : List Equation) (h : Block s t m (x - y))
    (check : σ.allSame ((b.indices.flatMap fun i => a.indices.map (i, ·)).map
      fun (i, j) => ⟨a.object j, b.object i, (m i j).numerator⟩) entries = true) : x = y ↔ All E entries := by
  rw [← AddCommGroup.sub_eq_zero_iff]
  generalize x - y = x at h
  have every : x = 0 ↔ ∀ p ∈ b.indices.flatMap fun i => a.indices.map (i, ·), t.project p.1 * (x * s.inject p.2) = 0 := by
    refine ⟨fun e p _ => e ▸ (additive p.1 p.2).zero, fun e => ?_⟩
    have column (j) : x * s.inject j = 0 := (Identities.one_mul _).symm.trans <| t.vanishes fun i => by
      rw [e (i, j) (List.mem_flatMap_of_mem (b.mem_indices i) (List.mem_map_of_mem (a.mem_indices j))), mul_zero]
    exact (Identities.mul_one x).symm.trans (s.vanishes fun j => by rw [column, zero_mul])
  rw [every]; clear every
  generalize (b.indices.flatMap fun i => a.indices.map (i, ·)) = places at check
  induction places generalizing entries with
  | nil => cases entries; exact ⟨fun _ => trivial, nofun⟩; cases check
  | cons p _ ih =>
    obtain _ | ⟨⟨_, _, _⟩, _⟩ := entries
    · cases check
    simp only [List.map_cons, Signature.allSame, Bool.and_eq_true, beq_iff_eq] at check
    obtain ⟨⟨⟨rfl, rfl⟩, same⟩, rest⟩ := check
    exact List.forall_mem_cons.trans (and_congr ((h.1 p.1 p.2).vanishes same) (ih _ rest))
end Block

end Check
end DirectSums
end OpProve
