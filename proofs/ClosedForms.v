(** The closed forms are sound and optimal. *)

From Tnum Require Import Scans Columns Legs.
From Tnum Require Import MulModel.

(** [r] is the sound and optimal product of [p] and [q]. *)
Notation best_product n p q r := (marks_varying_bits n Z.mul p q r).

Lemma best_product_comm n p q r : best_product n q p r -> best_product n p q r.
Proof.
  intros (Shape & W & Fixed). split; [now rewrite Z.mul_comm | split; [easy|]].
  intros k Low. rewrite (Fixed k Low). split; apply fixed_bit_comm.
Qed.

(** * An operand with no known bit *)

Lemma unknown_times n p q : well_formed n p -> well_formed n q -> mask p = ones n ->
  best_product n p q (times_unknown n p q).
Proof.
  intros Wp Wq All.
  assert (Bits : forall i, has_bit (mask p) i = (i <? n)%nat) by (intros;
    now rewrite All, bit_ones).
  assert (Zero : value p = 0) by (apply bits_equal; intros i; clear Wq; generalize (Bits i);
    at_bit i).
  unfold times_unknown. replace (greatest p & greatest q) with (greatest q)
    by (apply bits_equal; intros i; generalize (Bits i); at_bit i).
  split; [now rewrite Zero | split; [apply word_wrap|]]. intros k Low. unfold fixed_bit.
  cbn [any_of mask]. rewrite Zero, Z.mul_0_l, bit_complement, bit_below_lowest_one, bit_0.
  rewrite (proj2 (Nat.ltb_lt k n) Low). cbn [andb]. rewrite negb_false_iff. split.
  - intros Zeros%Z.eqb_eq x y _ My. pose proof (member_between Wq y (S k) My).
    pose proof (wrap_range (S k) y). assert (Low_zeros : wrap (S k) y = 0) by lia.
    apply wrap_zero_divides, (Z.divide_mul_r _ x), wrap_zero_divides in Low_zeros.
    now rewrite <- (bit_wrap_low (S k)), Low_zeros, bit_0 by lia.
  - intros Fixed. apply is_zero_bits. intros j. rewrite bit_wrap.
    destruct (Nat.ltb_spec j (S k)); [cbn [andb] | easy].
    rewrite <- (Fixed (pow2 (k - j)) (greatest q)), Z.mul_comm, bit_shifted.
    + rewrite (proj2 (Nat.leb_le _ k)) by lia. cbn [andb]. f_equal. lia.
    + apply member_bits. intros i. rewrite Zero, Bits. truth_table.
    + exact (greatest_member Wq).
Qed.

Theorem times_unknown_correct n p q : well_formed n p -> well_formed n q ->
  one_is_unknown n p q = true -> best_product n p q (times_unknown n p q).
Proof.
  intros Wp Wq Max%Z.eqb_eq. destruct (Z.max_dec (mask p) (mask q)) as [E|E]; rewrite E in Max.
  - now apply unknown_times.
  - unfold times_unknown. rewrite Z.land_comm. now apply best_product_comm, unknown_times.
Qed.

(** * Smearing *)

