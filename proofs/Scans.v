(** The lowest and the highest set bit of a word, the subsets of a mask, and loops over them. *)

From Coq Require Export ZifyBool.
From Tnum Require Export Domain.

(** Every bit of [x] is a bit of [bits]. *)
Notation within x bits := (member x (any_of bits)).

Lemma bit_ones n i : has_bit (ones n) i = (i <? n)%nat.
Proof. unfold ones. truth_table. Qed.

#[export] Hint Rewrite bit_ones : bits.

Lemma word_wrap n x : word n (wrap n x).
Proof. apply wrap_range. Qed.

Lemma bit_below_width n x i : word n x -> has_bit x i = true -> (i < n)%nat.
Proof. intros W Set_. rewrite word_bits in W. apply Nat.ltb_lt. generalize (W i). truth_table. Qed.

Lemma wrap_wrap m n x : (m <= n)%nat -> wrap m (wrap n x) = wrap m x.
Proof. intros. bitwise. Qed.

Lemma pow2_le i j : (i <= j)%nat -> pow2 i <= pow2 j.
Proof. intros. apply Z.pow_le_mono_r; lia. Qed.

Lemma below_pow2 n : Z.of_nat n < pow2 n.
Proof. apply Z.pow_gt_lin_r; lia. Qed.

Lemma within_le n x bits : word n bits -> within x bits -> 0 <= x <= bits.
Proof.
  intros W In. assert (Wx : word n x) by bitwise. split; [apply Wx|].
  rewrite <- (wrap_word n x), <- (wrap_word n bits) by easy.
  apply wrap_monotone. intros i. at_bit i.
Qed.

Lemma bit_shifted x i j : has_bit (x * pow2 i) j = (i <=? j)%nat && has_bit x (j - i).
Proof.
  unfold has_bit, pow2. destruct (Nat.leb_spec i j).
  - rewrite Nat2Z.inj_sub by lia. apply Z.mul_pow2_bits. lia.
  - apply Z.mul_pow2_bits_low. lia.
Qed.

Lemma wrap_shifted x i m : wrap (m + i) (x * pow2 i) = wrap m x * pow2 i.
Proof. apply bits_equal. intros j. rewrite bit_wrap, !bit_shifted. truth_table. Qed.

Lemma wrap_zero_divides m x : wrap m x = 0 <-> (pow2 m | x).
Proof. rewrite wrap_mod. apply Z.mod_divide. pose proof (pow2_pos m). lia. Qed.

(** * The lowest set bit *)

Definition is_lowest (x : Z) (i : nat) : Prop :=
  has_bit x i = true /\ forall j, (j < i)%nat -> has_bit x j = false.

Lemma lowest_index_spec n : forall x, word n x -> x <> 0 ->
  exists i, is_lowest x i /\ lowest_index n x = Z.of_nat i.
Proof.
  induction n as [|n IH]; intros x W NonZero; [unfold word in W; cbn in W; lia|].
  cbn [lowest_index]. destruct (has_bit x 0) eqn:First; [exists O; repeat split; [easy | lia]|].
  destruct (IH (shift_right x 1)) as (i & [Set_ Below] & ->).
  - apply word_bits. intros i. rewrite word_bits in W. generalize (W (i + 1)%nat). truth_table.
  - contradict NonZero. apply bits_equal. intros [|i]; [now rewrite bit_0|].
    now rewrite <- Nat.add_1_r, <- bit_shift_right, NonZero, !bit_0.
  - exists (S i). repeat split; [| |lia].
    + now rewrite <- Nat.add_1_r, <- bit_shift_right.
    + intros [|j] ?; [easy|]. rewrite <- Nat.add_1_r, <- bit_shift_right. apply Below. lia.
Qed.

Section Lowest.
  Context {n : nat} {x : Z} {i : nat} (W : word n x) (Lowest : is_lowest x i).

  Lemma lowest_low_zeros j : is_zero (wrap j x) = (j <=? i)%nat.
  Proof.
    destruct Lowest as [Set_ Below]. destruct (Nat.leb_spec j i).
    - apply is_zero_bits. intros l. rewrite bit_wrap.
      destruct (Nat.ltb_spec l j); [apply Below; lia | easy].
    - apply not_true_is_false. rewrite is_zero_bits. intros Zero. generalize (Zero i). truth_table.
  Qed.

  Lemma lowest_bit_at j : (j <=? i)%nat && has_bit x j = (j =? i)%nat.
  Proof.
    destruct Lowest as [Set_ Below]. destruct (Nat.eqb_spec j i) as [->|].
    - now rewrite Nat.leb_refl.
    - destruct (Nat.leb_spec j i); [apply Below; lia | easy].
  Qed.

  Lemma without_lowest_one_is : without_lowest_one n x = x ^' pow2 i.
  Proof.
    apply bits_equal. intros j. unfold without_lowest_one, wrapping_sub.
    rewrite bit_and, bit_wrap, bit_decrement, lowest_low_zeros.
    generalize (lowest_bit_at j). at_bit j.
  Qed.

  Lemma lowest_one_is : lowest_one n x = pow2 i.
  Proof.
    apply bits_equal. intros j. unfold lowest_one, wrapping_sub.
    replace (0 - x) with (Z.lnot (x - 1)) by (unfold Z.lnot; lia).
    rewrite bit_and, bit_wrap, bit_not, bit_decrement, lowest_low_zeros.
    generalize (lowest_bit_at j). at_bit j.
  Qed.
