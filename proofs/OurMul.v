(** The paper's multiplication is sound, and equals its simplified form. *)

From Tnum Require Import Domain AddSub PlainMul.

Lemma halves x : x = 2 * shift_right x 1 + digit x 0.
Proof.
  unfold shift_right, digit, has_bit. rewrite <- Z.div2_spec, Z.bit0_odd. apply Z.div2_odd.
Qed.

Lemma shift_left_double n x : shift_left n x 1 = wrap n (x * 2).
Proof. unfold shift_left. now rewrite Z.shiftl_mul_pow2. Qed.

Lemma word_no_bits x : word 0 x -> x = 0.
Proof. unfold word. cbn. lia. Qed.

Lemma halved_well_formed r p :
  well_formed (S r) p -> well_formed r (map_words (fun x => shift_right x 1) p).
Proof. intros. apply well_formed_bits. intros i. at_bit (i + 1)%nat. Qed.

Lemma halved_member x p :
  member x p -> member (shift_right x 1) (map_words (fun x => shift_right x 1) p).
Proof. intros. apply member_bits. intros i. at_bit (i + 1)%nat. Qed.

Section Width.
  Variable n : nat.

  Definition simplified_from (rounds : nat) (s : state) : tnum :=
    finish n (run (fun _ => false) (our_mul_simplified_step n) rounds s).

  Definition final_from (rounds : nat) (s : state) : tnum :=
    finish n (run (fun s => is_spent (multiplier s)) (our_mul_step n) rounds s).

  (** * Soundness *)

  Definition holds (t : tnum) (x : Z) : Prop := well_formed n t /\ member x t.

  Lemma add_holds a b x y : holds a x -> holds b y -> holds (add n a b) (wrap n (x + y)).
  Proof.
    intros [Wa Mx] [Wb My]. destruct (proj1 (add_correct n) a b Wa Wb) as [W Holds].
    rewrite wrap_mod. split; [easy | now apply Holds].
  Qed.

  Lemma doubled_holds q y :
    holds q y -> holds (map_words (fun x => shift_left n x 1) q) (wrap n (y * 2)).
  Proof.
    rewrite <- shift_left_double. intros [W M].
    split; [apply well_formed_bits | apply member_bits]; intros i; at_bit (i - 1)%nat.
  Qed.

  Lemma partial_products q y : holds q y ->
    holds (constant (value q)) (value q) /\ holds (any_of (mask q)) (y - value q) /\
    forall b, holds (any_of (value q |' mask q)) (Z.b2z b * y).
  Proof.
    intros [W M]. split; [|split].
    - split; bitwise.
    - assert (y = value q + (y & mask q)) by (rewrite disjoint_sum; bitwise).
      replace (y - value q) with (y & mask q) by lia. split; bitwise.
    - intros []; cbn [Z.b2z]; rewrite ?Z.mul_1_l, ?Z.mul_0_l; split; bitwise.
  Qed.

  (** The accumulators hold [a] and [c], and the rounds that are left add [x * y]. *)
  Lemma simplified_from_sound rounds : forall p q acc_v acc_m x y a c,
    well_formed rounds p -> member x p -> holds q y -> holds acc_v a -> holds acc_m c ->
    holds (simplified_from rounds (State p q acc_v acc_m)) (wrap n (a + c + x * y)).
  Proof.
    induction rounds as [|r IH]; intros p q acc_v acc_m x y a c Wp Mx Q A C.
    - rewrite (word_no_bits x (member_word Wp x Mx)), Z.add_0_r. now apply add_holds.
    - assert (Next : forall acc_v' acc_m' a' c', holds acc_v' a' -> holds acc_m' c' ->
        wrap n (a' + c') = wrap n (a + c + digit x 0 * y) ->
        let (p', q') := advanced n p q in
        holds (simplified_from r (State p' q' acc_v' acc_m')) (wrap n (a + c + x * y))).
      { intros ? ? a' c' A' C' Sum. cbn [advanced].
        replace (wrap n (a + c + x * y))
          with (wrap n (a' + c' + shift_right x 1 * wrap n (y * 2))).
        - apply IH; auto using halved_well_formed, halved_member, doubled_holds.
        - rewrite (unwrap_add n _ _ _ _ Sum eq_refl). rewrite (halves x) at 3. modular. }
      destruct (partial_products q y Q) as (Known & Unknown & Either).
      unfold simplified_from, digit in *. cbn [run our_mul_simplified_step]. unfold by_trit.
      destruct (has_bit (value p) 0) eqn:V; [|destruct (has_bit (mask p) 0) eqn:M].
      + eapply Next; [apply add_holds; eassumption.. |].
        replace (has_bit x 0) with true by at_bit 0%nat. cbn [Z.b2z]. modular.
      + eapply Next; [eassumption | exact (add_holds _ _ _ _ C (Either (has_bit x 0))) | modular].
      + eapply Next; [eassumption.. |].
        replace (has_bit x 0) with false by at_bit 0%nat. cbn [Z.b2z]. modular.
  Qed.

  Theorem our_mul_simplified_sound : sound n Z.mul (our_mul_simplified n).
  Proof.
    intros p q Wp Wq. assert (Zero : holds (constant 0) 0) by (split; bitwise).
    pose proof (fun x y Mx My =>
      simplified_from_sound n p q _ _ x y 0 0 Wp Mx (conj Wq My) Zero Zero) as Holds.
    split.
    - apply (Holds _ _ (value_member Wp) (value_member Wq)).
    - apply holds_results_wrap. intros x y Mx My. apply (Holds x y Mx My).
  Qed.

  (** * The two forms agree *)

  Lemma add_constants a b : add n (constant a) (constant b) = constant (wrap n (a + b)).
  Proof.
    unfold add. cbn [constant value mask].
    replace (wrapping_add n (wrapping_add n a b) _) with (wrapping_add n a b) by modular.
    unfold masked, constant, wrapping_add. f_equal; bitwise.
  Qed.

  Lemma spent_changes_nothing rounds : forall q acc_v acc_m,
    simplified_from rounds (State (constant 0) q acc_v acc_m) = add n acc_v acc_m.
  Proof. induction rounds as [|r IH]; intros; [reflexivity | apply IH]. Qed.

  Lemma forms_agree rounds : forall p q a total acc_m,
    well_formed rounds p -> total = wrap n (a + value p * value q) ->
    final_from rounds (State p q (constant total) acc_m)
    = simplified_from rounds (State p q (constant (wrap n a)) acc_m).
  Proof.
    induction rounds as [|r IH]; intros p q a total acc_m Wp ->.
    - now rewrite (word_no_bits _ (proj1 Wp)), Z.add_0_r.
    - unfold final_from. cbn [run multiplier]. destruct (is_spent p) eqn:Spent.
      + destruct p as [v m]. apply Z.eqb_eq, Z.lor_eq_0_iff in Spent. cbn [value mask] in *.
        destruct Spent as [-> ->]. now rewrite spent_changes_nothing, Z.add_0_r.
      + unfold simplified_from. cbn [run our_mul_step our_mul_simplified_step advanced].
        pose proof (halves (value p)) as Halves. unfold by_trit, digit in *.
        destruct (has_bit (value p) 0); [rewrite add_constants | destruct (has_bit (mask p) 0)];
          (apply IH; [now apply halved_well_formed|]);
          cbn [map_words value Z.b2z] in *; rewrite shift_left_double; rewrite Halves at 1; modular.
  Qed.

  Theorem our_mul_equals_simplified p q :
    well_formed n p -> our_mul n p q = our_mul_simplified n p q.
  Proof. intros Wp. exact (forms_agree n p q 0 _ (constant 0) Wp eq_refl). Qed.

  Theorem our_mul_sound : sound n Z.mul (our_mul n).
  Proof.
    intros p q Wp Wq. rewrite our_mul_equals_simplified by easy.
    now apply our_mul_simplified_sound.
  Qed.
End Width.

(** [0b00x1 * 0b0011] is 3 or 9, so bit 2 is 0, yet [our_mul] admits 5. *)
Theorem our_mul_not_optimal : ~ optimal 4 Z.mul (our_mul 4).
Proof.
  intros Optimal. set (p := Tnum 1 2). set (q := Tnum 3 0).
  assert (Wp : well_formed 4 p) by easy. assert (Wq : well_formed 4 q) by easy.
  destruct (proj1 (plain_mul_correct 4) p q Wp Wq) as [Wr Holds].
  discriminate (Optimal p q _ Wp Wq Wr Holds 5 eq_refl).
Qed.
