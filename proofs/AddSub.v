(** Addition and subtraction are sound and optimal.

    A carry or a borrow is monotone in the operands' lower bits, so it is fixed exactly when it
    is the same at the two extremes. *)

From Tnum Require Import Domain.

Lemma wrap_flip x k : wrap k (x ^' pow2 k) = wrap k x.
Proof. bitwise. Qed.

Section Ripple.
  (** An operation whose bit [k] is the parity of the operands' bits and a carry from below. *)
  Variables (f : Z -> Z -> Z) (carry : nat -> Z -> Z -> bool).
  Hypothesis bit_f : forall x y k,
    has_bit (f x y) k = xorb (xorb (has_bit x k) (has_bit y k)) (carry k (wrap k x) (wrap k y)).

  Variables (n : nat) (p q : tnum) (k : nat).
  Hypotheses (Wp : well_formed n p) (Wq : well_formed n q).

  Lemma fixed_needs_known :
    fixed_bit f p q k -> has_bit (mask p) k = false /\ has_bit (mask q) k = false.
  Proof.
    intros Fixed. pose proof (value_member Wp) as Vp. pose proof (value_member Wq) as Vq.
    split; apply not_true_is_false; intros Unknown.
    - generalize (Fixed _ _ (flip_member _ _ _ Vp Unknown) Vq).
      rewrite !bit_f, wrap_flip. destruct (carry _ _ _); truth_table.
    - generalize (Fixed _ _ Vp (flip_member _ _ _ Vq Unknown)).
      rewrite !bit_f, wrap_flip. destruct (carry _ _ _); truth_table.
  Qed.

  Lemma ripple_fixed x0 y0 x1 y1 :
    member x0 p -> member y0 q -> member x1 p -> member y1 q ->
    (forall x y, member x p -> member y q ->
       carry k (wrap k x0) (wrap k y0) = carry k (wrap k x1) (wrap k y1) ->
       carry k (wrap k x) (wrap k y) = carry k (wrap k x0) (wrap k y0)) ->
    xorb (has_bit (f x0 y0) k) (has_bit (f x1 y1) k) || has_bit (mask p) k || has_bit (mask q) k
      = false <-> fixed_bit f p q k.
  Proof.
    intros X0 Y0 X1 Y1 Extremes. rewrite !orb_false_iff. split.
    - intros [[Same%xorb_eq Kp] Kq] x y Mx My.
      rewrite !bit_f, (known_bit x0 p), (known_bit y0 q), (known_bit x1 p), (known_bit y1 q)
        in Same by easy.
      apply xorb_move_l_r_1 in Same. rewrite <- xorb_assoc, xorb_nilpotent, xorb_false_l in Same.
      rewrite !bit_f, (known_bit x p), (known_bit y q), (Extremes x y) by easy.
      now rewrite (Extremes _ _ (value_member Wp) (value_member Wq)).
    - intros Fixed. destruct (fixed_needs_known Fixed).
      now rewrite (Fixed x0 y0), (Fixed x1 y1), xorb_nilpotent.
  Qed.
End Ripple.

Theorem add_correct n : sound n Z.add (add n) /\ optimal n Z.add (add n).
Proof.
  apply sound_and_optimal. intros p q Wp Wq. split; [reflexivity|]. cbn [add mask masked].
  replace (wrapping_add n (wrapping_add _ _ _) _) with (wrap n (greatest p + greatest q))
    by (rewrite (greatest_sum Wp), (greatest_sum Wq); modular).
  unfold wrapping_add. split; [bitwise|]. intros k Low.
  rewrite !bit_or, bit_xor, !bit_wrap_low by easy.
  apply (ripple_fixed Z.add (fun k x y => pow2 k <=? x + y) bit_add n);
    eauto using value_member, greatest_member.
  intros x y Mx My. pose proof (member_between Wp x k Mx). pose proof (member_between Wq y k My).
  intros Same. apply eq_iff_eq_true in Same. apply eq_iff_eq_true.
  rewrite !Z.leb_le in *. lia.
Qed.

Theorem sub_correct n : sound n Z.sub (sub n) /\ optimal n Z.sub (sub n).
Proof.
  apply sound_and_optimal. intros p q Wp Wq. split; [reflexivity|]. cbn [sub mask masked].
  replace (wrapping_add n _ _) with (wrap n (greatest p - value q))
    by (rewrite (greatest_sum Wp); modular).
  replace (wrapping_sub n _ _) with (wrap n (value p - greatest q))
    by (rewrite (greatest_sum Wq); modular).
  split; [bitwise|]. intros k Low. rewrite !bit_or, bit_xor, !bit_wrap_low by easy.
  apply (ripple_fixed Z.sub (fun _ x y => x <? y) bit_sub n);
    eauto using value_member, greatest_member.
  intros x y Mx My. pose proof (member_between Wp x k Mx). pose proof (member_between Wq y k My).
  intros Same. apply eq_iff_eq_true in Same. apply eq_iff_eq_true.
  rewrite !Z.ltb_lt in *. lia.
Qed.
