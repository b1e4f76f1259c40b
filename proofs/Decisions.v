(** The conditions that [mul] meets on its way, in order, for comparison with the library's.

    This repeats the control flow of MulModel.v, and calls its functions. No theorem rests on it. *)

From Coq Require Import Bool List ZArith.
From Tnum Require Import Model MulModel.
Import ListNotations.
Local Open Scope Z_scope.

Definition branch (condition : bool) (if_true if_false : unit -> list bool) : list bool :=
  condition :: if condition then if_true tt else if_false tt.

Local Notation "'IF' c 'THEN' a 'ELSE' b" := (branch c (fun _ => a) (fun _ => b))
  (at level 200, right associativity).

Section Width.
  Variable n : nat.

  Local Infix "*'" := (wrapping_mul n) (at level 35).

  Definition in_varying_bits (p q : tnum) (open : Z) : list bool :=
    let corners a b k := new_corners n a (map_words (fun x => mirror n x k) b) in
    let visit '(decisions, shown) k :=
      let (x, y) := (corners p q k, corners q p k) in
      if has_bit shown k then (decisions ++ [true], shown)
      else (decisions ++ [false; is_zero (pairs x)],
            shown |' corner_changes n x y (value q) (single_bit n k)) in
    let (decisions, shown) := fold_left visit (filter (has_bit open) (seq 0 n)) ([], 0) in
    decisions ++ [is_zero (open & complement n shown)].

  (** With the identity for its closer look, [conclude] adds just the open bits to the mask. *)
  Definition in_conclude (p q : tnum) (unknown reach : Z) (closer : Z -> list bool) : list bool :=
    let open := mask (conclude n p q unknown reach (fun open => open)) ^' unknown in
    IF negb (is_zero open) THEN closer open ELSE [].

  Definition in_decide (p q : tnum) (rows columns : sample) (open : Z) : list bool :=
    let beyond_two s := without_lowest_one n (without_lowest_one n (rest s & fill_down open)) in
    IF is_zero (beyond_two rows |' beyond_two columns) && (least_width_to_enumerate <=? n)%nat
    THEN [] ELSE in_varying_bits p q open.

  Definition in_by_grid (p q : tnum) : list bool :=
    let (rows, columns) := (new_sample n p, new_sample n q) in
    let unknown := changes n (members rows) (members columns) (value p *' value q) in
    in_conclude p q unknown (rest rows *' greatest q |' rest columns *' greatest p) (fun open =>
      let open := if overflows n p q then open else snd (split_at_top n p q open) in
      overflows n p q :: (IF is_zero open THEN [] ELSE in_decide p q rows columns open)).

  Definition in_by_constant (p : tnum) (factor : Z) : list bool :=
    IF is_progression n p THEN [] ELSE
    let low := new_sample n p in
    let high := new_sample n (any_of (rest low)) in
    let unknown := changes n (flat_map (flipped low) (members high)) [factor] (value p *' factor) in
    let q := constant factor in
    in_conclude p q unknown (rest high *' factor) (in_varying_bits p q).

  Definition decisions (p q : tnum) : list bool :=
    IF one_is_unknown n p q THEN [] ELSE
    IF is_zero (mask q) THEN in_by_constant p (value q) ELSE
    IF is_zero (mask p) THEN in_by_constant q (value p) ELSE
    in_by_grid p q.
End Width.
