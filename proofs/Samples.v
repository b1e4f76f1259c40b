(** What a few products of members show: the facts behind the first layer of [mul]. *)

From Tnum Require Import Varying.
From Tnum Require Import MulModel.

(** * Facts on products *)

Lemma bit_of_low_product k x y x' y' : wrap (S k) x = wrap (S k) x' ->
  wrap (S k) y = wrap (S k) y' ->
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
  rewrite Z.odd_mul in Even. apply andb_false_iff in Even as [Even|Even];
    [now apply (Halve a b A B)|].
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
  (forall j, (k <= j < n)%nat -> has_bit (greatest p * greatest q) j = has_bit (value p * value q)
    j) ->
  fixed_bit Z.mul p q k.
Proof.
  intros Wp Wq Fits Same x y Mx My. pose proof (product_range Wp Wq Mx My) as Range.
  revert Fits Same Range. generalize (value p * value q) (x * y) (greatest p * greatest q). clear.
  intros least z greatest Fits Same Range.
  assert (word n least /\ word n greatest) as [Wl Wg] by (unfold word, pow2 in *; lia).
  assert (Prefix : shift_right greatest k = shift_right least k).
  { apply bits_equal. intros j. rewrite !bit_shift_right.
    destruct (Nat.lt_ge_cases (j + k) n); [apply Same; lia | at_bit (j + k)%nat]. }
  unfold shift_right in Prefix. rewrite !Z.shiftr_div_pow2 in Prefix by lia.
  fold (pow2 k) in Prefix.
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

Lemma bit_collect_or {T} (f : T -> Z) step k items :
  (forall bits item, step bits item = bits |' f item) ->
  has_bit (fold_left step items 0) k = false <-> forall item, In item items ->
    has_bit (f item) k = false.
Proof.
  intros Step. rewrite (bit_collect step (fun item => has_bit (f item) k = false)), bit_0; [tauto|].
  intros. now rewrite Step, bit_or, orb_false_iff.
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
  assert (Apart : forall l, has_bit (value a) l && has_bit (mask a) l = false) by (intros l;
    at_bit l).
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
