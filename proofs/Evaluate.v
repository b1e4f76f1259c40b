(** Runs the model and writes results/FUNCTION.out for crates/tnum/tests/coq_model.

    Each file is a list of rows: the width, the value and mask of both operands, and the result. *)

From Coq Require Import List ZArith.
From Tnum Require Import Model MulModel Decisions.
Import ListNotations.
Local Open Scope Z_scope.

Definition all_pairs (n : nat) : list (nat * (tnum * tnum)) :=
  let words := map Z.of_nat (seq 0 (2 ^ n)) in
  let disjoint := filter (fun '(v, m) => is_zero (v & m)) (list_prod words words) in
  let tnums := map (fun '(v, m) => Tnum v m) disjoint in
  map (pair n) (list_prod tnums tnums).

(** Output number [index] of SplitMix64 with seed 0. *)
Definition random (index : Z) : Z :=
  let mix x shift := x ^' shift_right x shift in
  let x := wrapping_mul 64 index 0x9e3779b97f4a7c15 in
  let x := wrapping_mul 64 (mix x 30%nat) 0xbf58476d1ce4e5b9 in
  let x := wrapping_mul 64 (mix x 27%nat) 0x94d049bb133111eb in
  mix x 31%nat.

(** Dense masks alone would make nearly every bit of a product unknown. *)
Definition random_tnum (n : nat) (shape index : Z) : tnum :=
  let draw i := wrap n (random (8 * index + i)) in
  let one_bit i := single_bit n (Z.to_nat (draw i mod Z.of_nat n)) in
  match shape with
  | 0 => masked n (draw 1) (one_bit 2)
  | 1 => masked n (draw 1) (draw 2 & draw 3)
  | 2 => masked n (draw 1 & draw 2 & draw 3) (one_bit 4 |' one_bit 5 |' one_bit 6)
  | 3 => masked n (wrap (n / 3) (draw 1)) (wrap (n / 3) (draw 2 & draw 3))
  | _ => constant (draw 1 |' draw 2)
  end.

(** In every 25 pairs, each shape meets each shape. *)
Definition seeded_pairs (n count : nat) : list (nat * (tnum * tnum)) :=
  map (fun i => (n, (random_tnum n (i mod 5) (2 * i), random_tnum n (i / 5 mod 5) (2 * i + 1))))
    (map Z.of_nat (seq 0 count)).

Definition inputs (at_64_bits : nat) :=
  all_pairs 3 ++ seeded_pairs 19 200 ++ seeded_pairs 64 at_64_bits.

Definition words (t : tnum) : list Z := [value t; mask t].

Definition rows (at_64_bits : nat) (f : nat -> tnum -> tnum -> list Z) : list (list Z) :=
  map (fun '(n, (p, q)) => Z.of_nat n :: words p ++ words q ++ f n p q) (inputs at_64_bits).

Definition table (at_64_bits : nat) (op : nat -> tnum -> tnum -> tnum) : list (list Z) :=
  rows at_64_bits (fun n p q => words (op n p q)).

(** Random operands are rarely subsets of each other, but [p] is always one of the join. *)
Definition subset_tests (n : nat) (p q : tnum) : list Z :=
  map Z.b2z [is_subset n p q; is_subset n p (join n p q)].

Definition abstract_ends (n : nat) (p q : tnum) : list Z :=
  match from_values n [value p; greatest p; value q] with Some t => words t | None => [] end.

Set Printing Depth 1000000.
Set Printing Width 200.

Redirect "results/is_subset" Compute rows 100 subset_tests.
Redirect "results/from_values" Compute rows 100 abstract_ends.
Redirect "results/add" Compute table 100 add.
Redirect "results/sub" Compute table 100 sub.
Redirect "results/our_mul" Compute table 100 our_mul.
Redirect "results/our_mul_simplified" Compute table 100 our_mul_simplified.
Redirect "results/mul" Compute table 100 mul.
Redirect "results/mul_decisions" Compute rows 100 (fun n p q => map Z.b2z (decisions n p q)).
Redirect "results/linear_mul" Compute table 25 linear_mul.
(* A 64-bit product takes thousands of multiplications of lists of bits. *)
Redirect "results/plain_mul" Compute table 25 plain_mul.
