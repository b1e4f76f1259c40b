(** The arithmetic behind the optimal multiplication, for one bit [k] of the product.

    [F x y] sums the columns of the long multiplication below [k] and subtracts column [k].
    [G] is [F / 2^k]: the carry into column [k] minus the column's own sum. Bit [k] of the
    product is the parity of [G], and flipping one bit of an operand moves [G] by at most 1. *)

From Tnum Require Import Domain.

(** * Finite sums *)

Fixpoint sum (count : nat) (f : nat -> Z) : Z :=
  match count with O => 0 | S last => sum last f + f last end.

Lemma sum_ext m f g : (forall i, (i < m)%nat -> f i = g i) -> sum m f = sum m g.
Proof. induction m as [|m IH]; intros E; cbn; [easy|]. rewrite IH, E; auto. Qed.

Lemma sum_le m f g : (forall i, (i < m)%nat -> f i <= g i) -> sum m f <= sum m g.
Proof. induction m; intros; cbn; [easy|]. apply Z.add_le_mono; auto. Qed.

Lemma sum_add m f g : sum m (fun i => f i + g i) = sum m f + sum m g.
Proof. induction m; cbn; lia. Qed.

Lemma sum_scale m c f : c * sum m f = sum m (fun i => c * f i).
Proof. induction m; cbn; lia. Qed.

Lemma sum_swap l m f :
  sum l (fun i => sum m (fun j => f i j)) = sum m (fun j => sum l (fun i => f i j)).
Proof.
  induction l as [|l IH]; cbn; [induction m; cbn; lia | now rewrite sum_add, IH].
Qed.

Lemma sum_congruent d m f g : (forall i, (d | f i - g i)) -> (d | sum m f - sum m g).
Proof.
  intros Terms. induction m as [|m [a IH]]; cbn; [apply Z.divide_0_r|].
  destruct (Terms m) as [b E]. exists (a + b). lia.
Qed.

Lemma wrap_sum m x : wrap m x = sum m (fun i => digit x i * pow2 i).
Proof. induction m; cbn [sum]; [apply wrap_0 | rewrite wrap_succ; lia]. Qed.

(** The number whose bit [i] has weight [w i]. *)
Definition weighted (m : nat) (w : nat -> Z) (x : Z) : Z := sum m (fun i => digit x i * w i).

Lemma weighted_one_bit m w x x' i :
  (forall j, j <> i -> has_bit x' j = has_bit x j) ->
  weighted m w x' = weighted m w x + if (i <? m)%nat then (digit x' i - digit x i) * w i else 0.