Lemma smeared_0 n length : smeared n 0 length = 0.
Proof.
  unfold smeared. induction (seq _ _) as [|level later IH]; [easy|]. cbn [fold_left].
  replace (0 |' _) with 0; [easy | unfold shift_left_by; bitwise].
Qed.

Lemma smeared_word n bits length : word n bits -> word n (smeared n bits length).
Proof.
  unfold smeared. revert bits. induction (seq _ _) as [|level later IH]; intros bits W; [easy|].
  apply IH. unfold shift_left_by. clear IH. bitwise.
Qed.

Lemma low_bits_value n count : (count <= n)%nat -> low_bits n count = pow2 count - 1.
Proof.
  intros. apply bits_equal. intros i. rewrite bit_decrement. unfold low_bits.
  replace (is_zero (wrap i (pow2 count))) with (i <=? count)%nat; [truth_table|].
  symmetry. apply lowest_low_zeros. split; intros; truth_table.
Qed.

Lemma bit_smeared n bits length k : (0 < length < n)%nat -> (k < n)%nat ->
  has_bit (smeared n bits (Z.of_nat length)) k = true <->
  exists j, (j < length)%nat /\ (j <= k)%nat /\ has_bit bits (k - j) = true.
Proof.
  intros Length Low. unfold smeared.
  (* What the levels from [level] on still have to add. *)
  set (remaining level := (Z.of_nat length - 1) / pow2 level).
  assert (Levels : forall level, (level < Nat.log2_up n)%nat <-> pow2 level < Z.of_nat n).
  { intros. rewrite <- Nat.log2_up_lt_pow2 by lia. unfold pow2.
    rewrite Nat2Z.inj_lt, Nat2Z.inj_pow. reflexivity. }
  assert (Room : 2 * Z.of_nat n <= pow2 n).
  { clear. destruct n; [easy|]. rewrite pow2_succ. pose proof (below_pow2 n). lia. }
  match goal with |- context [fold_left ?f] => set (step := f) end.
  enough (Run : forall count level bits, (level + count = Nat.log2_up n)%nat ->
    has_bit (fold_left step (seq level count) bits) k = true <->
    exists j, Z.of_nat j <= remaining level /\ (j <= k)%nat /\ has_bit bits (k - j) = true).
  { rewrite Run by easy. unfold remaining. change (pow2 0) with 1. rewrite Z.div_1_r.
    split; intros (j & ? & ?); exists j; split; (easy || lia). }
  clear bits. induction count as [|count IH]; intros level bits Total; cbn [seq fold_left].
  - specialize (Levels level). unfold remaining. rewrite Z.div_small by lia. split.
    + exists O. rewrite Nat.sub_0_r. repeat split; (easy || lia).
    + intros (j & ? & _ & Set_). now replace (k - j)%nat with k in Set_ by lia.
  - rewrite IH by lia. clear IH. specialize (Levels level). pose proof (pow2_pos level).
    pose proof (below_pow2 level). unfold step, wrapping_add, shift_left_by, shift_right.
    rewrite low_bits_value, wrap_word, Z.shiftr_div_pow2 by (unfold word; fold (pow2 n); lia).
    replace ((Z.of_nat length + (pow2 level - 1)) / 2 ^ Z.of_nat (S level))
      with ((remaining level + 1) / 2).
    2:{ unfold remaining. fold (pow2 (S level)). rewrite <- Z.div_add, Z.div_div, pow2_succ by lia.
        f_equal; lia. }
    replace (remaining (S level)) with (remaining level / 2)
      by (unfold remaining; rewrite Z.div_div, pow2_succ by lia; f_equal; lia).
    assert (Positive : 0 <= remaining level) by (apply Z.div_pos; lia).
    revert Positive. generalize (remaining level). clear - Low. intros total Positive.
    set (shift := Z.to_nat _).
    assert (Z.of_nat shift + total / 2 = total /\ 0 <= total / 2 /\ Z.of_nat shift <= total / 2 + 1)
      as Halves by (unfold shift; Z.div_mod_to_equations; lia).
    clearbody shift. revert Halves. generalize (total / 2). intros half Halves.
    setoid_rewrite bit_or. setoid_rewrite bit_shift_left. split.
    + intros (j & ? & ? & [Set_ | (_ & (? & Set_)%andb_true_iff)%andb_true_iff]%orb_true_iff).
      * exists j. repeat split; (easy || lia).
      * exists (j + shift)%nat. rewrite Nat.sub_add_distr. repeat split; (easy || lia).
    + intros (j & ? & ? & Set_). destruct (Nat.le_gt_cases shift j).
      * exists (j - shift)%nat. replace (k - (j - shift) - shift)%nat with (k - j)%nat by lia.
        rewrite Set_. lia.
      * exists j. rewrite Set_. lia.
Qed.

(** * Adjacent unknown bits times a constant *)

Lemma progression_shape n p : well_formed n p -> is_progression n p = true -> mask p <> 0 ->
  exists a b, (a <= b < n)%nat /\ forall i, has_bit (mask p) i = (a <=? i)%nat && (i <=? b)%nat.
Proof.
  intros (_ & W & _) Adjacent NonZero. unfold is_progression, intersects in Adjacent.
  rewrite negb_involutive, is_zero_bits in Adjacent. set (m := mask p) in *. clearbody m.
  destruct (lowest_index_spec n m W NonZero) as (a & Lowest & _).
  rewrite (lowest_one_is W Lowest) in Adjacent. destruct Lowest as [Set_ Below].
  destruct (fill_down_spec n m W) as ([|b] & ? & _ & Above & Top); [rewrite Above in Set_; lia|].
  specialize (Top b eq_refl).
  assert (Down : forall i, (a <= i)%nat -> has_bit m (S i) = true -> has_bit m i = true).
  { intros i ? Next. apply not_false_is_true. intros Gap. generalize (Adjacent (S i)).
    unfold wrapping_add. rewrite bit_and, bit_wrap_low, bit_add, Next, bit_pow2
      by now apply (bit_below_width n m).
    rewrite (wrap_succ i m). unfold digit. rewrite Gap.
    assert (pow2 a <= pow2 i) by now apply pow2_le. pose proof (pow2_pos a).
    pose proof (wrap_range i m).
    rewrite (wrap_word (S i) (pow2 a)) by (unfold word; fold (pow2 (S i)); rewrite pow2_succ; lia).
    rewrite pow2_succ. cbn [Z.b2z].
    destruct (Nat.eqb_spec (S i) a); [lia|]. now rewrite (proj2 (Z.leb_gt _ _)) by lia. }
  assert (a <= b)%nat by (destruct (Nat.le_gt_cases a b); [easy | now rewrite Above in Set_]).
  exists a, b. split; [lia|]. intros i. destruct (Nat.leb_spec a i); [|now apply Below].
  destruct (Nat.leb_spec i b) as [Under|]; [cbn [andb] | now apply Above].
  clear - Under Top Down H1. induction Under as [|b Under IH]; [easy|].
  apply IH, Down; [lia | easy].
Qed.

Lemma gain_above k factor i : (k < i)%nat -> gain k factor i = 0.
Proof.
  intros Above. unfold gain, weighted. induction (S k) as [|m IH]; [easy|]. cbn [sum]. rewrite IH.
  unfold column_weight. destruct (Nat.ltb_spec (i + m) k), (Nat.eqb_spec (i + m) k); lia.
Qed.

Section Column.
  Variables (n k : nat) (factor : Z).
  Hypothesis Low : (k < n)%nat.

  Lemma F_all_bits x : F k x factor = weighted n (gain k factor) x.
  Proof.
    unfold F, weighted. induction Low as [|m ? IH]; [easy|]. rewrite IH by easy.
    cbn [sum]. rewrite (gain_above k factor m); lia.
  Qed.

  (** Bits [i] and [i + 1] face different bits of the factor. *)
  Definition at_edge (i : nat) : bool :=
    (i <=? k)%nat && has_bit (factor ^' shift_left n factor 1) (k - i).

  Lemma neighbours i :
    if at_edge i then pow2 k <= Z.abs (gain k factor i) + Z.abs (gain k factor (S i))
    else gain k factor (S i) = 2 * gain k factor i.
  Proof.
    unfold at_edge. destruct (Nat.leb_spec i k); [|cbn [andb]; now rewrite !gain_above by lia].
    rewrite bit_xor, bit_shift_left, (proj2 (Nat.ltb_lt _ n)), gain_signed by lia.
    pose proof (pow2_pos i). unfold signed, digit. destruct (k - i)%nat as [|j] eqn:Apart.
    - rewrite gain_above, wrap_0 by lia. replace k with i by lia. change (pow2 0) with 1.
      destruct (has_bit factor 0); cbn [andb xorb Nat.leb Z.b2z]; lia.
    - rewrite gain_signed by lia. replace (k - S i)%nat with j by lia.
      replace (S j - 1)%nat with j by lia. replace k with (S j + i)%nat by lia.
      unfold signed. rewrite wrap_succ, pow2_add, !pow2_succ. unfold digit.
      assert (0 <= wrap j factor * pow2 i < pow2 j * pow2 i) by (pose proof (wrap_range j factor);
        nia).
      destruct (has_bit factor (S j)), (has_bit factor j); cbn [andb xorb Nat.leb Z.b2z]; lia.
  Qed.

  Variables (p : tnum) (a b : nat).
  Hypotheses (Wp : well_formed n p) (Wf : word n factor) (Ends : (a <= b < n)%nat).
  Hypothesis Run : forall i, has_bit (mask p) i = (a <=? i)%nat && (i <=? b)%nat.

  Lemma constant_well_formed : well_formed n (constant factor).
  Proof. clear - Wf. bitwise. Qed.

  Lemma run_member x i c : (a <= i <= b)%nat -> member x p -> member (with_bit x i c) p.
  Proof.
    clear - Run. intros Inside Mx. assert (has_bit (mask p) i = true) by (rewrite Run; lia).
    unfold with_bit. destruct c; bitwise.
  Qed.

  Lemma run_clear i : (a <= i <= b)%nat -> has_bit (value p) i = false.
  Proof. clear - Run Wp. intros. generalize (Run i). at_bit i. Qed.

  Lemma fixed_bit_no_edge i : (a <= i < b)%nat ->
    fixed_bit Z.mul p (constant factor) k -> at_edge i = false.
  Proof.
    intros Inside Fixed. pose proof (neighbours i) as Long. destruct (at_edge i); [exfalso | easy].
    set (x c d := with_bit (with_bit (value p) i c) (S i) d).
    assert (Narrow : forall c d c' d', F k (x c' d') factor - F k (x c d) factor < pow2 k).
    { intros. pose proof (value_member Wp). pose proof (value_member constant_well_formed).
      apply (fixed_bit_narrow_F k n p (constant factor) _ _ _ _ Wp constant_well_formed Fixed);
        repeat apply run_member; (assumption || lia). }
    assert (Value : forall c d, F k (x c d) factor =
      F k (value p) factor + Z.b2z c * gain k factor i + Z.b2z d * gain k factor (S i)).
    { intros. unfold x. rewrite !F_all_bits, !weighted_with_bit; try lia; [apply run_clear; lia|].
      unfold with_bit. rewrite bit_or, run_clear, bit_only_if, bit_pow2; lia. }
    generalize (Narrow false false true true) (Narrow true true false false)
      (Narrow true false false true) (Narrow false true true false).
    rewrite !Value. cbn [Z.b2z]. clear - Long. lia.
  Qed.

  Lemma equal_steps x : (forall i, (a <= i < b)%nat -> at_edge i = false) -> member x p ->
    (F k x factor - F k (value p) factor) * pow2 a = (x - value p) * gain k factor a.
  Proof.
    intros Even Mx.
    assert (Doubles : forall i, (a <= i)%nat -> (i <= b)%nat ->
      gain k factor i * pow2 a = pow2 i * gain k factor a).
    { induction 1 as [|i ? IH]; intros ?; [ring|]. generalize (neighbours i).
      rewrite Even, pow2_succ by lia. intros ->. specialize (IH ltac:(lia)). clear - IH. lia. }
    rewrite <- (wrap_word n x) at 2 by exact (member_word Wp x Mx).
    rewrite <- (wrap_word n (value p)) at 2 by apply Wp.
    rewrite !F_all_bits, !wrap_sum. unfold weighted. generalize n. clear - Doubles Run Mx.
    induction n as [|i IH]; [easy|]. cbn [sum]. destruct (has_bit (mask p) i) eqn:Unknown.
    - rewrite Run in Unknown. specialize (Doubles i ltac:(lia) ltac:(lia)). clear - IH Doubles.
      pose proof (f_equal (Z.mul (digit x i - digit (value p) i)) Doubles). lia.
    - replace (digit x i) with (digit (value p) i) by (unfold digit; now rewrite (known_bit x p)).
      clear - IH. lia.
  Qed.

  Lemma no_edge_fixed_bit : (forall i, (a <= i < b)%nat -> at_edge i = false) ->
    has_bit ((value p |' pow2 b) * factor) k = has_bit (value p * factor) k ->
    has_bit (greatest p * factor) k = has_bit (value p * factor) k ->
    fixed_bit Z.mul p (constant factor) k.
  Proof.
    intros Even Middle Last x y Mx My. replace y with factor by (clear - My; bitwise). clear My.
    cbn [constant value]. set (middle := value p |' pow2 b) in *.
    assert (Mm : member middle p) by (apply (run_member _ b true); [lia | exact (value_member Wp)]).
    assert (Between : forall z, member z p -> value p <= z <= greatest p).
    { intros z Mz. generalize (member_between Wp z n Mz).
      now rewrite !wrap_word by eauto using member_word, value_member, greatest_member. }
    assert (Half : middle = value p + pow2 b).
    { symmetry. apply disjoint_sum. pose proof (run_clear b ltac:(lia)) as Clear. clear - Clear.
      bitwise. }
    assert (Whole : greatest p < value p + 2 * pow2 b).
    { rewrite (greatest_sum Wp), <- pow2_succ.
      enough (W : word (S b) (mask p)) by (now apply Z.add_lt_mono_l, W).
      apply word_bits. intros i. rewrite Run. lia. }
    assert (Flip : - pow2 k <= F k middle factor - F k (value p) factor <= pow2 k).
    { apply (F_one_flip _ _ _ _ b). unfold middle. clear. intros. truth_table. }
    pose proof (equal_steps x Even Mx) as Ex. pose proof (equal_steps _ Even Mm) as Em.
    pose proof (equal_steps _ Even (greatest_member Wp)) as Eg.
    pose proof (Between x Mx) as Bx. pose proof (Between _ Mm) as Bm.
    (* [F] follows the member, in one direction or the other. *)
    assert (Order :
      (F k (value p) factor <= F k x factor <= F k (greatest p) factor /\
       0 <= F k (greatest p) factor - F k middle factor <= F k middle factor - F k (value p) factor)
         \/
      (F k (greatest p) factor <= F k x factor <= F k (value p) factor /\
       F k middle factor - F k (value p) factor <= F k (greatest p) factor - F k middle factor <=
         0)).
    { pose proof (pow2_pos a) as Unit. clearbody middle. clear - Ex Em Eg Bx Bm Half Whole Unit.
      set (step := gain k factor a) in *.
      assert (Scaled : forall d, 0 <= d -> (0 <= step -> 0 <= d * step) /\ (step < 0 ->
        d * step <= 0))
        by (clear; nia).
      generalize (Scaled (x - value p)) (Scaled (greatest p - x)) (Scaled (greatest p - middle))
        (Scaled (2 * middle - value p - greatest p)). clear Scaled. intros.
      destruct (Z.le_gt_cases 0 step); [left | right]; repeat split;
        apply (Z.mul_le_mono_pos_r _ _ _ Unit); lia. }
    assert (Same : G k (greatest p) factor = G k (value p) factor).
    { rewrite <- (G_short_step k _ _ _ _ Flip Middle).
      apply G_short_step; [clear - Order Flip; lia | congruence]. }
    rewrite !bit_is_parity. f_equal.
    destruct Order as [[[A%G_follows_F B%G_follows_F] _] | [[A%G_follows_F B%G_follows_F] _]];
      clear - A B Same; lia.
  Qed.
End Column.

Theorem progression_correct n p factor : well_formed n p -> word n factor ->
  is_progression n p = true -> best_product n p (constant factor) (progression n p factor).
Proof.
  intros Wp Wf Adjacent. split; [reflexivity|]. cbn [progression masked mask]. split.
  { match goal with |- context [smeared n ?bits ?length] =>
      generalize (smeared_word n bits length (word_wrap _ _)); generalize (smeared n bits length)
    end. clear. intros. unfold wrapping_mul. bitwise. }
  intros k Low. rewrite !bit_or, !bit_xor. unfold wrapping_mul at 2 3 4 5.
  rewrite !bit_wrap_low by easy. destruct (Z.eq_dec (mask p) 0) as [Zero|NonZero].
  { unfold greatest. rewrite Zero, !Z.land_0_l, Z.lxor_0_l, Z.lor_0_r, xorb_nilpotent.
    unfold wrapping_mul. rewrite Z.mul_0_r. change (wrap n 0) with 0. rewrite smeared_0, bit_0.
    split; [intros _ x y | easy]. unfold member. rewrite Zero. cbn [constant mask value].
    rewrite !Z.land_m1_r. congruence. }
  destruct (progression_shape n p Wp Adjacent NonZero) as (a & b & Ends & Run).
  assert (Index : forall x i, word n x -> is_lowest x i -> lowest_index n x = Z.of_nat i).
  { clear. intros x i W [Set_ Below].
    destruct (lowest_index_spec n x W) as (j & [Set' Below'] & ->); [intros ->;
      now rewrite bit_0 in Set_|].
    destruct (Nat.lt_total i j) as [Less|[->|Less]];
      [now rewrite Below' in Set_ | easy | now rewrite Below in Set']. }
  assert (Lowest : is_lowest (mask p) a) by (split; intros; rewrite Run; lia).
  assert (Wm : word n (mask p)) by apply Wp.
  replace (mask p ^' _) with (pow2 b)
    by (apply bits_equal; intros i; rewrite bit_pow2, bit_xor, bit_and, bit_shift_right, !Run;
        clear - Ends; truth_table).
  rewrite (lowest_one_is Wm Lowest), (Index _ a Wm Lowest), (Index (pow2 b) b);
    [|clear - Ends; bitwise | clear; split; intros; truth_table].
  set (long_steps := smeared _ _ _).
  assert (Long : has_bit long_steps k = true <-> exists i,
    (a <= i < b)%nat /\ at_edge n k factor i = true).
  { unfold long_steps. clear - Ends Run Low.
    replace (mask p & _ & pow2 a) with (only_if (pow2 a) (a <? b)%nat)
      by (apply bits_equal; intros i; rewrite !bit_and, bit_shift_right, !Run; truth_table).
    unfold wrapping_mul. destruct (Nat.ltb_spec a b); cbn [only_if].
    - replace (wrapping_sub _ _ _) with (Z.of_nat (b - a))
        by (pose proof (below_pow2 n); unfold wrapping_sub; rewrite wrap_word;
          unfold word, pow2 in *; lia).
      rewrite bit_smeared by lia. unfold at_edge. split.
      + intros (j & ? & ? & Edge). rewrite bit_wrap_low, bit_shifted in Edge by lia.
        exists (j + a)%nat. rewrite Nat.sub_add_distr. lia.
      + intros (i & ? & Edge). exists (i - a)%nat. rewrite bit_wrap_low, bit_shifted by lia.
        replace (k - (i - a) - a)%nat with (k - i)%nat by lia. lia.
    - rewrite Z.mul_0_r. change (wrap n 0) with 0. rewrite smeared_0, bit_0.
      split; [easy | intros (i & ? & _); lia]. }
  clearbody long_steps. rewrite !orb_false_iff, <- not_true_iff_false, Long. split.
  - intros [[Even Middle%xorb_eq] Last%xorb_eq].
    apply (no_edge_fixed_bit n k factor Low p a b); auto.
    intros i Inside. apply not_true_is_false. eauto.
  - intros Fixed. pose proof (value_member (constant_well_formed n factor Wf)) as Mf.
    rewrite (Fixed (greatest p) factor (greatest_member Wp) Mf), (Fixed (value p |' pow2 b) factor),
      xorb_nilpotent;
      [|apply (run_member p a b Run _ b true); [lia | exact (value_member Wp)] | easy].
    repeat split. intros (i & Inside & Edge).
    now rewrite (fixed_bit_no_edge n k factor Low p a b) in Edge.
Qed.
