(** How far the bits of one operand can move [F], and how [carries] measures that for all columns.
    *)

From Tnum Require Import Scans Columns.
From Tnum Require Import MulModel.

(** Bits [0..j] of [m], read as a signed number. Its size is the distance from [m] to the nearest
    multiple of [2^(j+1)]. *)
Definition signed (j : nat) (m : Z) : Z := wrap j m - pow2 j * digit m j.

(** * The non-adjacent form measures that distance to within a factor of 2 *)

Lemma bit_non_adjacent_form n m j : (j < n)%nat ->
  has_bit (non_adjacent_form n m) j = xorb (has_bit m j) (pow2 j <=? wrap j m + wrap (S j) m / 2).
Proof.
  intros Low. unfold non_adjacent_form, wrapping_add.
  rewrite bit_xor, bit_wrap_low, bit_add by easy.
  replace (wrap j (shift_right m 1)) with (shift_right (wrap (S j) m) 1) by bitwise.
  unfold shift_right at 2. rewrite Z.shiftr_div_pow2 by easy. change (2 ^ Z.of_nat 1) with 2.
  now destruct (has_bit m j), (has_bit (shift_right m 1) j), (_ <=? _).
Qed.

Lemma non_adjacent_form_size n m j : (j < n)%nat ->
  Z.abs (signed j m) <= wrap (S j) (non_adjacent_form n m) <= 2 * Z.abs (signed j m).
Proof.
  set (form := non_adjacent_form n m).
  (* The digit at [j] is nonzero exactly when the distance is over 2/3 of [2^j]. *)
  assert (Digit : forall j, (j < n)%nat ->
    if has_bit form j then 2 * pow2 j < 3 * Z.abs (signed j m)
    else 3 * Z.abs (signed j m) < 2 * pow2 j).
  { clear j. intros j Low. unfold form, signed. rewrite bit_non_adjacent_form, wrap_succ by easy.
    assert (exists c, pow2 j = 3 * c + 1 \/ pow2 j = 3 * c + 2) as [c Thirds].
    { clear. induction j as [|j [c [E|E]]]; [exists 0; now left | |]; rewrite pow2_succ.
      - exists (2 * c). lia.
      - exists (2 * c + 1). lia. }
    pose proof (wrap_range j m). unfold digit.
    destruct (Z.leb_spec (pow2 j) (wrap j m + (wrap j m + pow2 j * Z.b2z (has_bit m j)) / 2)),
      (has_bit m j); cbn [xorb Z.b2z] in *; Z.div_mod_to_equations; lia. }
  clearbody form. intros Low.
  enough (Z.abs (signed j m) <= wrap (S j) form <= 2 * Z.abs (signed j m) /\
    if has_bit form j
    then 2 * pow2 j <= wrap (S j) form + Z.abs (signed j m) /\ 3 * wrap (S j) form < 4 * pow2 j
    else 3 * wrap (S j) form < 2 * pow2 j) by easy.
  induction j as [|j IH].
  - generalize (Digit O Low). unfold signed. rewrite wrap_succ, !wrap_0. change (pow2 0) with 1.
    unfold digit. destruct (has_bit form 0), (has_bit m 0); cbn [Z.b2z]; lia.
  - generalize (IH ltac:(lia)) (Digit j ltac:(lia)) (Digit (S j) Low). clear.
    assert (Next : Z.abs (signed j m) <= pow2 j /\
      (Z.abs (signed (S j) m) = Z.abs (signed j m) \/
       Z.abs (signed (S j) m) = 2 * pow2 j - Z.abs (signed j m))).
    { unfold signed. rewrite wrap_succ, pow2_succ. pose proof (wrap_range j m). unfold digit.
      destruct (has_bit m j), (has_bit m (S j)); cbn [Z.b2z]; lia. }
    revert Next. generalize (Z.abs (signed j m)) (Z.abs (signed (S j) m)). intros d d'.
    rewrite (wrap_succ (S j)), pow2_succ. unfold digit.
    destruct (has_bit form j), (has_bit form (S j)); cbn [Z.b2z]; lia.
