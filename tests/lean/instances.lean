/-!
Matrices of fractions have all the structure of the prelude at once, and their 1 is not 0. So the type
classes of an exported theorem do not contradict each other. This text follows the prelude.
-/

namespace Matrices
open OpProve OpProve.Notation Lean.Grind

/-- A size: 1, or a sum of sizes. -/
inductive Size
  | one
  | sum (a b : Size)

@[reducible] def Size.Index : Size → Type
  | one => Unit
  | sum a b => a.Index ⊕ b.Index

def Size.total : (n : Size) → (n.Index → Rat) → Rat
  | one, f => f ()
  | sum a b, f => a.total (f ∘ .inl) + b.total (f ∘ .inr)

/-- The entries of the identity. -/
def Size.delta : (n : Size) → n.Index → n.Index → Rat
  | one, _, _ => 1
  | sum a _, .inl i, .inl j => a.delta i j
  | sum _ b, .inr i, .inr j => b.delta i j
  | sum _ _, .inl _, .inr _ | sum _ _, .inr _, .inl _ => 0

namespace Size
theorem total_add (n : Size) (f g) : n.total (fun i => f i + g i) = n.total f + n.total g := by
  induction n <;> simp only [total, Function.comp_def, *] <;> grind
theorem mul_total (n : Size) (c f) : c * n.total f = n.total fun i => c * f i := by
  induction n <;> simp only [total, Function.comp_def, Rat.mul_add, *]
theorem total_mul (n : Size) (c f) : n.total f * c = n.total fun i => f i * c := by
  simp only [Rat.mul_comm _ c, mul_total]
theorem total_zero (n : Size) : n.total (fun _ => 0) = 0 := by simpa using (n.mul_total 0 fun _ => 0).symm
theorem total_swap (m n : Size) (f : m.Index → n.Index → Rat) :
    m.total (fun i => n.total (f i)) = n.total fun j => m.total (f · j) := by
  induction m <;> simp only [total, Function.comp_def, total_add, *]
theorem delta_swap (n : Size) (i j) : n.delta i j = n.delta j i := by
  induction n with
  | one => rfl
  | sum a b first second => cases i <;> cases j <;> first | rfl | apply first | apply second
theorem delta_mul (n : Size) (i) (f : n.Index → Rat) : n.total (fun k => n.delta i k * f k) = f i := by
  induction n with
  | one => exact Rat.one_mul _
  | sum a b first second =>
    cases i <;> simp only [total, delta, Function.comp_def, first, second, Rat.zero_mul, total_zero, Rat.add_zero, Rat.zero_add]
theorem mul_delta (n : Size) (j) (f : n.Index → Rat) : n.total (fun k => f k * n.delta k j) = f j := by
  simp only [Rat.mul_comm (f _), n.delta_swap _ j, delta_mul]
theorem squares (n : Size) (f : n.Index → Rat) : 0 ≤ n.total fun k => f k * f k := by
  induction n with
  | one => simpa only [total, Semiring.pow_two] using OrderedRing.sq_nonneg (a := f ())
  | sum a b first second => exact Rat.add_nonneg (first _) (second _)
theorem form_smul (n : Size) (q : Rat) (a : n.Index → n.Index → Rat) (x : n.Index → Rat) :
    n.total (fun k => n.total (fun l => x l * (q * a l k)) * x k)
      = q * n.total fun k => n.total (fun l => x l * a l k) * x k := by
  simp only [total_mul, mul_total]
  exact congrArg _ (funext fun k => congrArg _ (funext fun l => by grind))
end Size

@[reducible] def group (m n : Size) : IntModule (n.Index → m.Index → Rat) where
  zero _ _ := 0
  add a b i j := a i j + b i j
  neg a i j := -a i j
  sub a b i j := a i j - b i j
  nsmul := ⟨fun k a i j => k * a i j⟩
  zsmul := ⟨fun k a i j => k * a i j⟩
  add_zero _ := by funext i j; exact Rat.add_zero _
  add_comm _ _ := by funext i j; exact Rat.add_comm ..
  add_assoc _ _ _ := by funext i j; exact Rat.add_assoc ..
  neg_add_cancel _ := by funext i j; exact Rat.neg_add_cancel _
  sub_eq_add_neg _ _ := by funext i j; exact Rat.sub_eq_add_neg ..
  zero_zsmul _ := by funext i j; exact Rat.zero_mul _
  one_zsmul _ := by funext i j; exact Rat.one_mul _
  add_zsmul k l _ := by funext i j; exact (congrArg (· * _) (Rat.intCast_add k l)).trans (Rat.add_mul ..)
  zsmul_natCast_eq_nsmul _ _ := rfl