End Lowest.

Lemma without_lowest_one_clears n x : word n x ->
  exists i, forall j, has_bit (without_lowest_one n x) j = has_bit x j && negb (j =? i)%nat.
Proof.
  intros W. destruct (Z.eq_dec x 0) as [->|NonZero].
  - exists O. intros j. unfold without_lowest_one. now rewrite bit_and, bit_0.
  - destruct (lowest_index_spec n x W NonZero) as (i & Lowest & _). exists i. intros j.
    rewrite (without_lowest_one_is W Lowest). destruct Lowest as [Set_ _]. truth_table.
Qed.

Lemma at_most_one_bit_at n x : word n x -> at_most_one_bit x ->
  exists i, forall j, j <> i -> has_bit x j = false.
Proof.
  intros W One%(without_lowest_one_zero n x W). rewrite is_zero_bits in One.
  destruct (without_lowest_one_clears n x W) as [i Clears]. exists i. intros j Other.
  generalize (One j). rewrite Clears. truth_table.
Qed.

Lemma bit_below_lowest_one n x i :
  has_bit (below_lowest_one n x) i = (i <? n)%nat && is_zero (wrap (S i) x).
Proof.
  unfold below_lowest_one, wrapping_sub.
  rewrite bit_and, bit_complement, bit_wrap, bit_decrement, wrap_succ.
  pose proof (wrap_range i x). unfold digit, is_zero.
  destruct (i <? n)%nat, (has_bit x i); cbn [andb negb Z.b2z]; try easy; lia.
Qed.

(** * The highest set bit *)

Lemma fill_down_spec n x : word n x -> exists length, (length <= n)%nat /\
  (forall i, has_bit (fill_down x) i = (i <? length)%nat) /\
  (forall i, (length <= i)%nat -> has_bit x i = false) /\
  (forall top, length = S top -> has_bit x top = true).
Proof.
  intros W. unfold fill_down, is_zero. destruct (Z.eqb_spec x 0) as [->|NonZero].
  - exists O. repeat split; intros; try apply bit_0; lia.
  - pose proof (Z.log2_nonneg x). pose proof (proj1 W).
    assert (Top : has_bit x (Z.to_nat (Z.log2 x)) = true).
    { unfold has_bit. rewrite Z2Nat.id by easy. apply Z.bit_log2. lia. }
    exists (S (Z.to_nat (Z.log2 x))). repeat split.
    + exact (bit_below_width n x _ W Top).
    + intros i. unfold has_bit. rewrite Z.testbit_ones_nonneg by lia.
      destruct (Nat.ltb_spec i (S (Z.to_nat (Z.log2 x)))); lia.
    + intros i ?. apply Z.bits_above_log2; lia.
    + now intros top [= <-].
Qed.

Lemma fill_down_word n x : word n x -> word n (fill_down x).
Proof.
  intros (length & ? & Fill & _)%fill_down_spec. apply word_bits. intros i. rewrite Fill.
  truth_table.
Qed.

Lemma fill_down_covers n x i j : word n x -> has_bit x j = true -> (i <= j)%nat ->
  has_bit (fill_down x) i = true.
Proof.
  intros (length & _ & -> & Above & _)%fill_down_spec Set_ ?.
  destruct (Nat.ltb_spec i length); [easy|]. rewrite Above in Set_; [easy | lia].
Qed.

Lemma highest_one_single n x : word n x -> at_most_one_bit (highest_one n x).
Proof.
  intros (length & _ & Fill & Above & _)%fill_down_spec.
  assert (Top : forall i, has_bit (highest_one n x) i = true -> S i = length).
  { intros i. unfold highest_one. autorewrite with bits. rewrite Fill.
    destruct (Nat.le_gt_cases length i); [now rewrite Above|].
    destruct (Nat.ltb_spec (i + 1) length); [now rewrite !andb_false_r | lia]. }
  intros i j Hi%Top Hj%Top. lia.
Qed.

(** * Counting *)

Lemma no_carry_past_zero x k j : has_bit x k = false -> (k < j)%nat -> wrap j x + 1 < pow2 j.
Proof.
  intros Clear. induction 1 as [|j]; rewrite wrap_succ, pow2_succ; unfold digit.
  - rewrite Clear. pose proof (wrap_range k x). cbn [Z.b2z]. lia.
  - pose proof (pow2_pos j). destruct (has_bit x j); cbn [Z.b2z]; lia.