Proof.
  intros Others. unfold weighted. induction m as [|m IH]; [easy|]. cbn [sum]. rewrite IH.
  destruct (Nat.eq_dec m i) as [->|Other].
  - destruct (Nat.ltb_spec i i), (Nat.ltb_spec i (S i)); lia.
  - replace (digit x' m) with (digit x m) by (unfold digit; now rewrite Others).
    destruct (Nat.ltb_spec i m), (Nat.ltb_spec i (S m)); lia.
Qed.

(** [x] with those of its [bits] flipped that are below [count]. *)
Definition flipped (x bits : Z) (count : nat) : Z := x ^' wrap count bits.

Lemma flipped_0 x bits : flipped x bits 0 = x.
Proof. unfold flipped. rewrite wrap_0. apply Z.lxor_0_r. Qed.

Definition with_bit (x : Z) (i : nat) (b : bool) : Z := x |' only_if (pow2 i) b.

Lemma weighted_with_bit m w x i b : (i < m)%nat -> has_bit x i = false ->
  weighted m w (with_bit x i b) = weighted m w x + Z.b2z b * w i.
Proof.
  intros Low%Nat.ltb_lt Clear. unfold with_bit.
  rewrite (weighted_one_bit m w x _ i) by (intros; destruct b; truth_table).
  unfold digit. autorewrite with bits. rewrite Low, Clear, Nat.eqb_refl. now destruct b.
Qed.

Section Column.
  Variable k : nat.

  Definition column_weight (c : nat) : Z :=
    if (c <? k)%nat then pow2 c else if (c =? k)%nat then - pow2 k else 0.

  (** What setting bit [i] of one operand adds to [F], where the other operand is [y]. *)
  Definition gain (y : Z) (i : nat) : Z := weighted (S k) (fun j => column_weight (i + j)) y.

  Definition F (x y : Z) : Z := weighted (S k) (gain y) x.
  Definition G (x y : Z) : Z := F x y / pow2 k.

  Lemma F_comm x y : F x y = F y x.
  Proof.
    unfold F, gain, weighted. erewrite sum_ext by (intros; apply sum_scale). rewrite sum_swap.
    apply sum_ext. intros j _. rewrite sum_scale. apply sum_ext. intros i _.
    rewrite (Nat.add_comm j). ring.
  Qed.

  Lemma G_comm x y : G x y = G y x.
  Proof. unfold G. now rewrite F_comm. Qed.

  (** * Bit [k] is the parity of [G] *)

  Lemma column_weight_congruent c : (pow2 (S k) | column_weight c - pow2 c).
  Proof.
    unfold column_weight. destruct (Nat.ltb_spec c k); [exists 0; lia|].
    destruct (Nat.eqb_spec c k) as [->|]; [exists (-1); rewrite pow2_succ; lia|].
    exists (- pow2 (c - S k)). replace c with (c - S k + S k)%nat at 1 by lia.
    rewrite pow2_add. lia.
  Qed.

  Lemma F_congruent x y : wrap (S k) (F x y) = wrap (S k) (x * y).
  Proof.
    transitivity (wrap (S k) (wrap (S k) y * wrap (S k) x)); [|modular].
    apply wrap_congruent. rewrite (wrap_sum _ x), sum_scale. apply sum_congruent. intros i.
    rewrite (Z.mul_comm (wrap _ _)), wrap_sum. unfold gain, weighted. rewrite !sum_scale.
    apply sum_congruent. intros j. destruct (column_weight_congruent (i + j)) as [c E].
    rewrite pow2_add in E. exists (digit x i * digit y j * c).
    rewrite <- (Z.mul_assoc _ c), <- E. ring.
  Qed.

  Lemma bit_is_parity x y : has_bit (x * y) k = Z.odd (G x y).
  Proof.
    rewrite <- (bit_wrap_low (S k)), <- F_congruent, bit_wrap_low by lia. apply bit_quotient.
  Qed.

  (** * One flip moves [G] by at most 1, in a direction set by the facing bit *)

  Lemma gain_range y i : (i <= k)%nat ->
    if has_bit y (k - i) then - pow2 k <= gain y i < 0 else 0 <= gain y i < pow2 k.
  Proof.
    intros Low. set (partial m := weighted m (fun j => column_weight (i + j)) y).
    assert (Step : forall m, partial (S m) = partial m + digit y m * column_weight (i + m)) by easy.
    unfold column_weight, digit in Step.
    assert (Before : forall m, (i + m <= k)%nat -> 0 <= partial m < pow2 (i + m)).
    { induction m as [|m IH]; intros L; [split; [easy | apply pow2_pos]|].
      rewrite Step, Nat.add_succ_r, pow2_succ. destruct (Nat.ltb_spec (i + m) k); [|lia].
      destruct (has_bit y m); cbn [Z.b2z]; lia. }
    assert (After : forall m, (S (k - i) <= m)%nat -> partial m = partial (S (k - i))).
    { induction 1 as [|m]; [easy|]. rewrite (Step m).
      destruct (Nat.ltb_spec (i + m) k), (Nat.eqb_spec (i + m) k); lia. }
    change (gain y i) with (partial (S k)). rewrite After, Step by lia.
    specialize (Before (k - i)%nat). replace (i + (k - i))%nat with k in * by lia.
    rewrite Nat.ltb_irrefl, Nat.eqb_refl. destruct (has_bit y (k - i)); cbn [Z.b2z]; lia.
  Qed.

  Lemma G_bounds x y : pow2 k * G x y <= F x y < pow2 k * G x y + pow2 k.
  Proof. pose proof (parts (F x y) k). pose proof (wrap_range k (F x y)). unfold G. lia. Qed.

  (** A step of at most [2^k] that keeps the bit cannot lower [G]. *)
  Lemma G_no_lower x y x' y' : F x y - pow2 k <= F x' y' ->
    has_bit (x' * y') k = has_bit (x * y) k -> G x y <= G x' y'.
  Proof.
    rewrite !bit_is_parity. intros Near Parity. pose proof (pow2_pos k).
    pose proof (G_bounds x y). pose proof (G_bounds x' y').
    assert (-2 < G x' y' - G x y) by (apply (Z.mul_lt_mono_pos_l (pow2 k)); lia).
    pose proof (Z.div2_odd (G x y)). pose proof (Z.div2_odd (G x' y')). rewrite Parity in *. lia.
  Qed.

  Lemma G_short_step x y x' y' : - pow2 k <= F x' y' - F x y <= pow2 k ->
    has_bit (x' * y') k = has_bit (x * y) k -> G x' y' = G x y.
  Proof. intros. apply Z.le_antisymm; apply G_no_lower; auto; lia. Qed.

  Lemma F_one_flip x x' y i :
    (forall j, j <> i -> has_bit x' j = has_bit x j) -> - pow2 k <= F x' y - F x y <= pow2 k.
  Proof.
    intros Others. pose proof (pow2_pos k). unfold F. rewrite (weighted_one_bit _ _ x x' i Others).
    destruct (Nat.ltb_spec i (S k)); [|lia]. pose proof (gain_range y i ltac:(lia)).
    unfold digit. destruct (has_bit y _), (has_bit x i), (has_bit x' i); cbn [Z.b2z]; lia.
  Qed.

  Lemma G_one_flip x x' y i :
    (forall j, j <> i -> has_bit x' j = has_bit x j) ->
    has_bit (x' * y) k = has_bit (x * y) k -> G x' y = G x y.
  Proof. intros Others. now apply G_short_step, (F_one_flip _ _ _ i). Qed.

  Lemma G_along_flips x bits y count :
    (forall i, (i < count)%nat -> has_bit (flipped x bits (S i) * y) k = has_bit (x * y) k) ->
    G (flipped x bits count) y = G x y.
  Proof.
    induction count as [|i IH]; intros Same; [now rewrite flipped_0|].
    rewrite <- IH by auto. apply (G_one_flip _ _ _ i).
    - intros. unfold flipped. truth_table.
    - rewrite Same, !bit_is_parity, IH; auto.
  Qed.

  (** [F] falls where a bit comes to equal the bit that faces it in column [k]. *)
  Lemma F_monotone x x' y :
    (forall i, (i <= k)%nat -> has_bit x i = has_bit x' i \/ has_bit x i = has_bit y (k - i)) ->
    F x y <= F x' y.
  Proof.
    intros Lower. apply sum_le. intros i Low. unfold digit.
    destruct (Lower i ltac:(lia)) as [-> | ->]; [easy|]. pose proof (gain_range y i ltac:(lia)).
    destruct (has_bit y _), (has_bit x' i); cbn [Z.b2z]; lia.
  Qed.

  Lemma G_follows_F x y x' y' : F x y <= F x' y' -> G x y <= G x' y'.
  Proof. apply Z.div_le_mono, pow2_pos. Qed.

  Lemma G_monotone x x' y :
    (forall i, (i <= k)%nat -> has_bit x i = has_bit x' i \/ has_bit x i = has_bit y (k - i)) ->
    G x y <= G x' y.
  Proof. intros. now apply G_follows_F, F_monotone. Qed.

  (** * A fixed bit makes [G] constant *)

  Lemma G_connected p x x' y : member x p -> member x' p ->
    (forall z, member z p -> has_bit (z * y) k = has_bit (x * y) k) -> G x' y = G x y.
  Proof.
    intros Mx Mx' Same. rewrite <- (G_along_flips x (x ^' x') y (S k)).
    - apply Z.le_antisymm; apply G_monotone; left; unfold flipped; truth_table.
    - intros i _. apply Same. unfold flipped. bitwise.
  Qed.

  Lemma fixed_bit_constant_G n p q : well_formed n p -> well_formed n q -> fixed_bit Z.mul p q k ->
    forall x y, member x p -> member y q -> G x y = G (value p) (value q).
  Proof.
    intros Vp%value_member Vq%value_member Fixed x y Mx My. transitivity (G (value p) y).
    - apply (G_connected p); try easy. intros z Mz. now rewrite (Fixed z y), (Fixed _ y).
    - rewrite !(G_comm (value p)). apply (G_connected q); try easy.
      intros z Mz. rewrite !(Z.mul_comm _ (value p)). now apply Fixed.
  Qed.

  Lemma fixed_bit_narrow_F n p q x y x' y' : well_formed n p -> well_formed n q ->
    fixed_bit Z.mul p q k -> member x p -> member y q -> member x' p -> member y' q ->
    F x' y' - F x y < pow2 k.
  Proof.
    intros Wp Wq Fixed Mx My Mx' My'. pose proof (G_bounds x y) as One.
    pose proof (G_bounds x' y') as Other.
    rewrite (fixed_bit_constant_G n p q) in One, Other by assumption. lia.
  Qed.

  (** * Two pairs of unknown bits in column [k] make the bit vary *)

  Definition pair_at (p q : tnum) (i : nat) : Prop :=
    (i <= k)%nat /\ has_bit (mask p) i = true /\ has_bit (mask q) (k - i) = true.

  Lemma fixed_bit_one_pair n p q i j : well_formed n p -> well_formed n q ->
    fixed_bit Z.mul p q k -> pair_at p q i -> pair_at p q j -> i = j.
  Proof.
    intros Wp Wq Fixed (Li & Pi & Qi) (Lj & Pj & Qj).
    destruct (Nat.eq_dec i j) as [|Distinct]; [easy | exfalso].
    set (x a b := with_bit (with_bit (value p) i a) j b).
    set (y c d := with_bit (with_bit (value q) (k - i) c) (k - j) d).
    assert (Two : forall t i j a b w, well_formed n t -> (i <= k)%nat -> (j <= k)%nat -> i <> j ->
      has_bit (mask t) i = true -> has_bit (mask t) j = true ->
      member (with_bit (with_bit (value t) i a) j b) t /\
      weighted (S k) w (with_bit (with_bit (value t) i a) j b)
        = weighted (S k) w (value t) + Z.b2z a * w i + Z.b2z b * w j).
    { clear. intros. split; [unfold with_bit; destruct a, b; bitwise|].
      rewrite !weighted_with_bit; try lia; [at_bit i | unfold with_bit; destruct a; at_bit j]. }
    pose proof (fun a b w => Two p i j a b w Wp Li Lj Distinct Pi Pj) as X.
    pose proof (fun c d w =>
      Two q (k - i)%nat (k - j)%nat c d w Wq ltac:(lia) ltac:(lia) ltac:(lia) Qi Qj) as Y.
    set (base := pow2 k * G (value p) (value q)).
    assert (Range : forall a b c d, base <= F (x a b) (y c d) < base + pow2 k).
    { intros. unfold base. rewrite <- (fixed_bit_constant_G n p q Wp Wq Fixed (x a b) (y c d)).
      - apply G_bounds.
      - apply (X a b pow2).
      - apply (Y c d pow2). }
    (* [F] is bilinear, so all but the two pairs' own terms cancel. *)
    assert (Gap :
      F (x false false) (y true true) + F (x false true) (y true false)
        + F (x true false) (y false true) + F (x true true) (y false false)
      = F (x false false) (y false false) + F (x false true) (y false true)
        + F (x true false) (y true false) + F (x true true) (y true true) + 4 * pow2 k).
    { assert (Own : forall i, (i <= k)%nat -> column_weight (i + (k - i)) = - pow2 k).
      { intros l L. replace (l + (k - l))%nat with k by lia. unfold column_weight.
        now rewrite Nat.ltb_irrefl, Nat.eqb_refl. }
      unfold F, x. rewrite !(fun a b w => proj2 (X a b w)).
      unfold gain, y.
      rewrite !(fun c d w => proj2 (Y c d w)), !Own by easy. cbn [Z.b2z]. ring. }
    pose proof (Range false false true true). pose proof (Range false false false false).
    pose proof (Range false true true false). pose proof (Range false true false true).
    pose proof (Range true false false true). pose proof (Range true false true false).
    pose proof (Range true true false false). pose proof (Range true true true true).
    lia.
  Qed.
End Column.
