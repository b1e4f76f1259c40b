(** The multiplication that ships is sound and optimal. *)

From Tnum Require Import Scans LinearMul ClosedForms.
From Tnum Require Import MulModel.
Import ListNotations.

(** * Facts on products *)

Lemma bit_of_low_product k x y x' y' : wrap (S k) x = wrap (S k) x' -> wrap (S k) y = wrap (S k) y' ->
  has_bit (x * y) k = has_bit (x' * y') k.
Proof.
  intros X Y. rewrite <- (bit_wrap_low (S k)), (unwrap_mul _ _ _ _ _ X Y), bit_wrap_low; auto.
Qed.

(** A product has at least the low zeros of the product of any supersets of its factors' bits. *)
Lemma low_zeros_within m : forall a b A B, within a A -> within b B ->
  (pow2 m | A * B) -> (pow2 m | a * b).
Proof.
  induction m as [|m IH]; intros a b A B Ma Mb Divides; [apply Z.divide_1_l|].
  assert (Halve : forall a b A B, within a A -> within b B -> Z.odd A = false ->
    (pow2 (S m) | A * B) -> (pow2 (S m) | a * b)).
  { clear - IH. intros a b A B Ma Mb Even.
    assert (Even' : Z.odd a = false).
    { revert Even. rewrite <- !Z.bit0_odd. change (has_bit A 0 = false -> has_bit a 0 = false).
      clear Mb. at_bit O. }
    rewrite (Z.div2_odd A), (Z.div2_odd a), Even, Even', !Z.add_0_r, <- !Z.mul_assoc, pow2_succ.
    rewrite !Z.mul_divide_cancel_l, !Z.div2_spec by easy. apply IH; [clear Mb | easy].
    change (within (shift_right a 1) (shift_right A 1)). apply member_bits. intros i.
    at_bit (i + 1)%nat. }
  assert (Even : Z.odd (A * B) = false).
  { destruct Divides as [c ->]. now rewrite pow2_succ, !Z.odd_mul, andb_false_r. }
  rewrite Z.odd_mul in Even. apply andb_false_iff in Even as [Even|Even]; [now apply (Halve a b A B)|].
  rewrite Z.mul_comm in *. now apply (Halve b a B A).
Qed.

(** Changing bits of [rest] in one factor leaves the product alone below their reach. *)
Lemma below_reach k x x' rest y bits : within (x ^' x') rest -> within y bits ->
  wrap (S k) (rest * bits) = 0 -> has_bit (x * y) k = has_bit (x' * y) k.
Proof.
  intros Near My Reach%wrap_zero_divides.
  assert (Drop : forall x, wrap (S k) (x * y) = wrap (S k) ((x & Z.lnot rest) * y)).
  { clear x x' Near. intros x. apply wrap_congruent.
    replace (x * y - _) with ((x & rest) * y).
    - apply (low_zeros_within _ _ _ rest bits); [clear; bitwise | easy..].
    - enough ((x & rest) + (x & Z.lnot rest) = x) by nia. clear. rewrite disjoint_sum; bitwise. }
  rewrite <- (bit_wrap_low (S k)), Drop by lia.
  replace (x & Z.lnot rest) with (x' & Z.lnot rest) by (clear - Near; bitwise).
  now rewrite <- Drop, bit_wrap_low by lia.
Qed.

Lemma member_range {n t x} : well_formed n t -> member x t -> 0 <= value t <= x /\ x <= greatest t.
Proof.
  intros W M. generalize (member_between W x n M).
  rewrite !wrap_word by eauto using member_word, value_member, greatest_member.
  destruct W as [[? _] _]. lia.
Qed.

Lemma product_range {n p q x y} : well_formed n p -> well_formed n q -> member x p -> member y q ->
  0 <= value p * value q <= x * y /\ x * y <= greatest p * greatest q.
Proof. intros Wp Wq Mx%(member_range Wp) My%(member_range Wq). nia. Qed.

Lemma no_overflow n p q : overflows n p q = false -> greatest p * greatest q < pow2 n.
Proof.
  unfold overflows, mul_high, shift_right. rewrite negb_false_iff, Z.shiftr_div_pow2 by lia.
  fold (pow2 n). intros Zero%Z.eqb_eq. rewrite (parts (_ * _) n), Zero, Z.mul_0_r. apply wrap_range.
Qed.

(** Without overflow, the common prefix of the least and the greatest product is fixed. *)
Lemma common_prefix n p q k : well_formed n p -> well_formed n q ->
  greatest p * greatest q < pow2 n ->
  (forall j, (k <= j < n)%nat -> has_bit (greatest p * greatest q) j = has_bit (value p * value q) j) ->
  fixed_bit Z.mul p q k.
Proof.
  intros Wp Wq Fits Same x y Mx My. pose proof (product_range Wp Wq Mx My) as Range.
  revert Fits Same Range. generalize (value p * value q) (x * y) (greatest p * greatest q). clear.
  intros least z greatest Fits Same Range.
  assert (word n least /\ word n greatest) as [Wl Wg] by (unfold word, pow2 in *; lia).
  assert (Prefix : shift_right greatest k = shift_right least k).
  { apply bits_equal. intros j. rewrite !bit_shift_right.
    destruct (Nat.lt_ge_cases (j + k) n); [apply Same; lia | at_bit (j + k)%nat]. }
  unfold shift_right in Prefix. rewrite !Z.shiftr_div_pow2 in Prefix by lia. fold (pow2 k) in Prefix.
  rewrite !bit_quotient. f_equal.
  apply Z.le_antisymm; [rewrite <- Prefix|]; apply Z.div_le_mono; (apply pow2_pos || easy).
Qed.

(** * Folds that collect bits *)

Lemma bit_collect {T} (step : Z -> T -> Z) (quiet : T -> Prop) k :
  (forall bits item, has_bit (step bits item) k = false <-> has_bit bits k = false /\ quiet item) ->
  forall items bits, has_bit (fold_left step items bits) k = false <->
    has_bit bits k = false /\ forall item, In item items -> quiet item.
Proof.
  intros Step. induction items as [|item items IH]; intros bits; cbn [fold_left In]; [tauto|].
  rewrite IH, Step. intuition (subst; auto).
Qed.

Lemma bit_collect_or {T} (f : T -> Z) step k items : (forall bits item, step bits item = bits |' f item) ->
  has_bit (fold_left step items 0) k = false <-> forall item, In item items -> has_bit (f item) k = false.
Proof.
  intros Step. rewrite (bit_collect step (fun item => has_bit (f item) k = false)), bit_0; [tauto|].
  intros. now rewrite Step, bit_or, orb_false_iff.
Qed.

Lemma bit_difference n x y x' y' k : has_bit (wrapping_mul n x y ^' wrapping_mul n x' y') k = false <->
  ((k < n)%nat -> has_bit (x * y) k = has_bit (x' * y') k).
Proof.
  unfold wrapping_mul. rewrite bit_xor, !bit_wrap.
  destruct (Nat.ltb_spec k n), (has_bit (x * y) k), (has_bit (x' * y') k); cbn; intuition (easy || lia).
Qed.

Lemma bit_changes n rows columns x0 y0 k :
  has_bit (changes n rows columns (wrapping_mul n x0 y0)) k = false <->
  forall x, In x rows -> forall y, In y columns ->
    (k < n)%nat -> has_bit (x * y) k = has_bit (x0 * y0) k.
Proof.
  unfold changes. rewrite (bit_collect _ (fun x => forall y, In y columns ->
    (k < n)%nat -> has_bit (x * y) k = has_bit (x0 * y0) k)), bit_0; [tauto|].
  intros bits x. apply bit_collect. intros. now rewrite bit_or, orb_false_iff, bit_difference.
Qed.

(** * Samples *)

Record samples (a : tnum) (s : sample) : Prop := {
  are_members : forall x, In x (members s) -> member x a;
  rest_unknown : within (rest s) (mask a);
  has_least : In (value a) (members s);
  has_greatest : In (greatest a) (members s);
  covers : forall x, member x a -> exists r, In r (members s) /\ within (x ^' r) (rest s) }.

Lemma new_sample_samples n a : well_formed n a -> samples a (new_sample n a).
Proof.
  intros W. unfold new_sample. generalize (fill_0 n) (fill_1 n). intros f g.
  destruct (without_lowest_one_clears n (mask a)) as [i Above]; [apply W|].
  destruct (without_lowest_one_clears n (without_lowest_one n (mask a))) as [j Rest];
    [unfold without_lowest_one; bitwise|].
  set (above := without_lowest_one n (mask a)) in *. set (rest := without_lowest_one n above) in *.
  clearbody rest. clearbody above.
  assert (Apart : forall l, has_bit (value a) l && has_bit (mask a) l = false) by (intros l; at_bit l).
  clear W.
  Local Ltac sample_bit Apart Above Rest :=
    apply member_bits; let l := fresh "l" in intros l; generalize (Apart l); facts_at l;
    unfold greatest; cbn [any_of mask value]; autorewrite with bits; rewrite ?Rest, ?Above;
    truth_table.
  split; cbn [members MulModel.rest In]; auto.
  - intros x [<-|[<-|[<-|[<-|[]]]]]; sample_bit Apart Above Rest.
  - sample_bit Apart Above Rest.
  - intros x Mx. destruct (has_bit x i) eqn:Xi, (has_bit x j) eqn:Xj; eexists; split.
    + right; right; right; now left.
    + sample_bit Apart Above Rest.
    + right; now left.
    + sample_bit Apart Above Rest.
    + right; right; now left.
    + sample_bit Apart Above Rest.
    + now left.
    + sample_bit Apart Above Rest.
Qed.

Lemma flipped_members a s bits x : samples a s -> within bits (rest s) ->
  In x (flipped s bits) -> member x a.
Proof. intros [Members Rest _ _ _] ? (r & <- & Mr%Members)%in_map_iff. bitwise. Qed.

Section Product.
  Variables (n : nat) (p q : tnum).
  Hypotheses (Wp : well_formed n p) (Wq : well_formed n q).

  Notation first := (wrapping_mul n (value p) (value q)).
  Notation fixed := (fixed_bit Z.mul p q).

  (** Every bit of [bits] is a bit of the product that varies. *)
  Definition varying (bits : Z) : Prop :=
    forall k, ((k < n)%nat -> fixed k) -> has_bit bits k = false.

  (** [bits] vary, and include all of [open] that do. *)
  Definition decides (open bits : Z) : Prop :=
    varying bits /\ forall k, has_bit open k = true -> has_bit bits k = false -> fixed k.

  Lemma varying_0 : varying 0.
  Proof. intros k _. apply bit_0. Qed.

  Lemma varying_or a b : varying a -> varying b -> varying (a |' b).
  Proof. intros A B k Fixed. now rewrite bit_or, A, B. Qed.

  Lemma varying_word bits : varying bits -> word n bits.
  Proof.
    intros Varying. apply word_bits. intros k. destruct (Nat.ltb_spec k n); [easy|].
    symmetry. apply Varying. lia.
  Qed.

  Lemma varying_changes rows columns : (forall x, In x rows -> member x p) ->
    (forall y, In y columns -> member y q) -> varying (changes n rows columns first).
  Proof. intros Rows Columns k Fixed. apply bit_changes. intros x ? y ? Low. apply Fixed; auto. Qed.

  Lemma varying_bits_decides open : word n open -> decides open (varying_bits n p q open).
  Proof.
    intros W. destruct (varying_bits_spec n p q open Wp Wq W) as [In Decided]. split.
    - intros k Fixed. destruct (has_bit open k) eqn:Open; [|clear - In Open; at_bit k].
      apply (Decided k Open), Fixed. exact (bit_below_width n open k W Open).
    - intros k Open. now apply Decided.
  Qed.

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
    set (settled := unknown |' _). set (in_doubt := settled |' _). set (open := _ & complement n settled).
    pose proof (varying_word _ Varying) as Wu.
    assert (Ws : word n settled) by (unfold settled, below_lowest_one; clear - Wu; bitwise).
    assert (Wd : word n in_doubt) by (unfold in_doubt; clearbody settled; clear - Ws; destruct (overflows n p q); bitwise).
    assert (Settled : forall k, (k < n)%nat -> has_bit unknown k = false -> has_bit settled k = true -> fixed k).
    { intros k Low Clear. unfold settled. rewrite bit_or, Clear, bit_below_lowest_one.
      intros [_ Zero%Z.eqb_eq]%andb_true_iff. now apply Sampled. }
    assert (Prefix : forall k, (k < n)%nat -> (forall j, (k <= j)%nat -> has_bit in_doubt j = false) -> fixed k).
    { intros k Low Clear. apply (common_prefix n); try assumption.
      - apply no_overflow. generalize (Clear k (le_n k)). unfold in_doubt.
        now rewrite bit_or, bit_only_if, bit_ones, (proj2 (Nat.ltb_lt k n) Low), andb_true_r, orb_false_iff.
      - intros j [Above Under]. apply (fun clear => proj1 (Sampled j Under clear)).
        generalize (Clear j Above).
        unfold in_doubt, settled. now rewrite !bit_or, !orb_false_iff. }
    enough (forall bits, varying bits -> (forall k, (k < n)%nat -> has_bit bits k = false -> fixed k) ->
      word n bits /\ forall k, (k < n)%nat -> has_bit bits k = false <-> fixed k) as Finish.
    2:{ intros bits V Complete. split; [now apply varying_word|].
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
        rewrite bit_pow2, (proj2 (Nat.eqb_neq j 0)), (proj2 (Z.leb_gt _ _)); [now destruct (has_bit settled j) | | lia].
        enough (wrap j 1 <= 1) by lia. rewrite wrap_mod. apply Z.mod_le; [easy | apply pow2_pos].
  Qed.

  (** * The top of the product *)

  Lemma halves_spec a : well_formed n a ->
    (forall h, In h (halves n a) -> well_formed n h /\ forall x, member x h -> member x a) /\
    forall x, member x a -> exists h, In h (halves n a) /\ member x h.
  Proof.
    clear. intros W. assert (Unknown : within (highest_one n (mask a)) (mask a)) by (unfold highest_one; bitwise).
    pose proof (fun x => split_cover n a _ x W Unknown (highest_one_single n _ (proj1 (proj2 W)))) as Cover.
    unfold halves. revert Unknown Cover. generalize (highest_one n (mask a)). cbn [split fst snd In].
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
    set (parts := list_prod _ _). set (inside := fold_left _ parts 0). set (between := fold_left _ parts 0).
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
        intros [a b] [[Wa A]%Pin [Wb B]%Qin]%in_prod_iff; apply bit_difference; intros Low; cbn [fst snd].
      - rewrite (Fixed Low (value a)), (Fixed Low (greatest a)); eauto using value_member, greatest_member.
      - apply (Fixed Low); eauto using value_member. }
    split; [now apply varying_or | split; [clear; bitwise|]]. intros k Open Clear.
    pose proof (bit_below_width n open k W Open) as Low.
    rewrite !bit_and, bit_complement, Open, Clear, (proj2 (Nat.ltb_lt k n) Low), andb_true_r.
    cbn [andb]. intros Above x y (a & Ha & Mx)%Pcover (b & Hb & My)%Qcover.
    destruct (Pin a Ha) as [Wa A], (Qin b Hb) as [Wb B]. pose proof (in_prod _ _ _ _ Ha Hb) as Part.
    rewrite bit_or, orb_false_iff in Clear. transitivity (has_bit (value a * value b) k).
    - apply (common_prefix n a b k Wa Wb); try assumption.
      + eapply Z.le_lt_trans; [|exact Fits]. apply (product_range Wp Wq); eauto using greatest_member.
      + intros j [From Under]. symmetry. revert Under. apply bit_difference, (proj1 (Inside j)) with (h := (a, b)); [|easy].
        apply not_true_is_false. intros Set_.
        now rewrite (fill_down_covers n inside k j (varying_word _ Vi)) in Above.
    - revert Low. now apply bit_difference, (proj1 (Between k)) with (h := (a, b)).
  Qed.

  (** * All members *)

  Section Grids.
    Variables (rows columns : sample).
    Hypotheses (Rows : samples p rows) (Columns : samples q columns).

    Let grid (s t : Z) : Z := changes n (flipped rows s) (flipped columns t) first.

    Lemma other_grids_spec p_rest q_rest : within p_rest (rest rows) -> within q_rest (rest columns) ->
      let bits := other_grids n rows columns p_rest q_rest first in
      varying bits /\ forall k s t, within s p_rest -> within t q_rest -> (s, t) <> (0, 0) ->
        has_bit bits k = false -> has_bit (grid s t) k = false.
    Proof.
      intros Pr Qr. unfold other_grids.
      assert (Wpr : word n p_rest) by (pose proof (rest_unknown _ _ Rows) as R; clear - R Pr Wp; bitwise).
      assert (Wqr : word n q_rest) by (pose proof (rest_unknown _ _ Columns) as R; clear - R Qr Wq; bitwise).
      set (invariant := fun '(s0, t0, bits) => within s0 p_rest /\ within t0 q_rest /\ varying bits /\
        forall k s t, within s p_rest -> within t q_rest -> s0 < s \/ s0 = s /\ t0 < t ->
          has_bit bits k = false -> has_bit (grid s t) k = false).
      pose proof (fun s => within_le n s p_rest Wpr) as Sizes.
      pose proof (fun t => within_le n t q_rest Wqr) as Sizes'.
      match goal with |- context [repeat_while n ?state ?goes_on ?step] =>
        destruct (repeat_while_rule n invariant (fun '(s, t, _) => s * pow2 n + t) goes_on step state)
          as [Holds Ended]
      end.
      - intros [[s0 t0] bits] (Ms & Mt & Varying & Seen) Goes. fold (grid s0 t0).
        assert (Ws : word n s0) by (clear - Ms Wpr; bitwise).
        assert (Wt : word n t0) by (clear - Mt Wqr; bitwise).
        set (s1 := _ & p_rest). set (t1 := _ & q_rest).
        assert (Ms1 : within s1 p_rest) by (unfold s1; clear; bitwise).
        assert (Mt1 : within t1 q_rest) by (unfold t1; clear; bitwise).
        assert (Next : (s1 < s0 \/ s1 = s0 /\ t1 < t0) /\ forall s t, within s p_rest -> within t q_rest ->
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
        + apply varying_or, varying_changes; [easy | |]; intros x; apply flipped_members; try assumption.
          * clear - Ms Pr. bitwise.
          * clear - Mt Qr. bitwise.
        + intros k s t S T Later. rewrite bit_or, orb_false_iff. intros [Before Here].
          assert ((s = s0 /\ t = t0) \/ (s0 < s \/ s0 = s /\ t0 < t)) as [[-> ->]|];
            [generalize (Skips_none s t S T); clear - Later; lia | easy | now apply Seen].
        + generalize (Sizes s1 Ms1) (Sizes' t1 Mt1). clear - Less Wt Wqr. unfold word, pow2 in *. nia.
      - repeat split; try (clear; bitwise); [apply varying_0|].
        intros k s t S%Sizes T%Sizes'. clear - S T. lia.
      - rewrite pow2_add. clear - Wpr Wqr. unfold word, pow2 in *. nia.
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
      intros W Sampled. unfold decide. destruct (_ && _); [|now apply varying_bits_decides].
      destruct (other_grids_spec (rest rows & fill_down open) (rest columns & fill_down open))
        as [Varying Seen]; [clear; bitwise..|].
      split; [easy|]. intros k Open Clear x y Mx My.
      assert (Near : forall a smp z, samples a smp -> member z a -> exists s z',
        within s (rest smp & fill_down open) /\ In z' (flipped smp s) /\ wrap (S k) z = wrap (S k) z').
      { clear - W Open. intros a smp z Samples (r & Listed & Near)%(covers _ _ Samples).
        exists ((z ^' r) & fill_down open), (r ^' ((z ^' r) & fill_down open)). repeat split.
        - clear - Near. bitwise.
        - apply in_map_iff. eauto.
        - apply bits_equal. intros i. rewrite !bit_wrap. destruct (Nat.ltb_spec i (S k)); [|easy].
          rewrite bit_xor, bit_and, (fill_down_covers n open i k) by (easy || lia). clear. truth_table. }
      destruct (Near _ _ _ Rows Mx) as (s & x' & S & Hx & X), (Near _ _ _ Columns My) as (t & y' & T & Hy & Y).
      rewrite (bit_of_low_product k _ _ _ _ X Y).
      enough (Quiet : has_bit (grid s t) k = false)
        by (apply (proj1 (bit_changes _ _ _ _ _ _) Quiet); eauto using bit_below_width).
      assert ({(s, t) = (0, 0)} + {(s, t) <> (0, 0)}) as [[= -> ->]|] by (decide equality; apply Z.eq_dec);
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
    - intros k Low Quiet. rewrite bit_changes in Quiet. split; [apply Quiet; auto using has_greatest|].
      replace (wrap (S k) _) with
        (wrap (S k) (rest rows * greatest q) |' wrap (S k) (rest columns * greatest p))
        by (unfold wrapping_mul; clear - Low; bitwise).
      intros [P Q]%Z.lor_eq_0_iff x y Mx My.
      destruct (covers _ _ Rows x Mx) as (r & Row & X), (covers _ _ Columns y My) as (c & Column & Y).
      pose proof (are_members _ _ Rows r Row) as Mr.
      rewrite (below_reach k x r _ y (greatest q) X), (Z.mul_comm r), (below_reach k y c _ r (greatest p) Y),
        (Z.mul_comm c); auto; clear - Mr My; bitwise.
    - intros open W Sampled.
      assert (Split : let (shown, left) := if overflows n p q then (0, open) else split_at_top n p q open in
        varying shown /\ within left open /\
        forall k, has_bit open k = true -> has_bit shown k = false -> has_bit left k = false -> fixed k).
      { destruct (overflows n p q) eqn:Fits; [|now apply split_at_top_spec].
        repeat split; [apply varying_0 | clear; bitwise | congruence]. }
      destruct (if overflows n p q then _ else _) as [shown left]. destruct Split as (Varying & In & Closed).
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
  assert (Wr : well_formed n (any_of (rest low))) by (pose proof (rest_unknown _ _ Lows) as R; clear - R Wp; bitwise).
  generalize (new_sample_samples n _ Wr). generalize (new_sample n (any_of (rest low))). intros high Highs.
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
      rewrite Z.lxor_assoc in Near. rewrite (below_reach k _ _ _ factor factor Near); auto. clear. bitwise.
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

Theorem mul_correct n : sound n Z.mul (mul n) /\ optimal n Z.mul (mul n).
Proof.
  apply sound_and_optimal. intros p q Wp Wq. unfold mul.
  destruct (one_is_unknown n p q) eqn:Unknown; [now apply times_unknown_correct|].
  destruct (is_zero (mask q)) eqn:Q; [now apply by_constant_correct|].
  destruct (is_zero (mask p)) eqn:P; [now apply best_product_comm, by_constant_correct|].
  now apply by_grid_correct.
Qed.