Qed.

Section Column.
  Variable k : nat.

  (** * The size of a flip *)

  Lemma gain_signed y i : (i <= k)%nat -> gain k y i = signed (k - i) y * pow2 i.
  Proof.
    intros Low. set (partial m := weighted m (fun j => column_weight k (i + j)) y).
    assert (Step : forall m, partial (S m) = partial m + digit y m * column_weight k (i + m))
      by easy.
    unfold column_weight in Step.
    assert (Before : forall m, (i + m <= k)%nat -> partial m = wrap m y * pow2 i).
    { induction m as [|m IH]; intros L; [now rewrite wrap_0|].
      rewrite Step, IH, wrap_succ, pow2_add by lia. destruct (Nat.ltb_spec (i + m) k); lia. }
    assert (After : forall m, (S (k - i) <= m)%nat -> partial m = partial (S (k - i))).
    { induction 1 as [|m]; [easy|]. rewrite (Step m).
      destruct (Nat.ltb_spec (i + m) k), (Nat.eqb_spec (i + m) k); lia. }
    change (gain k y i) with (partial (S k)). rewrite After, Step, Before by lia.
    replace (i + (k - i))%nat with k by lia. rewrite Nat.ltb_irrefl, Nat.eqb_refl.
    replace (pow2 k) with (pow2 (k - i) * pow2 i) by (rewrite <- pow2_add; f_equal; lia).
    unfold signed. ring.
  Qed.

  Lemma gain_monotone y z i : (i <= k)%nat -> within y z ->
    has_bit y (k - i) = has_bit z (k - i) -> gain k y i <= gain k z i.
  Proof.
    intros Low In Same. rewrite !gain_signed by easy.
    apply Z.mul_le_mono_pos_r; [apply pow2_pos|]. unfold signed, digit. rewrite Same.
    apply Z.sub_le_mono_r, wrap_monotone. clear Same. intros j. at_bit j.
  Qed.

  (** How far [F] ranges as the [bits] of one operand vary, while the other is [y]. *)
  Definition span (bits y : Z) : Z := weighted (S k) (fun i => Z.abs (gain k y i)) bits.

  Lemma F_difference x x' y :
    F k x' y - F k x y = sum (S k) (fun i => (digit x' i - digit x i) * gain k y i).
  Proof. unfold F, weighted. induction (S k); cbn [sum]; lia. Qed.

  (** A leg whose flips all raise [F], each by no more than it would against [z]. *)
  Lemma leg_within_span bits x x' y z :
    (forall i, (i <= k)%nat -> has_bit x i <> has_bit x' i ->
       has_bit bits i = true /\ has_bit y (k - i) = has_bit x i /\
       has_bit z (k - i) = has_bit x i /\ if has_bit x i then within z y else within y z) ->
    0 <= F k x' y - F k x y <= span bits z.
  Proof.
    intros Flips. split.
    - apply Z.le_0_sub, F_monotone. intros i Low.
      destruct (bool_dec (has_bit x i) (has_bit x' i)); [now left | right; symmetry;
        now apply Flips].
    - rewrite F_difference. apply sum_le. intros i ?. assert (Low : (i <= k)%nat) by lia.
      unfold digit. destruct (bool_dec (has_bit x i) (has_bit x' i)) as [->|Differs].
      { destruct (has_bit bits i); cbn [Z.b2z]; lia. }
      destruct (Flips i Low Differs) as (-> & Y & Z & In).
      destruct (has_bit x i), (has_bit x' i); try easy; cbn [Z.b2z];
        pose proof (gain_monotone _ _ i Low In ltac:(congruence)); lia.
  Qed.

  Lemma fixed_bit_short_span n p q y : well_formed n p -> well_formed n q -> (k < n)%nat ->
    fixed_bit Z.mul p q k -> member y q -> span (mask p) y < pow2 k.
  Proof.
    intros Wp Wq Low Fixed My.
    set (least := value p |' (mask p & mirror n y k)).
    replace (span (mask p) y) with (F k (least ^' mask p) y - F k least y).
    - apply (fixed_bit_narrow_F k n p q); try assumption; clear - Wp; unfold least; bitwise.
    - rewrite F_difference. apply sum_ext. intros i ?. pose proof (gain_range k y i ltac:(lia)).
      unfold digit, least. rewrite bit_xor, bit_or, bit_and, bit_mirror by easy.
      rewrite (proj2 (Nat.leb_le i k)) by lia.
      assert (Apart : has_bit (value p) i && has_bit (mask p) i = false) by (clear - Wp; at_bit i).
      destruct (has_bit (value p) i), (has_bit (mask p) i), (has_bit y (k - i));
        try discriminate; cbn [andb orb xorb Z.b2z]; lia.
  Qed.

  (** * [carries] compares the sum of its terms, cut to bits [0..k], with [2^(k+1)] *)

  Definition cut_sum (bits digits : Z) : Z :=
    weighted (S k) (fun i => wrap (S k) (digits * pow2 i)) bits.

  Lemma cut_sum_size n bits y : (k < n)%nat ->
    span bits y <= cut_sum bits (non_adjacent_form n y) <= 2 * span bits y.
  Proof.
    intros Low. unfold span, cut_sum, weighted. rewrite sum_scale.
    split; apply sum_le; intros i ?; rewrite gain_signed by lia;
      (replace (S k) with (S (k - i) + i)%nat by lia); rewrite wrap_shifted, Z.abs_mul;
      pose proof (non_adjacent_form_size n y (k - i) ltac:(lia)) as Size; revert Size;
      pose proof (pow2_pos i); rewrite (Z.abs_eq (pow2 i)) by lia;
      generalize (Z.abs (signed (k - i) y)); intros size; unfold digit;
      destruct (has_bit bits i); cbn [Z.b2z]; nia.
  Qed.

  Lemma carry_out x y :
    (has_bit x k && has_bit y k) || ((has_bit x k || has_bit y k) && negb (has_bit (x + y) k))
    = (pow2 (S k) <=? wrap (S k) x + wrap (S k) y).
  Proof.
    rewrite bit_add, !wrap_succ, pow2_succ. pose proof (wrap_range k x).
    pose proof (wrap_range k y).
    unfold digit. destruct (Z.leb_spec (pow2 k) (wrap k x + wrap k y)), (has_bit x k),
      (has_bit y k);
      cbn [andb orb xorb negb Z.b2z]; lia.
  Qed.

  Lemma bit_carries n bits digits : (k < n)%nat -> word n bits ->
    has_bit (carries n bits digits) k = (pow2 (S k) <=? cut_sum bits digits).
  Proof.
    intros Low W. unfold carries.
    set (invariant := fun '(rest, total, carries) => word n rest /\ exists done, 0 <= done /\
      done + cut_sum rest digits = cut_sum bits digits /\
      wrap (S k) total = wrap (S k) done /\ has_bit carries k = (pow2 (S k) <=? done)).
    match goal with |- context [repeat_while n ?state ?goes_on ?step] =>
      destruct (repeat_while_rule n invariant (fun s => population n (fst (fst s))) goes_on step
        state)
        as [Holds Ended]
    end.
    - intros [[rest total] carries] (Wr & done & Positive & Sum & Total & Carried) Goes.
      assert (NonZero : rest <> 0) by now intros ->.
      destruct (lowest_index_spec n rest Wr NonZero) as (i & Lowest & _). cbn [fst invariant].
      rewrite (without_lowest_one_is Wr Lowest), (lowest_one_is Wr Lowest).
      destruct Lowest as [Set_ _]. split; [|now apply population_falls].
      split; [clear - Wr Set_; bitwise|].
      set (term := wrapping_mul n digits (pow2 i)). set (cut := wrap (S k) (digits * pow2 i)).
      assert (Cut : wrap (S k) term = cut) by now apply wrap_wrap.
      pose proof (wrap_range (S k) (digits * pow2 i)) as Range. fold cut in Range.
      exists (done + cut). repeat split.
      + lia.
      + rewrite <- Sum. unfold cut_sum at 1.
        rewrite (weighted_one_bit _ _ rest _ i) by (clear; intros; truth_table).
        unfold digit. rewrite bit_xor, bit_pow2, Nat.eqb_refl, Set_. fold cut (cut_sum rest digits).
        destruct (Nat.ltb_spec i (S k)); [cbn [xorb Z.b2z]; lia|].
        enough (cut = 0) by lia. apply bits_equal. intros j. unfold cut.
        rewrite bit_wrap, bit_shifted. clear Set_ Carried. truth_table.
      + unfold wrapping_add. rewrite wrap_wrap by easy. apply unwrap_add; [easy|].
        now rewrite Cut, wrap_word.
      + unfold wrapping_add. rewrite !bit_or, !bit_and, bit_or, bit_complement, bit_wrap_low
          by easy.
        rewrite (proj2 (Nat.ltb_lt k n) Low). cbn [andb]. rewrite carry_out, Carried, Total, Cut.
        destruct (Z.leb_spec (pow2 (S k)) done); [cbn [orb]; lia|]. now rewrite wrap_word.
    - split; [easy|]. exists 0. repeat split; [easy|]. pose proof (pow2_pos (S k)).
      rewrite bit_0. lia.
    - apply population_range.
    - destruct (repeat_while _ _ _ _) as [[rest total] carries].
      apply negb_false_iff, Z.eqb_eq in Ended as ->. destruct Holds as (_ & done & _ & <- & _ & E).
      cbn [snd]. rewrite E. f_equal. enough (cut_sum 0 digits = 0) by lia.
      unfold cut_sum, weighted. generalize (S k) at 1. intros m.
      induction m as [|m IH]; [easy|]. cbn [sum]. rewrite IH. unfold digit. now rewrite bit_0.
  Qed.

  (** The test of the algorithm, on unknown bits that [low_bits] keeps up to [k]. *)
  Lemma carries_spec n bits low_bits y : (k < n)%nat -> word n bits ->
    (forall i, (i <= k)%nat -> has_bit low_bits i = true) ->
    if has_bit (carries n (bits & low_bits) (non_adjacent_form n y)) k
    then pow2 k <= span bits y else span bits y < 2 * pow2 k.
  Proof.
    intros Low W Kept. rewrite bit_carries, pow2_succ by (easy || bitwise).
    replace (cut_sum _ _) with (cut_sum bits (non_adjacent_form n y)).
    - pose proof (cut_sum_size n bits y Low). destruct (Z.leb_spec (2 * pow2 k) (cut_sum bits
        (non_adjacent_form n y))); lia.
    - apply sum_ext. intros i ?. unfold digit. now rewrite bit_and, Kept, andb_true_r by lia.
  Qed.

  (** * Products show a leg modulo [2^(k+1)] *)

  Lemma bit_of_leg n x y x' y' : (k < n)%nat -> 0 <= F k x' y' - F k x y < 2 * pow2 k ->
    has_bit (wrapping_sub n (wrapping_mul n x' y') (wrapping_mul n x y)) k
    = (pow2 k <=? F k x' y' - F k x y).
  Proof.
    intros Low Range. transitivity (has_bit (F k x' y' - F k x y) k).
    - unfold wrapping_sub, wrapping_mul. rewrite bit_wrap_low by easy.
      rewrite <- (bit_wrap_low (S k)), <- (bit_wrap_low (S k) (F _ _ _ - _)) by lia. f_equal.
      apply unwrap_sub; now rewrite wrap_wrap, F_congruent.
    - destruct (Z.leb_spec (pow2 k) (F k x' y' - F k x y));
        [apply (bit_of_parts _ _ 1) | apply (bit_of_parts _ _ 0)]; lia.
  Qed.
End Column.
