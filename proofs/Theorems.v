(** What is proved, for every width [n].

    The statements use only the definitions in this file, the standard library, and from Model.v
    and MulModel.v the record [tnum] (two integers, [value] and [mask]) and the functions that they
    are about.
    `make` checks by [Print Assumptions] that no theorem here assumes anything. *)

From Coq Require Import List ZArith.
From Tnum Require Import Model MulModel.
From Tnum Require AddSub Galois LinearMul OurMul PlainMul TunedMul.
Local Open Scope Z_scope.

(** * Definitions *)

Definition word (n : nat) (x : Z) : Prop := 0 <= x < 2 ^ Z.of_nat n.

Definition well_formed (n : nat) (t : tnum) : Prop :=
  word n (value t) /\ word n (mask t) /\ Z.land (value t) (mask t) = 0.

Definition member (x : Z) (t : tnum) : Prop := Z.land x (Z.lnot (mask t)) = value t.

Definition subset (a b : tnum) : Prop := forall x, member x a -> member x b.

(** [r] holds the wrapped result of [f] for all members of [p] and [q]. *)
Definition holds_results (n : nat) (f : Z -> Z -> Z) (p q r : tnum) : Prop :=
  forall x y, member x p -> member y q -> member (f x y mod 2 ^ Z.of_nat n) r.

(** The result is a tnum that holds all results. *)
Definition sound (n : nat) (f : Z -> Z -> Z) (op : tnum -> tnum -> tnum) : Prop :=
  forall p q, well_formed n p -> well_formed n q ->
    well_formed n (op p q) /\ holds_results n f p q (op p q).

(** The result lies within every tnum that holds all results. *)
Definition optimal (n : nat) (f : Z -> Z -> Z) (op : tnum -> tnum -> tnum) : Prop :=
  forall p q r, well_formed n p -> well_formed n q -> well_formed n r ->
    holds_results n f p q r -> subset (op p q) r.

(** The lattice adds [None], which has no members, below the tnums. *)
Definition element (n : nat) (t : option tnum) : Prop :=
  match t with Some t => well_formed n t | None => True end.

Definition below (n : nat) (a b : option tnum) : Prop :=
  match a, b with
  | None, _ => True
  | Some _, None => False
  | Some a, Some b => is_subset n a b = true
  end.

(** Concretization. Abstraction is [from_values], which takes a set of words as a list. *)
Definition gamma (t : option tnum) (x : Z) : Prop :=
  match t with Some t => member x t | None => False end.

(** * 1. Abstraction and concretization form a Galois connection *)

Theorem order_is_inclusion : forall n a b, well_formed n a -> well_formed n b ->
  is_subset n a b = true <-> subset a b.
Proof. exact Galois.is_subset_spec. Qed.

Theorem order_is_antisymmetric : forall n a b, well_formed n a -> well_formed n b ->
  subset a b -> subset b a -> a = b.
Proof. exact Galois.subset_antisymmetric. Qed.

Theorem galois_connection : forall n values t, Forall (word n) values -> element n t ->
  element n (from_values n values) /\
  (below n (from_values n values) t <-> forall x, In x values -> gamma t x).
Proof. exact Galois.galois_connection. Qed.

(** A sound and optimal operator returns the abstraction of the set of results. *)
Theorem optimal_is_abstraction : forall n f op p q results,
  sound n f op /\ optimal n f op -> well_formed n p -> well_formed n q ->
  (forall z, In z results <->
     exists x y, member x p /\ member y q /\ z = f x y mod 2 ^ Z.of_nat n) ->
  from_values n results = Some (op p q).
Proof. exact Galois.optimal_is_alpha. Qed.

(** * 2. Addition and subtraction are sound and optimal *)

Theorem add_sound_and_optimal : forall n, sound n Z.add (add n) /\ optimal n Z.add (add n).
Proof. exact AddSub.add_correct. Qed.

Theorem sub_sound_and_optimal : forall n, sound n Z.sub (sub n) /\ optimal n Z.sub (sub n).
Proof. exact AddSub.sub_correct. Qed.

(** * 3. The paper's multiplication is sound, and equals its simplified form *)

Theorem our_mul_sound : forall n, sound n Z.mul (our_mul n).
Proof. exact OurMul.our_mul_sound. Qed.

Theorem our_mul_equals_simplified : forall n p q, well_formed n p ->
  our_mul n p q = our_mul_simplified n p q.
Proof. exact OurMul.our_mul_equals_simplified. Qed.

(** This also shows that [optimal] is a test that a sound operator can fail. *)
Theorem our_mul_not_optimal : ~ optimal 4 Z.mul (our_mul 4).
Proof. exact OurMul.our_mul_not_optimal. Qed.

(** * 4. Three multiplications are sound and optimal *)

(** The simplest, in O(n^2). *)
Theorem plain_mul_sound_and_optimal :
  forall n, sound n Z.mul (plain_mul n) /\ optimal n Z.mul (plain_mul n).
Proof. exact PlainMul.plain_mul_correct. Qed.

(** The O(n) algorithm, with no shortcut. *)
Theorem linear_mul_sound_and_optimal :
  forall n, sound n Z.mul (linear_mul n) /\ optimal n Z.mul (linear_mul n).
Proof. exact LinearMul.linear_mul_correct. Qed.

(** The library's operator, with all its shortcuts. *)
Theorem mul_sound_and_optimal : forall n, sound n Z.mul (mul n) /\ optimal n Z.mul (mul n).
Proof. exact TunedMul.mul_correct. Qed.

(** The same operator on a [DynWord] of up to 64 bits, which it multiplies as a u64. *)
Theorem mul_in_wider_word_sound_and_optimal : forall wide n, (n <= wide)%nat ->
  sound n Z.mul (mul_in_wider_word wide n) /\ optimal n Z.mul (mul_in_wider_word wide n).
Proof. exact TunedMul.mul_in_wider_word_correct. Qed.
