(** Members of a tnum, and the test that makes a result sound and optimal: its mask is set at
    exactly the bits that vary. Theorems.v repeats the definitions that its statements need. *)

From Tnum Require Export Bits.

Definition well_formed (n : nat) (t : tnum) : Prop :=
  word n (value t) /\ word n (mask t) /\ value t & mask t = 0.

Definition member (x : Z) (t : tnum) : Prop := x & Z.lnot (mask t) = value t.

Definition subset (a b : tnum) : Prop := forall x, member x a -> member x b.

Definition holds_results (n : nat) (f : Z -> Z -> Z) (p q r : tnum) : Prop :=
  forall x y, member x p -> member y q -> member (f x y mod 2 ^ Z.of_nat n) r.

Definition sound (n : nat) (f : Z -> Z -> Z) (op : tnum -> tnum -> tnum) : Prop :=
  forall p q, well_formed n p -> well_formed n q ->
    well_formed n (op p q) /\ holds_results n f p q (op p q).

Definition optimal (n : nat) (f : Z -> Z -> Z) (op : tnum -> tnum -> tnum) : Prop :=
  forall p q r, well_formed n p -> well_formed n q -> well_formed n r ->
    holds_results n f p q r -> subset (op p q) r.

(** * Reasoning one bit at a time *)

Lemma member_bits x t :
  member x t <-> forall i, has_bit x i && negb (has_bit (mask t) i) = has_bit (value t) i.
Proof.
  split.
  - intros <- i. now autorewrite with bits.
  - intros E. apply bits_equal. intros i. now autorewrite with bits.
Qed.

Lemma well_formed_bits n t :
  well_formed n t <-> forall i,
    (if (i <? n)%nat then andb else orb) (has_bit (value t) i) (has_bit (mask t) i) = false.
Proof.
  unfold well_formed. rewrite !word_bits, <- Z.eqb_eq. fold (is_zero (value t & mask t)).
  rewrite is_zero_bits. split.
  - intros (V & M & D) i. specialize (V i). specialize (M i). specialize (D i).
    rewrite bit_and in D. destruct (i <? n)%nat; [easy | now rewrite <- V, <- M].
  - intros E. repeat split; intros i; specialize (E i); rewrite ?bit_and;
      now destruct (i <? n)%nat, (has_bit (value t) i), (has_bit (mask t) i).
Qed.

(** Moves into the goal what each hypothesis on words and tnums says of bit [i]. *)
Ltac facts_at i :=
  repeat match goal with
  | H : member _ _ |- _ => generalize (proj1 (member_bits _ _) H i); clear H
  | H : well_formed _ _ |- _ => generalize (proj1 (well_formed_bits _ _) H i); clear H
  | H : word _ _ |- _ => generalize (proj1 (word_bits _ _) H i); clear H
  end.

(** Decides a goal on bits by trying every case. *)
Ltac truth_table :=
  unfold greatest; cbn [value mask constant any_of masked join map_words];
  autorewrite with bits;
  repeat match goal with
  | H : has_bit _ _ = _ |- _ => revert H
  | |- context [(?i =? ?j)%nat] => destruct (Nat.eqb_spec i j); [subst|]
  | |- context [(?i <? ?j)%nat] => destruct (Nat.ltb_spec i j)
  | |- context [(?i <=? ?j)%nat] => destruct (Nat.leb_spec i j)
  end;
  try (exfalso; lia);
  repeat match goal with |- context [has_bit ?x ?i] => destruct (has_bit x i) end;
  cbn; congruence.

Ltac at_bit i := facts_at i; truth_table.

(** Proves a goal that holds because it holds of each bit alone. *)
Ltac bitwise :=
  let i := fresh "i" in
  match goal with
  | |- member _ _ => apply member_bits
  | |- well_formed _ _ => apply well_formed_bits
  | |- word _ _ => apply word_bits
  | |- _ = _ => apply bits_equal
  end;
  intros i; at_bit i.

(** * Members *)

