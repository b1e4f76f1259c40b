(** What each word operation does to one bit, and how bits make up a number. *)

From Coq Require Export Bool List ZArith Lia.
From Tnum Require Export Model.
Open Scope Z_scope.

Definition pow2 (i : nat) : Z := 2 ^ Z.of_nat i.
Definition word (n : nat) (x : Z) : Prop := 0 <= x < 2 ^ Z.of_nat n.

Lemma pow2_pos i : 0 < pow2 i.
Proof. apply Z.pow_pos_nonneg; lia. Qed.

Lemma pow2_add i j : pow2 (i + j) = pow2 i * pow2 j.
Proof. unfold pow2. rewrite Nat2Z.inj_add. apply Z.pow_add_r; lia. Qed.

Lemma pow2_succ i : pow2 (S i) = 2 * pow2 i.
Proof. exact (pow2_add 1 i). Qed.

(** * Wrapping is arithmetic modulo 2^n *)

Lemma wrap_mod n x : wrap n x = x mod pow2 n.
Proof. apply Z.land_ones. lia. Qed.

Lemma wrap_range n x : 0 <= wrap n x < pow2 n.
Proof. rewrite wrap_mod. apply Z.mod_pos_bound, pow2_pos. Qed.

Lemma wrap_word n x : word n x -> wrap n x = x.
Proof. rewrite wrap_mod. apply Z.mod_small. Qed.

Lemma word_0 n : word n 0.
Proof. split; [lia | apply pow2_pos]. Qed.

Lemma wrap_congruent n x y : (pow2 n | x - y) -> wrap n x = wrap n y.
Proof.
  intros [c E]. replace x with (y + c * pow2 n) by lia. rewrite !wrap_mod. apply Z_mod_plus_full.
Qed.

Section Unwrap.
  Variables (n : nat) (x x' y y' : Z).
  Hypotheses (X : wrap n x = wrap n x') (Y : wrap n y = wrap n y').

  Lemma unwrap_wrap : wrap n (wrap n x) = wrap n x'.
  Proof. rewrite <- X. apply wrap_word, wrap_range. Qed.

  Lemma unwrap_add : wrap n (x + y) = wrap n (x' + y').
  Proof. rewrite !wrap_mod in *. now rewrite Zplus_mod, X, Y, <- Zplus_mod. Qed.

  Lemma unwrap_sub : wrap n (x - y) = wrap n (x' - y').
  Proof. rewrite !wrap_mod in *. now rewrite Zminus_mod, X, Y, <- Zminus_mod. Qed.

  Lemma unwrap_mul : wrap n (x * y) = wrap n (x' * y').
  Proof. rewrite !wrap_mod in *. now rewrite Zmult_mod, X, Y, <- Zmult_mod. Qed.
End Unwrap.

Ltac unwrap :=
  lazymatch goal with
  | |- wrap ?n (wrap ?n _) = _ => apply unwrap_wrap; unwrap
  | |- wrap _ (_ + _) = _ => apply unwrap_add; unwrap
  | |- wrap _ (_ - _) = _ => apply unwrap_sub; unwrap
  | |- wrap _ (_ * _) = _ => apply unwrap_mul; unwrap
  | |- _ => reflexivity
  end.

(** Proves [wrap n a = wrap n b] where [a] and [b] are one polynomial but for inner wraps. *)
Ltac modular :=
  unfold wrapping_add, wrapping_sub, wrapping_mul;
  do 2 (lazymatch goal with |- wrap ?n _ = _ => eapply (@eq_trans _ _ (wrap n _)) end;
        [unwrap | symmetry]);
  f_equal; ring.

(** * One bit of each operation *)

Lemma bits_equal x y : (forall i, has_bit x i = has_bit y i) -> x = y.
Proof. intros E. apply Z.bits_inj'. intros i ?. rewrite <- (Z2Nat.id i) by lia. apply E. Qed.

Lemma bit_0 i : has_bit 0 i = false.
Proof. apply Z.bits_0. Qed.

Lemma bit_and x y i : has_bit (x & y) i = has_bit x i && has_bit y i.
Proof. apply Z.land_spec. Qed.