def matrices : Category where
  Obj := Size
  Hom m n := n.Index → m.Index → Rat
  group := group
  mul {_ n _} a b i j := n.total fun k => a i k * b k j
  mul_assoc a b c := by
    funext i j; simp only [Size.total_mul, Size.mul_total, Rat.mul_assoc]; exact Size.total_swap ..
  add_mul {_ n _} a b c := by funext i j; exact (congrArg n.total (funext fun _ => Rat.add_mul ..)).trans (n.total_add ..)
  mul_add {_ n _} a b c := by funext i j; exact (congrArg n.total (funext fun _ => Rat.mul_add ..)).trans (n.total_add ..)

def unit : matrices.Obj := Size.one

variable {U V : matrices.Obj}
theorem entries {a b : matrices.Hom U V} (h : ∀ i j, a i j = b i j) : a = b := funext fun i => funext (h i)

instance : Identities matrices :=
  ⟨Size.delta, fun _ => entries fun _ _ => Size.delta_mul .., fun _ => entries fun _ _ => Size.mul_delta ..⟩
instance : Powers matrices := .iterated _
instance : Rationals matrices where
  smul q a i j := q * a i j
  den_smul q a := entries fun i j => by
    show ((q.den : Int) : Rat) * (q * a i j) = q.num * a i j
    have := Rat.mkRat_self q
    have : (q.den : Rat) ≠ 0 := by simp [q.den_nz]
    grind [Rat.mkRat_eq_div, Rat.intCast_natCast]
  cancel n a nonzero h := entries fun i j =>
    (Rat.mul_eq_zero.mp (congrFun (congrFun h i) j)).resolve_left (by simpa using nonzero)

def transposition : Reversal matrices :=
  ⟨fun a i j => a j i, fun _ => rfl, fun _ _ => rfl,
    fun {_ V _} _ _ => entries fun _ _ => congrArg (Size.total V) (funext fun _ => Rat.mul_comm ..)⟩
instance : Adjoint matrices := ⟨transposition⟩
instance : Transpose matrices := ⟨transposition⟩
instance : Conjugate matrices := ⟨id, fun _ => rfl, fun _ _ => rfl, fun _ _ => rfl⟩
instance : Involutions matrices := ⟨fun _ => rfl⟩

instance : DirectSums matrices where
  sum := Size.sum
  inl U V i j := (Size.sum U V).delta i (.inl j)
  inr U V i j := (Size.sum U V).delta i (.inr j)
  fst U V i j := (Size.sum U V).delta (.inl i) j
  snd U V i j := (Size.sum U V).delta (.inr i) j
  fst_inl U V := entries fun _ _ => (Size.sum U V).delta_mul ..
  fst_inr U V := entries fun _ _ => (Size.sum U V).delta_mul ..
  snd_inl U V := entries fun _ _ => (Size.sum U V).delta_mul ..
  snd_inr U V := entries fun _ _ => (Size.sum U V).delta_mul ..
  total U V := entries fun i j => (Size.sum U V).delta_mul i ((Size.sum U V).delta · j)
theorem orthogonal : transposition.OnSums :=
  ⟨fun U V => entries fun _ _ => (Size.sum U V).delta_swap .., fun U V => entries fun _ _ => (Size.sum U V).delta_swap ..⟩
instance : Adjoint.OnSums matrices := orthogonal
instance : Transpose.OnSums matrices := orthogonal
instance : Conjugate.OnSums matrices := ⟨fun _ _ => rfl, fun _ _ => rfl, fun _ _ => rfl, fun _ _ => rfl⟩

instance : Positivity matrices where
  Positive {U} a := ∀ x : matrices.Hom unit U, 0 ≤ (xᴴ * a * x) () ()
  zero _ x := by rw [Check.mul_zero, Check.zero_mul]; exact Rat.le_refl
  one U x := by rw [Identities.mul_one]; exact Size.squares U (x · ())
  add h g x := by rw [Check.mul_add, Check.add_mul]; exact Rat.add_nonneg (h x) (g x)
  smul {U a} q positive h x := by
    have : (xᴴ * (q • a) * x) () () = q * (xᴴ * a * x) () () := Size.form_smul U q a (x · ())
    exact this ▸ Rat.mul_nonneg (Rat.le_of_lt positive) (h x)
  congruent f h x := by simpa only [Reversal.map_mul, Check.assoc] using h (f * x)

theorem one_ne_zero : 𝟙 unit ≠ 0 :=
  fun h => absurd (congrFun (congrFun h ()) () : (1 : Rat) = 0) (show (1 : Rat) ≠ 0 by decide)

end Matrices

#print axioms Matrices.one_ne_zero
#print axioms Matrices.orthogonal
