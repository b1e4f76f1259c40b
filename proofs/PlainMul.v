(** The plain optimal multiplication is sound and optimal. Columns.v has the arithmetic. *)

From Tnum Require Import Domain Columns.

Section Bit.
  Variables (n k : nat).
  Hypothesis Low : (k < n)%nat.

  Lemma flip_each_spec product unknown first x changed count : (count <= n)%nat ->
    exists changed',
      flip_each n product unknown first count (x, changed) = (flipped x unknown count, changed') /\
      (has_bit changed' k = false <->
         has_bit changed k = false /\
         forall i, (i < count)%nat ->
           has_bit (product (flipped x unknown (S i))) k = has_bit first k).
  Proof.
    unfold flip_each. induction count as [|m IH]; intros Within.
    - exists changed. rewrite flipped_0. now intuition lia.
    - rewrite seq_S, fold_left_app. destruct IH as (before & -> & Before); [lia|].
      cbn [fold_left Nat.add].
      replace (flipped x unknown m ^' _) with (flipped x unknown (S m))
        by (unfold flipped; bitwise).
      eexists. split; [reflexivity|]. rewrite bit_or, bit_xor, orb_false_iff, Before. split.
      + intros [[Start Earlier] Last%xorb_eq]. split; [easy|]. intros i ?.
        destruct (Nat.eq_dec i m) as [->|]; [easy | apply Earlier; lia].
      + intros [Start All]. rewrite All, xorb_nilpotent by lia. repeat split; auto.
  Qed.

  (** * With no pair, [G] is least and greatest at two corners *)

  Definition no_pair (p q : tnum) : Prop := forall i, ~ pair_at k p q i.

  Lemma no_pair_comm p q : no_pair p q -> no_pair q p.
  Proof.
    intros Apart i (L & Q & P). apply (Apart (k - i)%nat). unfold pair_at.
    replace (k - (k - i))%nat with i by lia. repeat split; [lia | easy..].
  Qed.

  Definition low (p q : tnum) : Z := value p |' (mask p & mirror n (value q) k).
  Definition high (p q : tnum) : Z := flipped (low p q) (mask p) (S k).

  Lemma low_member p q : well_formed n p -> member (low p q) p.
  Proof. intros. unfold low. bitwise. Qed.

  Lemma flipped_member x p count : member x p -> member (flipped x (mask p) count) p.
  Proof. intros. unfold flipped. bitwise. Qed.

  Lemma one_side_between p q x y : well_formed n p -> no_pair p q -> member x p -> member y q ->
    G k (low p q) y <= G k x y <= G k (high p q) y.
  Proof.
    intros Wp Apart Mx My.
    assert (Facing : forall i, (i <= k)%nat -> has_bit (mask p) i = true ->
      has_bit y (k - i) = has_bit (value q) (k - i)).
    { intros i L P. apply (known_bit y q _ My), not_true_is_false. intros Q. now apply (Apart i). }
    clear My. split; apply G_monotone; intros i L; unfold high, flipped, low;
      rewrite ?bit_xor, bit_or, bit_and, bit_mirror by easy;
      (destruct (has_bit (mask p) i) eqn:P; [rewrite (Facing i L P) | left; at_bit i]).
    - right. at_bit i.
    - destruct (bool_dec (has_bit x i) (has_bit (value q) (k - i))) as [|Differs]; [now right|].
      left. revert Differs. at_bit i.
  Qed.

  Lemma corners p q x y :
    well_formed n p -> well_formed n q -> no_pair p q -> member x p -> member y q ->
    G k (low p q) (low q p) <= G k x y <= G k (high p q) (high q p).
  Proof.
    intros Wp Wq Apart Mx My. pose proof (low_member q p Wq) as Ly.
    pose proof (one_side_between p q x _ Wp Apart Mx Ly).
    pose proof (one_side_between p q x (high q p) Wp Apart Mx (flipped_member _ _ _ Ly)).
    pose proof (one_side_between q p y x Wq (no_pair_comm _ _ Apart) My Mx) as Other.
    rewrite !(G_comm k _ x) in Other. lia.
  Qed.

  Lemma walk_spec p q : well_formed n p -> well_formed n q -> no_pair p q ->
    has_bit (walk n p q k) k = false <-> fixed_bit Z.mul p q k.
  Proof.
    intros Wp Wq Apart. unfold walk. fold (low p q) (low q p).
    set (first := wrapping_mul n (low p q) (low q p)).
    destruct (flip_each_spec (fun x => wrapping_mul n x (low q p)) (mask p) first (low p q) 0 _ Low)
      as (half & -> & Half).
    fold (high p q).
    destruct (flip_each_spec (fun y => wrapping_mul n (high p q) y) (mask q) first (low q p)
      half _ Low) as (whole & -> & ->).
    rewrite Half, bit_0. clear Half. unfold first, wrapping_mul.
    setoid_rewrite (fun x => bit_wrap_low n x k Low). split.
    - intros [[_ Xs] Ys].
      assert (Ends : G k (high p q) (high q p) = G k (low p q) (low q p)).
      { rewrite <- (G_along_flips k _ _ _ _ Xs). fold (high p q). rewrite !(G_comm k (high p q)).
        apply G_along_flips. intros i L. rewrite !(Z.mul_comm _ (high p q)), Ys by easy.
        symmetry. apply Xs. lia. }
      intros x y Mx My. rewrite !bit_is_parity. f_equal.
      pose proof (corners p q x y Wp Wq Apart Mx My).
      pose proof (corners p q _ _ Wp Wq Apart (value_member Wp) (value_member Wq)). lia.
    - intros Fixed. unfold high.
      repeat split; intros; rewrite Fixed, (Fixed (low p q)); auto using low_member, flipped_member.
  Qed.

  (** * Splitting on a lone pair *)

  Lemma fixed_bit_cover f p a b q :
    member (value a) a -> member (value b) b -> member (value q) q -> value a = value p ->
    (forall x, member x p <-> member x a \/ member x b) ->
    fixed_bit f p q k <->
      (fixed_bit f a q k /\ fixed_bit f b q k) /\
      has_bit (f (value a) (value q)) k = has_bit (f (value b) (value q)) k.
  Proof.
    intros Va Vb Vq Base Cover. unfold fixed_bit. rewrite <- Base. setoid_rewrite Cover. split.
    - intros Fixed. rewrite (Fixed (value b)); auto.
    - intros [[A B] Across] x y [Mx|Mx] My; [|rewrite Across]; auto.
  Qed.

  Theorem bit_varies_spec p q : well_formed n p -> well_formed n q ->
    bit_varies n p q k = false <-> fixed_bit Z.mul p q k.
  Proof.
    intros Wp Wq. unfold bit_varies. set (pairs := mask p & mirror n (mask q) k).
    assert (Pairs : forall i, has_bit pairs i = true <-> pair_at k p q i).
    { intros i. unfold pairs, pair_at.
      rewrite bit_and, bit_mirror, !andb_true_iff, Nat.leb_le by easy. tauto. }
    assert (Unknown : member pairs (any_of (mask p))) by (unfold pairs; bitwise).
    assert (Word : word n pairs) by (unfold pairs; bitwise). clearbody pairs.
    pose proof (without_lowest_one_zero n pairs Word) as One.
    destruct (is_zero _); cbn [negb split].
    - set (cleared := Tnum (value p) _). set (set := Tnum (_ |' _) _).
      assert (Wc : well_formed n cleared) by (unfold cleared; bitwise).
      assert (Ws : well_formed n set) by (unfold set; bitwise).
      assert (Apart : no_pair cleared q).
      { intros i (L & P & Q). cbn [cleared mask] in P. rewrite bit_xor in P.
        destruct (has_bit pairs i) eqn:Pair.
        - now apply Pairs in Pair as (_ & Pi & _); rewrite Pi in P.
        - rewrite xorb_false_r in P. now rewrite (proj2 (Pairs i)) in Pair. }
      unfold wrapping_mul.
      rewrite !bit_or, bit_xor, !bit_wrap_low, !orb_false_iff, !walk_spec by assumption.
      rewrite (fixed_bit_cover Z.mul p cleared set q); eauto using value_member.
      + now destruct (has_bit (value cleared * _) k), (has_bit (value set * _) k).
      + intros x. apply (split_cover n); tauto.
    - split; [easy|]. intros Fixed. symmetry. apply One. intros i j Pi%Pairs Pj%Pairs.
      exact (fixed_bit_one_pair k n p q i j Wp Wq Fixed Pi Pj).
  Qed.
End Bit.

Lemma bit_collected n test count i :
  has_bit (fold_left (fun bits k => bits |' only_if (single_bit n k) (test k)) (seq 0 count) 0) i
  = (i <? n)%nat && (i <? count)%nat && test i.
Proof.
  induction count as [|m IH].
  - cbn [seq fold_left]. destruct (test i); truth_table.
  - rewrite seq_S, fold_left_app. cbn [fold_left Nat.add]. rewrite bit_or, IH.
    destruct (Nat.eq_dec i m) as [->|]; [|destruct (test i)]; destruct (test m); truth_table.
Qed.

Theorem plain_mul_correct n : sound n Z.mul (plain_mul n) /\ optimal n Z.mul (plain_mul n).
Proof.
  apply sound_and_optimal. intros p q Wp Wq. split; [reflexivity|]. cbn [plain_mul mask masked].
  split.
  - apply word_bits. intros i. rewrite bit_collected. now destruct (i <? n)%nat.
  - intros k Low. rewrite bit_collected, (proj2 (Nat.ltb_lt k n) Low). now apply bit_varies_spec.
Qed.