Lemma bit_or x y i : has_bit (x |' y) i = has_bit x i || has_bit y i.
Proof. apply Z.lor_spec. Qed.

Lemma bit_xor x y i : has_bit (x ^' y) i = xorb (has_bit x i) (has_bit y i).
Proof. apply Z.lxor_spec. Qed.

Lemma bit_not x i : has_bit (Z.lnot x) i = negb (has_bit x i).
Proof. apply Z.lnot_spec. lia. Qed.

Lemma bit_wrap n x i : has_bit (wrap n x) i = (i <? n)%nat && has_bit x i.
Proof.
  rewrite wrap_mod. destruct (Nat.ltb_spec i n).
  - apply Z.mod_pow2_bits_low. lia.
  - apply Z.mod_pow2_bits_high. lia.
Qed.

Lemma bit_wrap_low n x i : (i < n)%nat -> has_bit (wrap n x) i = has_bit x i.
Proof. intros L%Nat.ltb_lt. now rewrite bit_wrap, L. Qed.

Lemma bit_complement n x i : has_bit (complement n x) i = (i <? n)%nat && negb (has_bit x i).
Proof. unfold complement. now rewrite bit_wrap, bit_not. Qed.

Lemma bit_pow2 j i : has_bit (pow2 j) i = (i =? j)%nat.
Proof.
  unfold has_bit, pow2. rewrite Z.pow2_bits_eqb by lia.
  destruct (Nat.eqb_spec i j); [apply Z.eqb_eq | apply Z.eqb_neq]; lia.
Qed.

Lemma bit_single_bit n j i : has_bit (single_bit n j) i = (i <? n)%nat && (i =? j)%nat.
Proof. unfold single_bit, shift_left. now rewrite bit_wrap, Z.shiftl_1_l, <- bit_pow2. Qed.

Lemma bit_only_if x c i : has_bit (only_if x c) i = c && has_bit x i.
Proof. destruct c; [reflexivity | apply bit_0]. Qed.

Lemma bit_shift_right x c i : has_bit (shift_right x c) i = has_bit x (i + c).
Proof. unfold has_bit. rewrite Nat2Z.inj_add. apply Z.shiftr_spec. lia. Qed.

Lemma bit_shift_left n x c i :
  has_bit (shift_left n x c) i = (i <? n)%nat && ((c <=? i)%nat && has_bit x (i - c)).
Proof.
  unfold shift_left. rewrite bit_wrap. f_equal. unfold has_bit. destruct (Nat.leb_spec c i).
  - rewrite Nat2Z.inj_sub by lia. apply Z.shiftl_spec. lia.
  - apply Z.shiftl_spec_low. lia.
Qed.

Lemma bit_reversed n x i : has_bit (reversed n x) i = (i <? n)%nat && has_bit x (n - 1 - i).
Proof.
  revert i. induction n as [|n IH]; intros i; [apply bit_0|]. cbn [reversed].
  unfold has_bit at 1. destruct i as [|i].
  - rewrite Z.testbit_0_r. cbn. f_equal. lia.
  - rewrite Nat2Z.inj_succ, Z.testbit_succ_r by lia.
    replace (S n - 1 - S i)%nat with (n - 1 - i)%nat by lia. apply IH.
Qed.

Lemma bit_mirror n x k i :
  (k < n)%nat -> has_bit (mirror n x k) i = (i <=? k)%nat && has_bit x (k - i).
Proof.
  intros. unfold mirror. rewrite bit_shift_right, bit_reversed.
  destruct (Nat.leb_spec i k), (Nat.ltb_spec (i + (n - 1 - k)) n); try lia; cbn; f_equal; lia.
Qed.

#[export] Hint Rewrite bit_0 bit_and bit_or bit_xor bit_not bit_wrap bit_complement bit_pow2
  bit_single_bit bit_only_if bit_shift_right bit_shift_left : bits.

Lemma word_bits n x : word n x <-> forall i, (i <? n)%nat && has_bit x i = has_bit x i.
Proof.
  split.
  - intros W i. now rewrite <- bit_wrap, wrap_word.
  - intros E. replace x with (wrap n x); [apply wrap_range|].
    apply bits_equal. intros i. now rewrite bit_wrap.
Qed.

Lemma is_zero_bits x : is_zero x = true <-> forall i, has_bit x i = false.
Proof.
  unfold is_zero. rewrite Z.eqb_eq. split.
  - intros -> i. apply bit_0.
  - intros E. apply bits_equal. intros i. now rewrite bit_0.
Qed.

(** * Bits as digits *)

Definition digit (x : Z) (i : nat) : Z := Z.b2z (has_bit x i).

Lemma bit_quotient x i : has_bit x i = Z.odd (x / pow2 i).
Proof. unfold has_bit. rewrite Z.testbit_odd, Z.shiftr_div_pow2 by lia. reflexivity. Qed.

Lemma wrap_0 x : wrap 0 x = 0.
Proof. apply Z.land_0_r. Qed.

Lemma wrap_succ i x : wrap (S i) x = wrap i x + pow2 i * digit x i.
Proof.
  pose proof (pow2_pos i). unfold digit, has_bit.
  rewrite !wrap_mod, pow2_succ, (Z.mul_comm 2), Z.rem_mul_r, Z.testbit_spec' by lia. reflexivity.
Qed.

Lemma wrap_monotone n x y :
  (forall i, has_bit x i = true -> has_bit y i = true) -> wrap n x <= wrap n y.
Proof.
  intros Within. induction n as [|n IH]; [now rewrite !wrap_0|].
  rewrite !wrap_succ. pose proof (pow2_pos n). specialize (Within n). unfold digit.
  destruct (has_bit x n); [rewrite Within by easy | destruct (has_bit y n)]; cbn [Z.b2z]; lia.
Qed.

Lemma disjoint_sum x y : x & y = 0 -> x + y = x |' y.
Proof. intros. rewrite Z.add_nocarry_lxor by easy. now apply Z.lxor_lor. Qed.

(** * Carries and borrows *)

Lemma bit_of_parts x i high :
  0 <= x - pow2 i * high < pow2 i -> has_bit x i = Z.odd high.
Proof.
  intros. rewrite bit_quotient. f_equal. symmetry.
  apply Z.div_unique with (x - pow2 i * high); lia.
Qed.

Lemma parts x i : x = pow2 i * (x / pow2 i) + wrap i x.
Proof. rewrite wrap_mod. apply Z_div_mod_eq_full. Qed.

Lemma bit_add x y i :
  has_bit (x + y) i = xorb (xorb (has_bit x i) (has_bit y i)) (pow2 i <=? wrap i x + wrap i y).
Proof.
  pose proof (parts x i). pose proof (parts y i).
  pose proof (wrap_range i x). pose proof (wrap_range i y).
  rewrite (bit_of_parts _ i (x / pow2 i + y / pow2 i + Z.b2z (pow2 i <=? wrap i x + wrap i y))).
  - rewrite !Z.odd_add, !bit_quotient. now destruct (_ <=? _).
  - destruct (Z.leb_spec (pow2 i) (wrap i x + wrap i y)); cbn [Z.b2z]; lia.
Qed.

Lemma bit_sub x y i :
  has_bit (x - y) i = xorb (xorb (has_bit x i) (has_bit y i)) (wrap i x <? wrap i y).
Proof.
  pose proof (parts x i). pose proof (parts y i).
  pose proof (wrap_range i x). pose proof (wrap_range i y).
  rewrite (bit_of_parts _ i (x / pow2 i - y / pow2 i - Z.b2z (wrap i x <? wrap i y))).
  - rewrite !Z.odd_sub, !bit_quotient. now destruct (_ <? _).
  - destruct (Z.ltb_spec (wrap i x) (wrap i y)); cbn [Z.b2z]; lia.
Qed.

(** * Testing for a second set bit *)

Lemma bit_decrement x i : has_bit (x - 1) i = xorb (has_bit x i) (is_zero (wrap i x)).
Proof.
  pose proof (parts x i). pose proof (wrap_range i x).
  rewrite (bit_of_parts _ i (x / pow2 i - Z.b2z (is_zero (wrap i x)))).
  - rewrite Z.odd_sub, bit_quotient. now destruct (is_zero _).
  - unfold is_zero. destruct (Z.eqb_spec (wrap i x) 0); cbn [Z.b2z]; lia.
Qed.

Definition at_most_one_bit (x : Z) : Prop :=
  forall i j, has_bit x i = true -> has_bit x j = true -> i = j.

Lemma without_lowest_one_zero n x :
  word n x -> is_zero (without_lowest_one n x) = true <-> at_most_one_bit x.
Proof.
  intros W. rewrite word_bits in W.
  assert (Bit : forall i,
    has_bit (without_lowest_one n x) i = has_bit x i && negb (is_zero (wrap i x))).
  { intros i. unfold without_lowest_one, wrapping_sub. rewrite bit_and, bit_wrap, bit_decrement.
    specialize (W i). now destruct (i <? n)%nat, (has_bit x i), (is_zero _). }
  rewrite is_zero_bits. split.
  - intros Zero.
    assert (Lowest : forall i j, has_bit x i = true -> has_bit x j = true -> ~ (j < i)%nat).
    { intros i j Hi Hj Less. specialize (Zero i). rewrite Bit, Hi in Zero.
      apply negb_false_iff in Zero. rewrite is_zero_bits in Zero. specialize (Zero j).
      rewrite bit_wrap_low in Zero by easy. congruence. }
    intros i j Hi Hj. pose proof (Lowest i j Hi Hj). pose proof (Lowest j i Hj Hi). lia.
  - intros One i. rewrite Bit. destruct (has_bit x i) eqn:Hi; [|easy].
    apply negb_false_iff, is_zero_bits. intros j. rewrite bit_wrap.
    destruct (has_bit x j) eqn:Hj; [|apply andb_false_r].
    now rewrite (One i j), Nat.ltb_irrefl.
Qed.
