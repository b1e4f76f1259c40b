(** The multiplication that ships is sound and optimal. *)

From Tnum Require Import Varying LinearMul ClosedForms Samples.
From Tnum Require Import MulModel.
Import ListNotations.

Section Product.
  Variables (n : nat) (p q : tnum).
  Hypotheses (Wp : well_formed n p) (Wq : well_formed n q).

  Notation first := (wrapping_mul n (value p) (value q)).
  Notation fixed := (fixed_bit Z.mul p q).

  Notation varying := (varying n p q).
  Notation decides := (decides n p q).

  Lemma varying_changes rows columns : (forall x, In x rows -> member x p) ->
    (forall y, In y columns -> member y q) -> varying (changes n rows columns first).
  Proof. intros Rows Columns k Fixed. apply bit_changes. intros x ? y ? Low. apply Fixed; auto. Qed.

  (** * The first layer *)

  Lemma conclude_correct unknown reach look_closer : varying unknown ->
    (forall k, (k < n)%nat -> has_bit unknown k = false ->
       has_bit (greatest p * greatest q) k = has_bit (value p * value q) k /\
       (wrap (S k) reach = 0 -> fixed k)) ->
    (forall open, word n open -> (forall k, has_bit open k = true -> has_bit unknown k = false) ->
       decides open (look_closer open)) ->
    best_product n p q (conclude n p q unknown reach look_closer).
  Proof.
    intros Varying Sampled Closer. split; [reflexivity|]. cbn [conclude masked mask].
    set (settled := unknown |' _). set (in_doubt := settled |' _).
    set (open := _ & complement n settled).
    pose proof (varying_word n p q _ Varying) as Wu.
    assert (Ws : word n settled) by (unfold settled, below_lowest_one; clear - Wu; bitwise).
    assert (Wd : word n in_doubt) by (unfold in_doubt; clearbody settled; clear - Ws;
      destruct (overflows n p q); bitwise).
    assert (Settled : forall k, (k < n)%nat -> has_bit unknown k = false ->
      has_bit settled k = true -> fixed k).
    { intros k Low Clear. unfold settled. rewrite bit_or, Clear, bit_below_lowest_one.
      intros [_ Zero%Z.eqb_eq]%andb_true_iff. now apply Sampled. }
    assert (Prefix : forall k, (k < n)%nat -> (forall j, (k <= j)%nat ->
      has_bit in_doubt j = false) -> fixed k).
    { intros k Low Clear. apply (common_prefix n); try assumption.
      - apply no_overflow. generalize (Clear k (le_n k)). unfold in_doubt.
        now rewrite bit_or, bit_only_if, bit_ones, (proj2 (Nat.ltb_lt k n) Low), andb_true_r,
          orb_false_iff.
      - intros j [Above Under]. apply (fun clear => proj1 (Sampled j Under clear)).
        generalize (Clear j Above).
        unfold in_doubt, settled. now rewrite !bit_or, !orb_false_iff. }
    enough (forall bits, varying bits -> (forall k, (k < n)%nat -> has_bit bits k = false ->
      fixed k) ->
      word n bits /\ forall k, (k < n)%nat -> has_bit bits k = false <-> fixed k) as Finish.
    2:{ intros bits V Complete. split; [now apply (varying_word n p q)|].
        intros k Low. split; [now apply Complete | intros; now apply V]. }
    destruct (intersects _ _) eqn:Test.
    - destruct (Closer open) as [More Decided].
      + unfold open. clear. generalize (fill_down in_doubt) settled. intros. bitwise.
      + intros k. unfold open, settled. rewrite bit_and, bit_complement, bit_or.
        destruct (has_bit unknown k); [now rewrite !andb_false_r | easy].
      + apply Finish; [now apply varying_or|]. intros k Low. rewrite bit_or, orb_false_iff.
        intros [Clear Clear']. destruct (has_bit settled k) eqn:Is_settled; [now apply Settled|].
        destruct (has_bit (fill_down in_doubt) k) eqn:Doubt.
        * apply Decided; [|easy]. unfold open.
          now rewrite bit_and, bit_complement, Doubt, Is_settled, (proj2 (Nat.ltb_lt k n) Low).
        * apply (Prefix k Low). intros j Above. apply not_true_is_false. intros Set_.
          now rewrite (fill_down_covers n in_doubt k j) in Doubt.
    - apply Finish; [easy|]. intros k Low Clear.
      destruct (has_bit settled k) eqn:Is_settled; [now apply Settled|]. apply (Prefix k Low).
      apply negb_false_iff in Test. unfold wrapping_add in Test.
      pose proof (fun j => no_carry_past_zero settled k j Is_settled) as NoCarry.
      assert (Wn : word n (settled + 1)).
      { specialize (NoCarry n Low). rewrite wrap_word in NoCarry by easy.
        clear - NoCarry Ws. unfold word, pow2 in *. lia. }
      rewrite wrap_word in Test by easy. unfold in_doubt in *. clearbody settled.
      clear - Test NoCarry Wn Ws Is_settled. destruct (overflows n p q); cbn [only_if] in *.
      + exfalso. replace (_ & _) with (settled + 1) in Test by (clear - Wn; bitwise).
        unfold is_zero, word in *. lia.
      + rewrite Z.lor_0_r in *. rewrite is_zero_bits in Test. intros j Above.
        destruct (Nat.eq_dec k j) as [<-|]; [easy|]. specialize (NoCarry j ltac:(lia)).
        generalize (Test j). rewrite bit_and, bit_add. change 1 with (pow2 0) at 1.
        rewrite bit_pow2, (proj2 (Nat.eqb_neq j 0)), (proj2 (Z.leb_gt _ _));
          [now destruct (has_bit settled j) | | lia].
        enough (wrap j 1 <= 1) by lia. rewrite wrap_mod. apply Z.mod_le; [easy | apply pow2_pos].
  Qed.

  (** * The top of the product *)

  Lemma halves_spec a : well_formed n a ->
    (forall h, In h (halves n a) -> well_formed n h /\ forall x, member x h -> member x a) /\
    forall x, member x a -> exists h, In h (halves n a) /\ member x h.
  Proof.
    clear. intros W. assert (Unknown : within (highest_one n (mask a)) (mask a))
      by (unfold highest_one; bitwise).
    pose proof (fun x => split_cover n a _ x W Unknown (highest_one_single n _ (proj1 (proj2 W))))
      as Cover.
    unfold halves. revert Unknown Cover. generalize (highest_one n (mask a)).
    cbn [split fst snd In].
    intros top Unknown Cover. split.
    - intros h [<-|[<-|[]]]; (split; [bitwise | intros x; rewrite Cover; tauto]).
    - intros x [M|M]%Cover; eauto.
  Qed.

  Lemma split_at_top_spec open : overflows n p q = false -> word n open ->
    let (shown, left) := split_at_top n p q open in
    varying shown /\ within left open /\
    forall k, has_bit open k = true -> has_bit shown k = false -> has_bit left k = false -> fixed k.
  Proof.
    intros Fits%no_overflow W. unfold split_at_top.
    destruct (halves_spec p Wp) as [Pin Pcover], (halves_spec q Wq) as [Qin Qcover].
    set (parts := list_prod _ _). set (inside := fold_left _ parts 0).
    set (between := fold_left _ parts 0).
    assert (Inside : forall k, has_bit inside k = false <-> forall h, In h parts ->
      has_bit (wrapping_mul n (value (fst h)) (value (snd h))
        ^' wrapping_mul n (greatest (fst h)) (greatest (snd h))) k = false)
      by (intros k; apply bit_collect_or; now intros ? []).
    assert (Between : forall k, has_bit between k = false <-> forall h, In h parts ->
      has_bit (wrapping_mul n (value (fst h)) (value (snd h)) ^' first) k = false)
      by (intros k; apply bit_collect_or; now intros ? []).
    clearbody inside between.
    assert (varying inside /\ varying between) as [Vi Vb].
    { split; intros k Fixed; [apply Inside | apply Between];
        intros [a b] [[Wa A]%Pin [Wb B]%Qin]%in_prod_iff; apply bit_difference; intros Low;
          cbn [fst snd].
      - rewrite (Fixed Low (value a)), (Fixed Low (greatest a));
          eauto using value_member, greatest_member.
      - apply (Fixed Low); eauto using value_member. }
    split; [now apply varying_or | split; [clear; bitwise|]]. intros k Open Clear.
    pose proof (bit_below_width n open k W Open) as Low.
    rewrite !bit_and, bit_complement, Open, Clear, (proj2 (Nat.ltb_lt k n) Low), andb_true_r.
    cbn [andb]. intros Above x y (a & Ha & Mx)%Pcover (b & Hb & My)%Qcover.
    destruct (Pin a Ha) as [Wa A], (Qin b Hb) as [Wb B]. pose proof (in_prod _ _ _ _ Ha Hb) as Part.
    rewrite bit_or, orb_false_iff in Clear. transitivity (has_bit (value a * value b) k).
    - apply (common_prefix n a b k Wa Wb); try assumption.
      + eapply Z.le_lt_trans; [|exact Fits].
        apply (product_range Wp Wq); eauto using greatest_member.
      + intros j [From Under]. symmetry. revert Under.
        apply bit_difference, (proj1 (Inside j)) with (h := (a, b)); [|easy].
        apply not_true_is_false. intros Set_.
        now rewrite (fill_down_covers n inside k j (varying_word n p q _ Vi)) in Above.
    - revert Low. now apply bit_difference, (proj1 (Between k)) with (h := (a, b)).
  Qed.

  (** * All members *)

  Section Grids.
    Variables (rows columns : sample).
    Hypotheses (Rows : samples p rows) (Columns : samples q columns).

    Let grid (s t : Z) : Z := changes n (flipped rows s) (flipped columns t) first.

    Lemma other_grids_spec p_rest q_rest : within p_rest (rest rows) ->
      within q_rest (rest columns) ->
      without_lowest_one n (without_lowest_one n p_rest) = 0 ->
      without_lowest_one n (without_lowest_one n q_rest) = 0 -> (15 <= n)%nat ->
      let bits := other_grids n rows columns p_rest q_rest first in
      varying bits /\ forall k s t, within s p_rest -> within t q_rest -> (s, t) <> (0, 0) ->
        has_bit bits k = false -> has_bit (grid s t) k = false.
    Proof.
      intros Pr Qr Pfew Qfew Wide. unfold other_grids.
      assert (Wpr : word n p_rest) by (pose proof (rest_unknown _ _ Rows) as R; clear - R Pr Wp;
        bitwise).
      assert (Wqr : word n q_rest) by (pose proof (rest_unknown _ _ Columns) as R; clear - R Qr Wq;
        bitwise).
      destruct (few_subsets n _ Wpr Pfew) as [p_rank Prank],
        (few_subsets n _ Wqr Qfew) as [q_rank Qrank].
      set (invariant := fun '(s0, t0, bits) => within s0 p_rest /\ within t0 q_rest /\ varying bits
        /\
        forall k s t, within s p_rest -> within t q_rest -> s0 < s \/ s0 = s /\ t0 < t ->
          has_bit bits k = false -> has_bit (grid s t) k = false).
      pose proof (fun s => within_le n s p_rest Wpr) as Sizes.
      pose proof (fun t => within_le n t q_rest Wqr) as Sizes'.
      match goal with |- context [repeat_while n ?state ?goes_on ?step] =>
        destruct (repeat_while_rule n invariant (fun '(s, t,
          _) => 4 * p_rank s + q_rank t) goes_on step state)
          as [Holds Ended]
      end.
      - intros [[s0 t0] bits] (Ms & Mt & Varying & Seen) Goes. fold (grid s0 t0).
        assert (Ws : word n s0) by (clear - Ms Wpr; bitwise).
        assert (Wt : word n t0) by (clear - Mt Wqr; bitwise).
        set (s1 := _ & p_rest). set (t1 := _ & q_rest).
        assert (Ms1 : within s1 p_rest) by (unfold s1; clear; bitwise).
        assert (Mt1 : within t1 q_rest) by (unfold t1; clear; bitwise).
        assert (Next : (s1 < s0 \/ s1 = s0 /\ t1 < t0) /\ forall s t, within s p_rest ->
          within t q_rest ->
          s < s0 \/ s = s0 /\ t < t0 -> s < s1 \/ s = s1 /\ t <= t1).
        { pose proof (fun s => previous_subset n p_rest s0 s Wpr Ms) as PrevS.
          pose proof (fun t => previous_subset n q_rest t0 t Wqr Mt) as PrevT. fold t1 in PrevT.
          unfold s1, is_zero. destruct (Z.eqb_spec t0 0) as [Zero|NonZero]; cbn [only_if].
          - assert (NonZero : s0 <> 0) by (intros ->; now rewrite Zero in Goes).
            split; [left; now apply previous_subset_less|]. intros s t S T.
            generalize (PrevS s S) (PrevT t T) (Sizes' t T). clear - Zero. lia.
          - unfold wrapping_sub. rewrite Z.sub_0_r, wrap_word by easy.
            replace (s0 & p_rest) with s0 by (clear - Ms; bitwise).
            split; [right; split; [easy | now apply previous_subset_less]|]. intros s t S T.
            generalize (PrevT t T). clear. lia. }
        clearbody s1 t1. destruct Next as [Less Skips_none]. split; [repeat split; try assumption|].
        + apply varying_or, varying_changes; [easy | |]; intros x; apply flipped_members;
            try assumption.
          * clear - Ms Pr. bitwise.
          * clear - Mt Qr. bitwise.
        + intros k s t S T Later. rewrite bit_or, orb_false_iff. intros [Before Here].
          assert ((s = s0 /\ t = t0) \/ (s0 < s \/ s0 = s /\ t0 < t)) as [[-> ->]|];
            [generalize (Skips_none s t S T); clear - Later; lia | easy | now apply Seen].
        + destruct (Prank s1 Ms1) as [A B], (Qrank t1 Mt1) as [C D], (Qrank t0 Mt) as [E _].
          specialize (B s0 Ms). specialize (D t0 Mt). clear - Less A B C D E.
          destruct Less as [|[-> ?]]; lia.
      - repeat split; try (clear; bitwise); [apply varying_0|].
        intros k s t S%Sizes T%Sizes'. clear - S T. lia.
      - destruct (Prank p_rest) as [A _]; [clear; bitwise|].
        destruct (Qrank q_rest) as [B _]; [clear; bitwise|]. clear - A B Wide. lia.
      - destruct (repeat_while _ _ _ _) as [[s0 t0] bits]. cbn [snd].
        apply negb_false_iff, Z.eqb_eq, Z.lor_eq_0_iff in Ended as [-> ->].
        destruct Holds as (_ & _ & Varying & Seen). split; [easy|]. intros k s t S T Other.
        apply Seen; try assumption. assert (~ (s = 0 /\ t = 0)) as NonZero by now intros [-> ->].
        generalize (Sizes s S) (Sizes' t T). clear - NonZero. lia.
    Qed.

    Lemma decide_decides open : word n open ->
      (forall k, has_bit open k = true ->
         has_bit (changes n (members rows) (members columns) first) k = false) ->
      decides open (decide n p q rows columns open).
    Proof.
      intros W Sampled. unfold decide. destruct (_ && _) eqn:Few; [|now apply varying_bits_decides].
      apply andb_true_iff in Few as [[Pfew Qfew]%Z.eqb_eq%Z.lor_eq_0_iff Wide%Nat.leb_le].
      destruct (other_grids_spec (rest rows & fill_down open) (rest columns & fill_down open))
        as [Varying Seen]; [clear; bitwise | clear; bitwise | easy | easy | |].
      { unfold least_width_to_enumerate in Wide. clear - Wide. lia. }
      split; [easy|]. intros k Open Clear x y Mx My.
      assert (Near : forall a smp z, samples a smp -> member z a -> exists s z',
        within s (rest smp & fill_down open) /\ In z' (flipped smp s) /\ wrap (S k) z = wrap (S k)
          z').
      { clear - W Open. intros a smp z Samples (r & Listed & Near)%(covers _ _ Samples).
        exists ((z ^' r) & fill_down open), (r ^' ((z ^' r) & fill_down open)). repeat split.
        - clear - Near. bitwise.
        - apply in_map_iff. eauto.
        - apply bits_equal. intros i. rewrite !bit_wrap. destruct (Nat.ltb_spec i (S k)); [|easy].
          rewrite bit_xor, bit_and, (fill_down_covers n open i k) by (easy || lia). clear.
          truth_table. }
      destruct (Near _ _ _ Rows Mx) as (s & x' & S & Hx & X),
        (Near _ _ _ Columns My) as (t & y' & T & Hy & Y).
      rewrite (bit_of_low_product k _ _ _ _ X Y).
      enough (Quiet : has_bit (grid s t) k = false)
        by (apply (proj1 (bit_changes _ _ _ _ _ _) Quiet); eauto using bit_below_width).
      assert ({(s, t) = (0, 0)} + {(s, t) <> (0, 0)}) as [[= -> ->]|] by (decide equality;
        apply Z.eq_dec);
        [|now apply Seen].
      unfold grid, flipped. rewrite !(map_ext _ _ Z.lxor_0_r), !map_id. now apply Sampled.
    Qed.
  End Grids.

  Theorem by_grid_correct : best_product n p q (by_grid n p q).
  Proof.
    unfold by_grid. generalize (new_sample_samples n p Wp) (new_sample_samples n q Wq).
    generalize (new_sample n p) (new_sample n q). intros rows columns Rows Columns.
    apply conclude_correct.
    - apply varying_changes; now apply are_members.
    - intros k Low Quiet. rewrite bit_changes in Quiet.
      split; [apply Quiet; auto using has_greatest|].
      replace (wrap (S k) _) with
        (wrap (S k) (rest rows * greatest q) |' wrap (S k) (rest columns * greatest p))
        by (unfold wrapping_mul; clear - Low; bitwise).
      intros [P Q]%Z.lor_eq_0_iff x y Mx My.
      destruct (covers _ _ Rows x Mx) as (r & Row & X),
        (covers _ _ Columns y My) as (c & Column & Y).
      pose proof (are_members _ _ Rows r Row) as Mr.
      rewrite (below_reach k x r _ y (greatest q) X), (Z.mul_comm r),
        (below_reach k y c _ r (greatest p) Y),
        (Z.mul_comm c); auto; clear - Mr My; bitwise.
    - intros open W Sampled.
      assert (Split : let (shown, left) := if overflows n p q then (0,
        open) else split_at_top n p q open in
        varying shown /\ within left open /\
        forall k, has_bit open k = true -> has_bit shown k = false -> has_bit left k = false ->
          fixed k).
      { destruct (overflows n p q) eqn:Fits; [|now apply split_at_top_spec].
        repeat split; [apply varying_0 | clear; bitwise | congruence]. }
      destruct (if overflows n p q then _ else _) as [shown left].
      destruct Split as (Varying & In & Closed).
      unfold is_zero. destruct (Z.eqb_spec left 0) as [->|_]; [split; auto using bit_0|].
      destruct (decide_decides rows columns Rows Columns left) as [More Decided].
      + clear - In W. bitwise.
      + intros k Left. apply Sampled. clear - In Left. at_bit k.
      + split; [now apply varying_or|]. intros k Open. rewrite bit_or, orb_false_iff. intros [? ?].
        destruct (has_bit left k) eqn:Left; auto.
  Qed.
End Product.

Theorem by_column_correct n p factor : well_formed n p -> word n factor ->
  best_product n p (constant factor) (by_column n p factor).
Proof.
  intros Wp Wf. pose proof (constant_well_formed n factor Wf) as Wq. unfold by_column.
  generalize (new_sample_samples n p Wp). generalize (new_sample n p). intros low Lows.
  assert (Wr : well_formed n (any_of (rest low))) by (pose proof (rest_unknown _ _ Lows) as R;
    clear - R Wp; bitwise).
  generalize (new_sample_samples n _ Wr). generalize (new_sample n (any_of (rest low))).
  intros high Highs.
  set (unknown := fold_left _ _ _).
  assert (Unknown : forall k, has_bit unknown k = false <-> forall flips, In flips (members high) ->
    has_bit (changes n (flipped low flips) [factor] (wrapping_mul n (value p) factor)) k = false)
    by (intros k; now apply bit_collect_or).
  clearbody unknown. apply conclude_correct; try assumption.
  - intros k Fixed. apply Unknown. intros flips Flips%(are_members _ _ Highs).
    apply (varying_changes n p (constant factor)); [intros x; now apply flipped_members | | easy].
    intros y [<-|[]]. exact (value_member Wq).
  - intros k Low Quiet. rewrite Unknown in Quiet. setoid_rewrite bit_changes in Quiet.
    assert (Seen : forall r flips, In r (members low) -> In flips (members high) ->
      has_bit ((r ^' flips) * factor) k = has_bit (value p * factor) k).
    { intros r flips ? ?. apply (Quiet flips); [easy | apply in_map_iff; eauto | now left | easy]. }
    split.
    + generalize (Seen _ _ (has_greatest _ _ Lows) (has_least _ _ Highs)).
      unfold greatest. cbn [any_of constant value mask]. now rewrite Z.lxor_0_r, Z.lor_0_r.
    + unfold wrapping_mul. rewrite wrap_wrap by easy. intros Reach x y Mx My.
      replace y with factor by (clear - My; bitwise).
      destruct (covers _ _ Lows x Mx) as (r & Row & (flips & Flips & Near)%(covers _ _ Highs)).
      rewrite Z.lxor_assoc in Near. rewrite (below_reach k _ _ _ factor factor Near); auto. clear.
      bitwise.
  - intros open W _. now apply varying_bits_decides.
Qed.

Lemma by_constant_correct n p q : well_formed n p -> well_formed n q -> is_zero (mask q) = true ->
  best_product n p q (by_constant n p (value q)).
Proof.
  destruct q as [factor bits]. intros Wp [Wf _] Zero%Z.eqb_eq. cbn [value mask] in *. subst bits.
  unfold by_constant. destruct (is_progression n p) eqn:Adjacent.
  - now apply progression_correct.
  - now apply by_column_correct.
Qed.

Lemma mul_best n p q : well_formed n p -> well_formed n q -> best_product n p q (mul n p q).
Proof.
  intros Wp Wq. unfold mul.
  destruct (one_is_unknown n p q) eqn:Unknown; [now apply times_unknown_correct|].
  destruct (is_zero (mask q)) eqn:Q; [now apply by_constant_correct|].
  destruct (is_zero (mask p)) eqn:P; [now apply best_product_comm, by_constant_correct|].
  now apply by_grid_correct.
Qed.

Theorem mul_correct n : sound n Z.mul (mul n) /\ optimal n Z.mul (mul n).
Proof. apply sound_and_optimal, mul_best. Qed.

Theorem mul_in_wider_word_correct wide n : (n <= wide)%nat ->
  sound n Z.mul (mul_in_wider_word wide n) /\ optimal n Z.mul (mul_in_wider_word wide n).
Proof.
  intros Wider. apply sound_and_optimal. intros p q Wp Wq. unfold mul_in_wider_word.
  destruct (mul_best wide p q) as (-> & _ & Fixed); [clear Wq; bitwise | clear Wp; bitwise|].
  cbn [map_words masked value mask]. split; [|split; [apply word_wrap|]].
  - unfold map_words, masked. cbn [value mask]. f_equal. clear - Wider. bitwise.
  - intros k Low. cbn [map_words masked mask]. rewrite bit_wrap_low by easy. apply Fixed. lia.
Qed.