Section Members.
  Context {n : nat} {t : tnum} (W : well_formed n t).

  Lemma value_member : member (value t) t.
  Proof. bitwise. Qed.

  Lemma greatest_member : member (greatest t) t.
  Proof. bitwise. Qed.

  Lemma member_word x : member x t -> word n x.
  Proof. intros. bitwise. Qed.

  Lemma greatest_sum : greatest t = value t + mask t.
  Proof. symmetry. apply disjoint_sum, W. Qed.

  Lemma member_between x i : member x t -> wrap i (value t) <= wrap i x <= wrap i (greatest t).
  Proof. intros. split; apply wrap_monotone; intros j; at_bit j. Qed.
End Members.

Lemma known_bit x t i :
  member x t -> has_bit (mask t) i = false -> has_bit x i = has_bit (value t) i.
Proof. intros. at_bit i. Qed.

Lemma flip_member x t i : member x t -> has_bit (mask t) i = true -> member (x ^' pow2 i) t.
Proof. intros. bitwise. Qed.

Lemma split_cover n p bits x :
  well_formed n p -> member bits (any_of (mask p)) -> at_most_one_bit bits ->
  member x p <-> member x (fst (split p bits)) \/ member x (snd (split p bits)).
Proof.
  intros Wp Unknown One. cbn [split fst snd]. split; [intros Mx | intros [Mx|Mx]; bitwise].
  destruct (is_zero (x & bits)) eqn:Clear.
  - left. rewrite is_zero_bits in Clear. apply member_bits. intros i.
    generalize (Clear i). at_bit i.
  - right. apply member_bits. intros i.
    destruct (has_bit bits i) eqn:Bi, (has_bit x i) eqn:Xi; try at_bit i.
    exfalso. apply not_true_iff_false in Clear. apply Clear, is_zero_bits. intros j.
    rewrite bit_and. destruct (has_bit bits j) eqn:Bj; [|apply andb_false_r].
    now rewrite (One j i), Xi.
Qed.

(** * Sound and optimal at once *)

Definition fixed_bit (f : Z -> Z -> Z) (p q : tnum) (k : nat) : Prop :=
  forall x y, member x p -> member y q -> has_bit (f x y) k = has_bit (f (value p) (value q)) k.

Lemma fixed_bit_comm p q k : fixed_bit Z.mul p q k -> fixed_bit Z.mul q p k.
Proof. intros Fixed y x My Mx. rewrite (Z.mul_comm y), (Z.mul_comm (value q)). now apply Fixed. Qed.

Definition marks_varying_bits (n : nat) (f : Z -> Z -> Z) (p q r : tnum) : Prop :=
  r = masked n (wrap n (f (value p) (value q))) (mask r) /\ word n (mask r) /\
  forall k, (k < n)%nat -> has_bit (mask r) k = false <-> fixed_bit f p q k.

Lemma holds_results_wrap n f p q r :
  holds_results n f p q r <-> forall x y, member x p -> member y q -> member (wrap n (f x y)) r.
Proof. unfold holds_results. now setoid_rewrite wrap_mod. Qed.

Theorem sound_and_optimal n f op :
  (forall p q, well_formed n p -> well_formed n q -> marks_varying_bits n f p q (op p q)) ->
  sound n f op /\ optimal n f op.
Proof.
  intros Marks. split.
  - intros p q Wp Wq. destruct (Marks p q Wp Wq) as (-> & Wm & Fixed). clear Wp Wq.
    split; [bitwise|]. apply holds_results_wrap. intros x y Mx My. apply member_bits. intros k.
    destruct (Nat.lt_ge_cases k n) as [Low|]; [|clear Mx My; at_bit k].
    destruct (has_bit (mask (op p q)) k) eqn:Known; [truth_table|].
    pose proof (proj1 (Fixed k Low) Known x y Mx My). truth_table.
  - intros p q r Wp Wq Wr Holds z. destruct (Marks p q Wp Wq) as (-> & Wm & Fixed).
    rewrite holds_results_wrap in Holds. intros Mz.
    pose proof (Holds _ _ (value_member Wp) (value_member Wq)) as Base. clear Wp Wq.
    apply member_bits. intros k.
    destruct (Nat.lt_ge_cases k n) as [Low|]; [|at_bit k].
    destruct (has_bit (mask r) k) eqn:Known; [at_bit k|].
    enough (has_bit (mask (op p q)) k = false) by at_bit k.
    apply (Fixed k Low). intros x y Mx My. specialize (Holds x y Mx My). clear Mx My Mz. at_bit k.
Qed.