Qed.

(** Counting down through the subsets of [bits] skips none, and goes from 0 to the greatest. *)
Lemma previous_subset n bits s t : word n bits -> within s bits -> within t bits ->
  t < s \/ s = 0 -> t <= wrapping_sub n s 1 & bits.
Proof.
  intros W Ms Mt.
  assert (Low : forall j,
    wrap j t < wrap j s \/ wrap j s = 0 -> wrap j t <= wrap j ((s - 1) & bits)).
  { induction j as [|j IH]; [now rewrite !wrap_0|]. rewrite !wrap_succ. unfold digit.
    rewrite bit_and, bit_decrement. unfold is_zero.
    pose proof (wrap_range j s). pose proof (wrap_range j t).
    pose proof (wrap_range j ((s - 1) & bits)). clear W. facts_at j. cbn [any_of mask value].
    rewrite bit_0.
    destruct (Z.eqb_spec (wrap j s) 0), (has_bit s j), (has_bit t j), (has_bit bits j);
      cbn [andb negb xorb Z.b2z]; intros; try discriminate; lia. }
  specialize (Low n). rewrite (wrap_word n t), (wrap_word n s) in Low by bitwise.
  replace (wrapping_sub n s 1 & bits) with (wrap n ((s - 1) & bits)); [easy|].
  unfold wrapping_sub. clear. bitwise.
Qed.

Lemma previous_subset_less n bits s : word n s -> s <> 0 -> 0 <= wrapping_sub n s 1 & bits < s.
Proof.
  intros W NonZero. assert (W' : word n (s - 1)) by (unfold word in *; lia).
  unfold wrapping_sub. rewrite wrap_word by easy.
  enough (0 <= (s - 1) & bits <= s - 1) by lia. apply (within_le n); [easy | clear; bitwise].
Qed.

(** A mask of up to two bits has up to four subsets. *)
Lemma few_subsets n bits : word n bits -> without_lowest_one n (without_lowest_one n bits) = 0 ->
  exists rank, forall s, within s bits ->
    0 <= rank s <= 3 /\ forall t, within t bits -> s < t -> rank s < rank t.
Proof.
  intros W Two. destruct (without_lowest_one_clears n bits W) as [i Above].
  destruct (without_lowest_one_clears n (without_lowest_one n bits)) as [j Rest];
    [unfold without_lowest_one; bitwise|].
  setoid_rewrite Above in Rest. rewrite Two in Rest. clear - Rest.
  assert (Listed : forall s, within s bits ->
    s = 0 \/ s = bits & pow2 i \/ s = bits & pow2 j \/ s = bits).
  { intros s In. destruct (has_bit s i) eqn:Si, (has_bit s j) eqn:Sj;
      [right; right; right | right; left | right; right; left | left];
      apply bits_equal; intros l; generalize (Rest l); at_bit l. }
  revert Listed. generalize (bits & pow2 i) (bits & pow2 j). clear. intros a b Listed.
  exists (fun s => Z.b2z (0 <? s) + Z.b2z (a <? s) + Z.b2z (b <? s) + Z.b2z (bits <? s)).
  intros s S%Listed. clear Listed. split; [|intros t _]; lia.
Qed.

(** * Loops *)

Lemma repeat_while_rule {T} n (invariant : T -> Prop) (measure : T -> Z) goes_on step state :
  (forall s, invariant s -> goes_on s = true ->
     invariant (step s) /\ 0 <= measure (step s) < measure s) ->
  invariant state -> measure state <= Z.of_nat n ->
  invariant (repeat_while n state goes_on step) /\
  goes_on (repeat_while n state goes_on step) = false.
Proof.
  intros Step. unfold repeat_while. revert state.
  induction n as [|n IH]; intros s Holds Bound; cbn [loop]; specialize (Step s Holds);
    (destruct (goes_on s) eqn:Goes; [destruct (Step eq_refl) | easy]).
  - lia.
  - apply IH; [easy | lia].
Qed.

Fixpoint population (n : nat) (x : Z) : Z :=
  match n with O => 0 | S top => population top x + digit x top end.

Lemma population_range n x : 0 <= population n x <= Z.of_nat n.
Proof. induction n; cbn [population]; unfold digit; lia. Qed.

Lemma population_falls n x i : word n x -> has_bit x i = true ->
  0 <= population n (x ^' pow2 i) < population n x.
Proof.
  intros W Set_. pose proof (bit_below_width n x i W Set_). split; [apply population_range|].
  enough (forall m, population m (x ^' pow2 i) = population m x - Z.b2z (i <? m)%nat) as -> by lia.
  induction m as [|m IH]; [easy|]. cbn [population]. unfold digit. rewrite IH, bit_xor, bit_pow2.
  destruct (Nat.eqb_spec m i) as [->|]; [rewrite Set_; cbn [xorb] | rewrite xorb_false_r]; lia.
Qed.
