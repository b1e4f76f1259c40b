(** What it means for a test to show bits of a product unknown, and to decide some bits. *)

From Tnum Require Export Scans.

Lemma bit_difference n x y x' y' k : has_bit (wrapping_mul n x y ^' wrapping_mul n x' y') k = false
  <->
  ((k < n)%nat -> has_bit (x * y) k = has_bit (x' * y') k).
Proof.
  unfold wrapping_mul. rewrite bit_xor, !bit_wrap.
  destruct (Nat.ltb_spec k n), (has_bit (x * y) k), (has_bit (x' * y') k); cbn;
    intuition (easy || lia).
Qed.

Section Product.
  Variables (n : nat) (p q : tnum).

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
End Product.
