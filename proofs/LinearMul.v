(** The O(n) multiplication is sound and optimal. Legs.v bounds the legs; this file shows that the
    corners then decide the bit. *)

From Tnum Require Import Varying Columns Legs.
From Tnum Require Import MulModel.

Section Bit.
  Variables (n k : nat).
  Hypothesis Low : (k < n)%nat.

  Definition corners_of (p q : tnum) : corners :=
    new_corners n p (map_words (fun x => mirror n x k) q).

  (** Decides a goal on bit [i] of the corners, and on the bit [k - i] that faces it. *)
  Ltac unfold_corners :=
    unfold corners_of, new_corners, zeros, greatest; cbn [low high pairs map_words value mask];
    repeat rewrite ?bit_or, ?bit_and, ?bit_complement, ?(bit_mirror n _ k _ Low).

  Lemma bit_pairs p q i : has_bit (pairs (corners_of p q)) i = true <-> pair_at k p q i.
  Proof. unfold pair_at. unfold_corners. rewrite !andb_true_iff, Nat.leb_le. tauto. Qed.

  Lemma pair_facing p q i : (i <= k)%nat ->
    has_bit (pairs (corners_of q p)) (k - i) = has_bit (pairs (corners_of p q)) i.
  Proof. intros. unfold_corners. replace (k - (k - i))%nat with i by lia. truth_table. Qed.

  Lemma one_pair_comm p q :
    at_most_one_bit (pairs (corners_of p q)) -> at_most_one_bit (pairs (corners_of q p)).
  Proof.
    intros One i j Pi Pj. pose proof (proj1 (proj1 (bit_pairs _ _ _) Pi)).
    pose proof (proj1 (proj1 (bit_pairs _ _ _) Pj)). rewrite <- pair_facing in Pi, Pj by easy.
    pose proof (One _ _ Pi Pj). lia.
  Qed.

  Section OneSide.
    Context {p q : tnum} (Wp : well_formed n p) (Wq : well_formed n q).
    Let x := corners_of p q.

    Lemma pairs_word : word n (pairs x).
    Proof. clear Wq. unfold x. unfold_corners. bitwise. Qed.

    Lemma corner_members : member (low x) p /\ member (high x) p /\
      member (low x |' pairs x) p /\ member (high x |' pairs x) p.
    Proof. clear Wq. unfold x. unfold_corners. repeat split; bitwise. Qed.

    (** Whatever the pair's bit is, the other bits make [F] least at [low] and greatest at [high].
        *)
    Lemma between_corners z y : member z p -> member y q ->
      F k (low x |' (z & pairs x)) y <= F k z y <= F k (high x |' (z & pairs x)) y.
    Proof.
      intros Mz My. split; apply F_monotone; intros i Near;
        generalize (proj1 (member_bits _ _) My (k - i)%nat); clear My Wq; unfold x; unfold_corners;
        rewrite ?(proj2 (Nat.leb_le i k) Near), ?(proj2 (Nat.ltb_lt i n)) by lia; facts_at i;
        rewrite (proj2 (Nat.ltb_lt i n)) by lia;
        destruct (has_bit z i), (has_bit (value p) i), (has_bit (mask p) i), (has_bit y (k - i)),
          (has_bit (value q) (k - i)), (has_bit (mask q) (k - i)); cbn; auto.
    Qed.

    Lemma lone_pair_set z : at_most_one_bit (pairs x) -> z & pairs x = 0 \/ z & pairs x = pairs x.
    Proof.
      intros [i Others]%(at_most_one_bit_at n _ pairs_word). clear - Others.
      destruct (has_bit z i) eqn:Zi; [right | left]; apply bits_equal; intros j;
        rewrite bit_and, ?bit_0; (destruct (Nat.eq_dec j i) as [->|]; [now rewrite Zi|]);
        now rewrite Others, andb_false_r.
    Qed.

    Lemma lone_pair_short z y : at_most_one_bit (pairs x) ->
      - pow2 k <= F k (z |' pairs x) y - F k z y <= pow2 k.
    Proof.
      intros [i Others]%(at_most_one_bit_at n _ pairs_word). apply (F_one_flip _ _ _ _ i).
      intros j ?. now rewrite bit_or, Others, orb_false_r.
    Qed.

    (** Setting a pair's bit raises [F] while its partner is 0, and lowers it once that is 1. *)
    Lemma pair_raises z : F k z (low (corners_of q p)) <= F k (z |' pairs x) (low (corners_of q p)).
    Proof.
      apply F_monotone. intros i Near. unfold x. unfold_corners.
      replace (k - (k - i))%nat with i by lia.
      generalize (proj1 (well_formed_bits _ _) Wq (k - i)%nat). clear Wq. facts_at i.
      rewrite !(proj2 (Nat.ltb_lt _ n)), !(proj2 (Nat.leb_le _ k)) by lia.
      destruct (has_bit z i), (has_bit (value p) i), (has_bit (mask p) i),
        (has_bit (value q) (k - i)), (has_bit (mask q) (k - i)); cbn; auto.
    Qed.

    Lemma pair_lowers z y :
      F k (z |' pairs x) (y |' pairs (corners_of q p)) <= F k z (y |' pairs (corners_of q p)).
    Proof.
      apply F_monotone. intros i Near. rewrite !bit_or, pair_facing by easy. fold x.
      destruct (has_bit (pairs x) i); [right | left]; now rewrite ?orb_true_r, ?orb_false_r.
    Qed.
  End OneSide.

  Section BothSides.
    Variables (p q : tnum).
    Hypotheses (Wp : well_formed n p) (Wq : well_formed n q).
    Let x := corners_of p q.
    Let y := corners_of q p.

    (** * The three legs only rise, each by no more than a span *)

    Ltac leg :=
      apply leg_within_span; intros i Near; unfold x, y; unfold_corners;
      replace (k - (k - i))%nat with i by lia;
      rewrite !(proj2 (Nat.leb_le _ k)), ?(proj2 (Nat.ltb_lt _ n)) by lia.

    Ltac at_column p Wp q Wq i :=
      generalize (proj1 (well_formed_bits _ _) Wp i) (proj1 (well_formed_bits _ _) Wq (k - i)%nat);
      rewrite !(proj2 (Nat.ltb_lt _ n)) by lia;
      destruct (has_bit (value p) i), (has_bit (mask p) i), (has_bit (value q) (k - i)),
        (has_bit (mask q) (k - i)); cbn [andb orb negb]; try easy;
      intros _ _ _; repeat split; clear; bitwise.

    Lemma first_leg : 0 <= F k (low x) (value q) - F k (low x) (low y) <= span k (mask q) (value p).
    Proof. rewrite !(F_comm k (low x)). leg. at_column q Wq p Wp i. Qed.

    Lemma second_leg :
      0 <= F k (high x) (value q) - F k (low x) (value q) <= span k (mask p) (value q).
    Proof. leg. at_column p Wp q Wq i. Qed.

    Lemma third_leg :
      0 <= F k (high x) (high y) - F k (high x) (value q) <= span k (mask q) (greatest p).
    Proof. rewrite !(F_comm k (high x)). leg. at_column q Wq p Wp i. Qed.

    (** * What [corner_changes] tests *)

    Let like_start (a b : Z) : Prop := has_bit (a * b) k = has_bit (low x * low y) k.

    Let short_leg (a b a' b' : Z) : Prop :=
      has_bit (wrapping_sub n (wrapping_mul n a' b') (wrapping_mul n a b)) k = false.

    Lemma corner_changes_clear : has_bit (corner_changes n x y (value q) (pow2 k)) k = false <->
      (short_leg (low x) (low y) (low x) (value q) /\
       short_leg (low x) (value q) (high x) (value q) /\
       short_leg (high x) (value q) (high x) (high y)) /\
      (like_start (low x) (value q) /\ like_start (high x) (value q) /\
       like_start (high x) (high y)) /\
      (like_start (low x |' pairs x) (low y |' pairs y) /\
       like_start (high x |' pairs x) (high y) /\ like_start (high x) (high y |' pairs y)) /\
      at_most_one_bit (pairs x).
    Proof.
      assert (Same : forall a b,
        has_bit (wrapping_mul n (low x) (low y) ^' wrapping_mul n a b) k = false <-> like_start a
          b).
      { intros. unfold wrapping_mul, like_start. rewrite bit_xor, !bit_wrap_low by easy.
        now destruct (has_bit (a * b) k), (has_bit _ k). }
      unfold corner_changes, short_leg. destruct (is_zero (pairs x)) eqn:NoPair.
      - assert (pairs y = 0) as ->.
        { apply Z.eqb_eq, is_zero_bits. intros i. apply not_true_is_false. intros Pair.
          pose proof (proj1 (proj1 (bit_pairs _ _ _) Pair)). unfold y in Pair.
          rewrite <- pair_facing in Pair by easy. rewrite is_zero_bits in NoPair.
          now rewrite NoPair in Pair. }
        apply Z.eqb_eq in NoPair as ->. rewrite !Z.lor_0_r, !bit_or, bit_and, bit_pow2,
          Nat.eqb_refl.
        rewrite andb_true_r, !bit_or, !orb_false_iff, !Same.
        assert (at_most_one_bit 0) by (intros i j; now rewrite bit_0).
        assert (like_start (low x) (low y)) by reflexivity. clear Same. tauto.
      - rewrite !bit_or, bit_and, bit_only_if, bit_pow2, Nat.eqb_refl, !andb_true_r.
        rewrite !bit_or, !orb_false_iff, !Same, negb_false_iff.
        rewrite without_lowest_one_zero by now apply pairs_word. clear Same. tauto.
    Qed.

    Lemma fixed_bit_quiet_corners :
      fixed_bit Z.mul p q k -> has_bit (corner_changes n x y (value q) (pow2 k)) k = false.
    Proof.
      intros Fixed. apply corner_changes_clear.
      destruct (corner_members (q := q) Wp) as (? & ? & ? & ?).
      destruct (corner_members (q := p) Wq) as (? & ? & ? & ?). pose proof (value_member Wq).
      assert (Short : forall a b a' b', member a p -> member b q -> member a' p -> member b' q ->
        0 <= F k a' b' - F k a b -> short_leg a b a' b').
      { intros a b a' b' Ma Mb Ma' Mb' Rises. unfold short_leg.
        pose proof (fixed_bit_narrow_F k n p q a b a' b' Wp Wq Fixed Ma Mb Ma' Mb') as Narrow.
        clear - Low Rises Narrow. rewrite bit_of_leg; lia. }
      assert (Like : forall a b, member a p -> member b q -> like_start a b).
      { intros a b Ma Mb. unfold like_start. now rewrite (Fixed a b), (Fixed (low x)). }
      repeat split; try (now apply Like).
      - apply Short; try assumption. apply first_leg.
      - apply Short; try assumption. apply second_leg.
      - apply Short; try assumption. apply third_leg.
      - intros i j Pi%bit_pairs Pj%bit_pairs.
        exact (fixed_bit_one_pair k n p q i j Wp Wq Fixed Pi Pj).
    Qed.

    Lemma corner_changes_varying : varying n p q (corner_changes n x y (value q) (pow2 k)).
    Proof.
      intros j Fixed. destruct (Nat.eqb_spec j k) as [->|Other];
        [now apply fixed_bit_quiet_corners, Fixed|].
      destruct (corner_members (q := q) Wp) as (? & ? & ? & ?).
      destruct (corner_members (q := p) Wq) as (? & ? & ? & ?). pose proof (value_member Wq).
      assert (Same : forall a b, member a p -> member b q ->
        has_bit (wrapping_mul n (low x) (low y) ^' wrapping_mul n a b) j = false).
      { intros a b Ma Mb. apply bit_difference. intros Under.
        now rewrite (Fixed Under a b), (Fixed Under (low x)). }
      unfold corner_changes. destruct (is_zero (pairs x));
        now rewrite !bit_or, bit_and, ?bit_only_if, bit_pow2, (proj2 (Nat.eqb_neq j k) Other),
          !andb_false_r, !Same.
    Qed.

    Lemma quiet_corners_fixed_bit :
      span k (mask q) (value p) < 2 * pow2 k -> span k (mask p) (value q) < 2 * pow2 k ->
      span k (mask q) (greatest p) < 2 * pow2 k ->
      has_bit (corner_changes n x y (value q) (pow2 k)) k = false -> fixed_bit Z.mul p q k.
    Proof.
      intros Span1 Span2 Span3
        ((Leg1 & Leg2 & Leg3) & (B & C & D) & (Both & XAlone & YAlone) & One)%corner_changes_clear.
      pose proof (one_pair_comm _ _ One) as One'. unfold like_start in *.
      assert (Leg : forall a b a' b' bound, 0 <= F k a' b' - F k a b <= bound ->
        bound < 2 * pow2 k ->
        short_leg a b a' b' -> has_bit (a' * b') k = has_bit (a * b) k -> G k a' b' = G k a b).
      { clear - Low. intros a b a' b' bound Rises Bound Short. apply G_short_step.
        unfold short_leg in Short. rewrite bit_of_leg in Short; lia. }
      assert (Ends : G k (high x) (high y) = G k (low x) (low y)).
      { rewrite (Leg _ _ _ _ _ third_leg Span3 Leg3), (Leg _ _ _ _ _ second_leg Span2 Leg2),
          (Leg _ _ _ _ _ first_leg Span1 Leg1); congruence. }
      clear Leg Leg1 Leg2 Leg3 Span1 Span2 Span3 B C.
      assert (Least : forall a b, G k (low x) (low y) <=
        G k (low x |' (a & pairs x)) (low y |' (b & pairs y))).
      { intros a b. pose proof (pair_raises Wp Wq (low x)) as X.
        pose proof (pair_raises Wq Wp (low y)) as Y.
        pose proof (lone_pair_short Wq (low y) (low x |' pairs x) One') as Short.
        fold x y in X, Y, Short. rewrite !(F_comm k _ (low x)) in Y.
        rewrite !(F_comm k _ (low x |' pairs x)) in Short.
        destruct (lone_pair_set Wp a One) as [E|E], (lone_pair_set Wq b One') as [E'|E'];
          fold x y in E, E'; rewrite E, E', ?Z.lor_0_r; try now apply G_follows_F.
        apply G_no_lower; [clear - X Short; lia | easy]. }
      assert (Greatest : forall a b,
        G k (high x |' (a & pairs x)) (high y |' (b & pairs y)) <= G k (high x) (high y)).
      { intros a b. pose proof (lone_pair_short Wp (high x) (high y) One) as X.
        pose proof (lone_pair_short Wq (high y) (high x) One') as Y.
        fold x y in X, Y. rewrite !(F_comm k _ (high x)) in Y.
        assert (G k (high x) (high y |' pairs y) <= G k (high x) (high y))
          by (apply G_no_lower; [clear - Y; lia | congruence]).
        destruct (lone_pair_set Wp a One) as [E|E], (lone_pair_set Wq b One') as [E'|E'];
          fold x y in E, E'; rewrite E, E', ?Z.lor_0_r; try easy.
        - apply G_no_lower; [clear - X; lia | congruence].
        - etransitivity; [apply G_follows_F, pair_lowers | easy]. }
      assert (Constant : forall a b, member a p -> member b q -> G k a b = G k (low x) (low y)).
      { intros a b Ma Mb. specialize (Least a b). specialize (Greatest a b).
        destruct (corner_members (q := q) Wp) as (? & ? & ? & ?).
        assert (member (low x |' (a & pairs x)) p /\ member (high x |' (a & pairs x)) p) as [Ml Mh].
        { destruct (lone_pair_set Wp a One) as [E|E]; fold x in E; now rewrite E, ?Z.lor_0_r. }
        pose proof (between_corners Wp a b Ma Mb) as X.
        pose proof (proj1 (between_corners Wq b _ Mb Ml)) as Yl.
        pose proof (proj2 (between_corners Wq b _ Mb Mh)) as Yh. fold x y in X, Yl, Yh.
        rewrite !(F_comm k _ (low x |' _)) in Yl. rewrite !(F_comm k _ (high x |' _)) in Yh.
        destruct X as [Xl%G_follows_F Xh%G_follows_F]. apply G_follows_F in Yl, Yh.
        clear - Least Greatest Ends Xl Xh Yl Yh. lia. }
      intros a b Ma Mb. rewrite !bit_is_parity, (Constant a b), (Constant (value p));
        eauto using value_member.
    Qed.

    (** * The two tests together decide the bit *)

    Theorem bit_decided low_bits : (forall i, (i <= k)%nat -> has_bit low_bits i = true) ->
      has_bit (corner_changes n x y (value q) (pow2 k)) k = false ->
      has_bit (long_legs n p q low_bits) k = false <-> fixed_bit Z.mul p q k.
    Proof.
      intros Kept Quiet. unfold long_legs. rewrite !bit_or, !orb_false_iff.
      pose proof (carries_spec k n (mask q) low_bits (value p) Low ltac:(apply Wq) Kept) as First.
      pose proof (carries_spec k n (mask p) low_bits (value q) Low ltac:(apply Wp) Kept) as Second.
      pose proof (carries_spec k n (mask q) low_bits (greatest p) Low ltac:(apply Wq) Kept) as
        Third.
      split.
      - intros [[A B] C]. rewrite A in First. rewrite B in Second. rewrite C in Third.
        now apply quiet_corners_fixed_bit.
      - intros Fixed. pose proof (fixed_bit_comm _ _ _ Fixed) as Swapped.
        pose proof (fixed_bit_short_span k n q p _ Wq Wp Low Swapped (value_member Wp)) as A.
        pose proof (fixed_bit_short_span k n p q _ Wp Wq Low Fixed (value_member Wq)) as B.
        pose proof (fixed_bit_short_span k n q p _ Wq Wp Low Swapped (greatest_member Wp)) as C.
        repeat split; apply not_true_is_false; intros E.
        + rewrite E in First. clear - First A. lia.
        + rewrite E in Second. clear - Second B. lia.
        + rewrite E in Third. clear - Third C. lia.
    Qed.
  End BothSides.
End Bit.

(** * The loop over the open bits *)

Theorem varying_bits_decides n p q open : well_formed n p -> well_formed n q -> word n open ->
  decides n p q open (varying_bits n p q open).
Proof.
  intros Wp Wq W. unfold varying_bits.
  set (test k := corner_changes n (corners_of n k p q) (corners_of n k q p) (value q) (pow2 k)).
  set (invariant := fun '(rest, shown) => word n rest /\ varying n p q shown /\
    forall k, has_bit open k = true -> has_bit rest k = false -> has_bit shown k = false ->
      has_bit (test k) k = false).
  match goal with |- context [repeat_while n ?state ?goes_on ?step] =>
    destruct (repeat_while_rule n invariant (fun s => population n (fst s)) goes_on step state)
      as [Holds Ended]
  end.
  - intros [rest shown] (Wr & Varying & Tested) Goes. assert (NonZero : rest <> 0) by now intros ->.
    destruct (lowest_index_spec n rest Wr NonZero) as (i & Lowest & ->). cbn [fst invariant].
    rewrite (without_lowest_one_is Wr Lowest), (lowest_one_is Wr Lowest).
    destruct Lowest as [Set_ _]. split; [|now apply population_falls].
    pose proof (bit_below_width n rest i Wr Set_) as Low. split; [clear - Wr Set_; bitwise|].
    replace (wrapping_sub n _ _) with (Z.of_nat (n - 1 - i)).
    2:{ pose proof (below_pow2 n) as Fits. unfold wrapping_sub. clear - Low Fits.
        rewrite (wrap_word n (Z.of_nat (n - 1))), wrap_word; unfold word, pow2 in *; lia. }
    unfold shift_right_by. rewrite Nat2Z.id. change (corner_changes n _ _ _ _) with (test i).
    destruct (intersects shown (pow2 i)) eqn:Shown; split.
    + easy.
    + intros k Open. rewrite bit_xor, bit_pow2.
      destruct (Nat.eqb_spec k i) as [->|]; [intros _ Clear | rewrite xorb_false_r; auto].
      replace (intersects shown (pow2 i)) with false in Shown; [easy|].
      symmetry. apply negb_false_iff, is_zero_bits. clear - Clear. intros j. truth_table.
    + now apply varying_or, corner_changes_varying.
    + intros k Open. rewrite bit_xor, bit_pow2, bit_or, orb_false_iff.
      destruct (Nat.eqb_spec k i) as [->|]; [easy|]. rewrite xorb_false_r. intros ? []. auto.
  - split; [easy | split; [apply varying_0 | congruence]].
  - apply population_range.
  - destruct (repeat_while _ _ _ _) as [rest shown]. cbn [snd].
    apply negb_false_iff, Z.eqb_eq in Ended as ->. destruct Holds as (_ & Varying & Tested).
    set (left := open & complement n shown).
    assert (Wl : word n left) by (unfold left; clear - W; bitwise).
    assert (Left : forall k, has_bit left k = true <-> has_bit open k = true /\ has_bit shown k =
      false).
    { intros k. unfold left. clear - W. facts_at k. autorewrite with bits.
      now destruct (k <? n)%nat, (has_bit open k), (has_bit shown k). }
    assert (Decided : forall k, has_bit left k = true ->
      has_bit (long_legs n p q (fill_down left)) k = false <-> fixed_bit Z.mul p q k).
    { intros k Set_. apply bit_decided; try assumption.
      - exact (bit_below_width n left k Wl Set_).
      - intros i. now apply (fill_down_covers n).
      - apply Left in Set_ as [Open Clear]. now apply Tested; rewrite ?bit_0. }
    replace (if is_zero left then _ else _) with (shown |' (left & long_legs n p q (fill_down
      left)))
      by (unfold is_zero; destruct (Z.eqb_spec left 0) as [->|]; [apply Z.lor_0_r | easy]).
    split.
    + apply varying_or; [easy|]. intros k Fixed. rewrite bit_and.
      destruct (has_bit left k) eqn:Set_; [|easy].
      apply (Decided k Set_), Fixed. exact (bit_below_width n left k Wl Set_).
    + intros k Open. rewrite bit_or, bit_and, orb_false_iff. intros [Clear Short].
      assert (Set_ : has_bit left k = true) by now apply Left. rewrite Set_ in Short.
      now apply Decided.
Qed.

Theorem linear_mul_correct n : sound n Z.mul (linear_mul n) /\ optimal n Z.mul (linear_mul n).
Proof.
  apply sound_and_optimal. intros p q Wp Wq. split; [reflexivity|]. cbn [linear_mul mask masked].
  destruct (varying_bits_decides n p q (ones n) Wp Wq (word_wrap _ _)) as [Varying Decided].
  split; [exact (varying_word _ _ _ _ Varying)|]. intros k Low. split; [|intros; now apply Varying].
  apply Decided. rewrite bit_ones. now apply Nat.ltb_lt.
Qed.
